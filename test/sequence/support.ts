import { ByteWriter } from "../../src/core/byte-writer.ts";
import { Sdat, toBytes } from "../../src/rom-api.ts";
import { writeSbnk, writeSseq } from "../../src/sequence/index.ts";
import { decode } from "../support/audio.ts";

export const RATE = 32768;
/** The voices' clock, and the driver's period in seconds: 64 times 2,728 cycles of the 33.5 MHz bus. */
export const CLOCK = 16_756_991;
export const FRAME = (64 * 2728) / (2 * CLOCK);
/** At this tempo a tick is a frame. Tick n is heard in frame n + 1. */
export const TICK_A_FRAME = { type: "tempo", value: 240 };

export const note = (key = 60, length = 48, velocity = 127) => ({ type: "note", key, velocity, length });
export const set = (type, value) => ({ type, value });
export const rest = (value) => set("rest", value);
export const label = (name) => ({ type: "label", name });
export const jump = (target) => ({ type: "jump", target });
export const on = (type, variable, value) => ({ type, variable, value });
export const when = (event) => ({ ...event, conditional: true });
export const END = { type: "end" };

/** Events that run each list as a track. */
export function tracks(...lists) {
  return [
    set("allocateTracks", 2 ** lists.length - 1),
    ...lists.slice(1).map((_, n) => ({ type: "openTrack", track: n + 1, target: `track${n + 1}` })),
    ...lists.flatMap((list, n) => [label(`track${n}`), ...list, END]),
  ];
}

export const SHAPE = { rootKey: 60, attack: 127, decay: 127, sustain: 127, release: 127, pan: 64 };
export const tone = (wave, shape = {}) => ({ type: "wave", archive: 0, wave, ...SHAPE, ...shape });

/** A SWAR. `type` is 0 for PCM8, 1 for PCM16 and 2 for IMA; `loopWord` is where a loop starts. */
export function swar(waves) {
  const writer = new ByteWriter().ascii("SWAR").u16(0xfeff, 0x100).u32(0).u16(0x10, 1).ascii("DATA");
  writer.at(0x38).u32(waves.length);
  writer.fill(4 * waves.length);
  for (const [index, { type = 1, timer = 512, loopWord, data }] of waves.entries()) {
    const offset = writer.position;
    writer.patch(0x3c + 4 * index, () => writer.u32(offset));
    writer.u8(type, Number(loopWord !== undefined)).u16(Math.round(CLOCK / timer), timer, loopWord ?? 0);
    writer.u32(data.byteLength / 4 - (loopWord ?? 0)).bytes(new Uint8Array(data.buffer));
  }
  return writer.patch(0x08, () => writer.u32(writer.length)).finish();
}

export const sineWave = (cycles, period) =>
  Int16Array.from({ length: cycles * period }, (_, i) => Math.round(16384 * Math.sin((2 * Math.PI * i) / period)));

/** The programs of the usual bank. The first is a constant, whose output shows a voice's gain. */
export const PROGRAM = { flat: 0, sine: 1, blip: 2, square: 3, noise: 4 };
export const FLAT = 16384;
export const SINE_HZ = CLOCK / 512 / 64;
export const WAVES = [
  { data: new Int16Array(16).fill(FLAT), loopWord: 0 },
  { data: sineWave(1, 64), loopWord: 0 },
  // 19.9 frames long.
  { data: new Int16Array(3390).fill(FLAT) },
];
export const BANK = [tone(0), tone(1), tone(2), { type: "square", duty: 3, ...SHAPE }, { type: "noise", ...SHAPE }];

/** An SDAT with these events, or these bytes of an SSEQ, as seq/SONG. */
export async function sdatOf(events, { bank = BANK, waves = WAVES, settings = {}, channelMask = 0 } = {}) {
  const sdat = new Sdat();
  sdat.set("seq/SONG", Array.isArray(events) ? writeSseq([...events, END]) : events);
  Object.assign(sdat.sequences[0], settings);
  sdat.set("bank/BANK", Array.isArray(bank) ? writeSbnk(bank) : bank);
  if (waves) sdat.set("wavearc/WAVES", swar(waves));
  sdat.players.push({ maxSequences: 1, channelMask, heapSize: 0 });
  return toBytes(await sdat.save());
}

export async function render(events, { play = { ignoreLoop: true }, ...contents } = {}) {
  const result = await decode({ "a.sdat": await sdatOf(events, contents) }, { path: "a.sdat/seq/SONG", play });
  const [left, right] = [0, 1].map((channel) => result.pcm.filter((_, i) => i % 2 === channel));
  /** One channel's sample in the middle of the frame that plays a tick, at `TICK_A_FRAME`. */
  const at = (tick, channel = left) => channel[Math.round((tick + 1.5) * FRAME * RATE)] ?? 0;
  return { ...result, left, right, at };
}

/** The frequency between two times in seconds, from the first and last upward crossings of zero. */
export function frequency(samples, from, to, rate = RATE) {
  const crossings = [];
  for (let i = Math.round(from * rate); i < to * rate; i++) {
    if (samples[i] < 0 && samples[i + 1] >= 0) crossings.push(i + samples[i] / (samples[i] - samples[i + 1]));
  }
  return ((crossings.length - 1) * rate) / (crossings.at(-1) - crossings[0]);
}

export const semitones = (hertz, from = SINE_HZ) => 12 * Math.log2(hertz / from);
export const decibels = (sample, full = FLAT / 2) => 20 * Math.log10(sample / full);
