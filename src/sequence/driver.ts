import { type Command, decodeCommand } from "./commands.ts";
import { linearLevel } from "./curves.ts";
import type { Instruments } from "./instruments.ts";
import { Track } from "./track.ts";
import { Variables } from "./variables.ts";
import { VoicePool } from "./voice-pool.ts";

/** All that one sequence is played from. */
export interface Score {
  readonly events: Uint8Array;
  /** Where track 0 starts among the events. */
  readonly start: number;
  readonly instruments: Instruments;
  /** 0 to 127, from the archive. */
  readonly volume: number;
  /** Added to each track's own. */
  readonly priority: number;
  readonly channelMask: number;
  warn(message: string): void;
}

/** Follows a run of the driver. */
export interface Listener {
  /** Before a command runs, with the value of its operand. */
  command(track: Track, command: Command, value: number): void;
  /** A note whose `length` is not above 0 has no set end. */
  note(track: Track, key: number, velocity: number, length: number): void;
  /** A command's condition did not hold. */
  skipped?(command: Command): void;
  /** A jump backwards, or the end of a loop that has no count. */
  wentBack?(track: Track): void;
  ended?(track: Track): void;
  /** After all tracks have had a tick. */
  ticked?(): void;
}

export const TRACK_COUNT = 16;
export const DEFAULT_TEMPO = 120;
/** The tempo is added up each frame, and each time this much makes a tick: 48 to a beat. */
const TEMPO_PER_TICK = 240;
const MAX_CACHED_COMMANDS = 1 << 18;

/** The console's sound driver, playing one sequence a frame at a time. It makes no sound: the mixer reads its voices. */
export class Driver {
  readonly score: Score;
  readonly voices: VoicePool;
  readonly tracks: readonly Track[];
  readonly variables: Variables = new Variables();
  listener: Listener | undefined;
  tempo: number = DEFAULT_TEMPO;
  /** The volume that the sequence gives itself. */
  volume: number = 127;
  /** How many frames, ticks and commands are done. */
  frame: number = 0;
  tick: number = 0;
  commandsRun: number = 0;
  private readonly level: number;
  private readonly commands: Map<number, Command> = new Map();
  /** What the driver does in one frame reaches the hardware in the next, so the first tick is heard a frame late. */
  private tempoSum: number = TEMPO_PER_TICK - DEFAULT_TEMPO;
  /** A bit for each track that the sequence has asked for. */
  private allocated: number | undefined;

  constructor(score: Score) {
    this.score = score;
    this.level = linearLevel(score.volume);
    this.voices = new VoicePool(score.channelMask);
    this.tracks = Array.from({ length: TRACK_COUNT }, (_, number) => new Track(this, number));
    this.tracks[0].open(score.start);
  }

  /** Whether no command will ever run again: all tracks have ended or are stuck, or the tempo is 0. */
  get isAtRest(): boolean {
    if (this.tempo === 0 && this.tempoSum < TEMPO_PER_TICK) return true;
    return this.tracks.every((track) => track.state !== "running" || track.isStuck);
  }

  /** Leaves the voices as they sound in the next frame. */
  step(): void {
    const { all } = this.voices;
    for (const voice of all) voice.advance();
    for (; this.tempoSum >= TEMPO_PER_TICK; this.tempoSum -= TEMPO_PER_TICK) {
      for (const voice of all) if (voice.isHeld) voice.tick();
      for (const track of this.tracks) if (track.state === "running") track.tick();
      this.listener?.ticked?.();
      this.tick++;
    }
    this.tempoSum += this.tempo;
    for (const voice of all) {
      if (voice.isHeld) {
        this.tracks[voice.track].part.control(voice);
        if (voice.length === 0) voice.release();
      }
      voice.update(this.level);
    }
    this.frame++;
  }

  commandAt(offset: number): Command | undefined {
    let command = this.commands.get(offset);
    if (!command) {
      command = decodeCommand(this.score.events, offset);
      if (command && this.commands.size < MAX_CACHED_COMMANDS) this.commands.set(offset, command);
    }
    return command;
  }

  allocate(mask: number): void {
    this.allocated ??= mask | 1;
  }

  open(number: number, offset: number): void {
    const { allocated, score } = this;
    if (allocated === undefined) score.warn("it opens tracks without allocating them, which a console would not play");
    if (number < TRACK_COUNT && (allocated ?? 0xffff) & (1 << number)) this.tracks[number].open(offset);
    else score.warn(`track ${number} is opened but not allocated, so it does not play`);
  }
}
