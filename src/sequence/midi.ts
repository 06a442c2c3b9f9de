import { type MidiEvent, writeMidi } from "midi-file";
import { checkLimit } from "../core/limits.ts";
import type { Command } from "./commands.ts";
import { DEFAULT_TEMPO, Driver, type Listener, type Score, TRACK_COUNT } from "./driver.ts";
import type { Survey } from "./survey.ts";
import type { Track } from "./track.ts";

type Untimed<Event> = Event extends unknown ? Omit<Event, "deltaTime"> : never;
type Message = Untimed<MidiEvent>;

/** A message and its tick. A note's end may be brought forward after it is listed. */
interface Timed {
  tick: number;
  readonly message: Message;
}

const TICKS_A_BEAT = 48;
const DRUM_CHANNEL = 9;

/** The commands that MIDI has a controller for. */
const CONTROLLERS: Partial<Record<Command["type"], number>> = {
  modulationDepth: 1,
  portamentoTime: 5,
  volume: 7,
  pan: 10,
  expression: 11,
  portamentoKey: 84,
};
const CONTROLLER = { bank: 0, dataEntry: 6, portamento: 65, parameterLow: 100, parameterHigh: 101 } as const;

const sevenBits = (value: number): number => Math.max(0, Math.min(127, value));

/** Lists what a run of the driver plays, up to a tick. */
class Transcript implements Listener {
  readonly conductor: Timed[] = [];
  readonly parts: Map<number, Timed[]> = new Map();
  private readonly driver: Driver;
  private readonly end: number;
  private readonly channels: number[] = Array.from({ length: TRACK_COUNT }, (_, number) => number);
  /** For each track, the end of its latest note on each key. */
  private readonly noteEnds: Map<number, Timed>[] = this.channels.map(() => new Map());
  /** For each track, its latest notes with no set length. They last until it plays again. */
  private readonly open: { tick: number; ends: Timed[] }[] = this.channels.map(() => ({ tick: 0, ends: [] }));
  private count: number = 0;

  constructor(driver: Driver, stems: readonly number[], end: number) {
    this.driver = driver;
    this.end = end;
    for (const number of stems) this.parts.set(number, []);
    // General MIDI plays drums on this channel, whatever its program, so the track takes a spare one if it can.
    this.channels[DRUM_CHANNEL] = this.channels.findLast((number) => !stems.includes(number)) ?? DRUM_CHANNEL;
    this.setTempo(DEFAULT_TEMPO);
  }

  command({ number }: Track, { type }: Command, value: number): void {
    const part = this.parts.get(number);
    const channel = this.channels[number];
    const control = (controllerType: number, amount: number): unknown =>
      this.add(part, { type: "controller", channel, controllerType, value: sevenBits(amount) });
    const controller = CONTROLLERS[type];
    if (controller !== undefined) control(controller, value);
    if (type === "portamento" || type === "portamentoKey") {
      control(CONTROLLER.portamento, type === "portamentoKey" || value & 1 ? 127 : 0);
    } else if (type === "program") {
      control(CONTROLLER.bank, value >> 7);
      this.add(part, { type: "programChange", channel, programNumber: value & 0x7f });
    } else if (type === "bendRange") {
      control(CONTROLLER.parameterHigh, 0);
      control(CONTROLLER.parameterLow, 0);
      control(CONTROLLER.dataEntry, value);
    } else if (type === "bend") this.add(part, { type: "pitchBend", channel, value: value * 64 });
    else if (type === "tie") this.cutOpen(number);
    else if (type === "tempo" && value > 0) this.setTempo(value);
    else if (type === "mainVolume") {
      // The universal message for master volume.
      this.add(this.conductor, { type: "sysEx", data: [0x7f, 0x7f, 0x04, 0x01, 0, sevenBits(value), 0xf7] });
    }
  }

  note({ number, part: { isTied } }: Track, key: number, velocity: number, length: number): void {
    const part = this.parts.get(number);
    const channel = this.channels[number];
    if (isTied || this.open[number].tick < this.driver.tick) this.cutOpen(number);
    if (velocity === 0) return;
    // A channel cannot hold one key twice.
    this.cut(this.noteEnds[number].get(key));
    this.add(part, { type: "noteOn", channel, noteNumber: key, velocity: sevenBits(velocity) });
    const end = this.add(part, { type: "noteOff", channel, noteNumber: key, velocity: 0 });
    if (!end) return;
    end.tick = length > 0 ? Math.min(this.end, end.tick + length) : this.end;
    this.noteEnds[number].set(key, end);
    if (length <= 0) this.open[number].ends.push(end);
  }

  ended({ number }: Track): void {
    for (const end of this.noteEnds[number].values()) this.cut(end);
  }

  private setTempo(tempo: number): void {
    if (this.driver.tick === 0 && this.conductor[0]?.message.type === "setTempo") this.conductor.shift();
    this.add(this.conductor, { type: "setTempo", microsecondsPerBeat: Math.min(0xffffff, Math.round(60e6 / tempo)) });
  }

  private cutOpen(number: number): void {
    for (const end of this.open[number].ends) this.cut(end);
    this.open[number] = { tick: this.driver.tick, ends: [] };
  }

  private cut(end: Timed | undefined): void {
    if (end) end.tick = Math.min(end.tick, this.driver.tick);
  }

  private add(list: Timed[] | undefined, message: Message): Timed | undefined {
    if (!list || this.driver.tick >= this.end) return undefined;
    checkLimit("midiMessages", ++this.count, "MIDI messages");
    list.push({ tick: this.driver.tick, message });
    return list.at(-1);
  }
}

/** A format 1 file of one pass: a conductor track with the tempo and loop markers, then each track that has notes. */
export function toMidi(score: Score, { ticks, tickLoop, stems }: Survey): Uint8Array {
  const driver = new Driver(score);
  const end = Math.max(1, ticks);
  const transcript = new Transcript(driver, stems, end);
  driver.listener = transcript;
  do driver.step();
  while (driver.tick < end && !driver.isAtRest);
  const { conductor, parts } = transcript;
  if (tickLoop) {
    conductor.unshift({ tick: tickLoop.start, message: { type: "marker", text: "loopStart" } });
    conductor.push({ tick: tickLoop.end, message: { type: "marker", text: "loopEnd" } });
  }
  const named = [...parts].map(([number, part]): Timed[] => [
    { tick: 0, message: { type: "trackName", text: `Track ${number}` } },
    ...part,
  ]);
  const tracks = [conductor, ...named].map((list) => inOrder(list, end));
  return Uint8Array.from(
    writeMidi({ header: { format: 1, numTracks: tracks.length, ticksPerBeat: TICKS_A_BEAT }, tracks }),
  );
}

function inOrder(list: readonly Timed[], end: number): MidiEvent[] {
  const sorted: Timed[] = [...list.toSorted((a, b) => a.tick - b.tick), { tick: end, message: { type: "endOfTrack" } }];
  return sorted.map(({ tick, message }, index) => ({ ...message, deltaTime: tick - (sorted[index - 1]?.tick ?? 0) }));
}
