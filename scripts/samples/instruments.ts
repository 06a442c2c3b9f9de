import type { Instrument, Tone } from "../../src/sequence/index.ts";
import { hertz } from "./notation.ts";
import { type Clip, lowPass, noiseSource, sampled, TAU } from "./synthesis.ts";

export const PROGRAMS = { flute: 0, keys: 1, bass: 2, drums: 3, square: 4 } as const;
export const DRUMS = { kick: 36, snare: 37, hat: 38 } as const;

/** Samples in one cycle of a pitched wave, and the rate that makes it middle C. */
const CYCLE = 64;
const PITCHED_RATE = Math.round(CYCLE * hertz(60));
const DRUM_RATE = 22050;

/** A wave whose harmonics move from `bright` to `mellow` over some cycles, and which then loops its last. */
function pitched(cycles: number, bright: readonly number[], mellow: readonly number[]): Clip {
  const start = cycles * CYCLE;
  const plane = sampled(CYCLE, start + CYCLE, (cycle) => {
    const share = Math.max(0, 1 - cycle / cycles) ** 2;
    const harmonics = bright.map(
      (size, n) => (size * share + (mellow[n] ?? 0) * (1 - share)) * Math.sin(TAU * (n + 1) * cycle),
    );
    return harmonics.reduce((sum, harmonic) => sum + harmonic);
  });
  return { sampleRate: PITCHED_RATE, planes: [plane], loop: { start, end: plane.length } };
}

function drum(seconds: number, signal: (time: number) => number): Clip {
  const plane = sampled(DRUM_RATE, Math.round(seconds * DRUM_RATE), (time) => signal(time) * (1 - time / seconds) ** 2);
  return { sampleRate: DRUM_RATE, planes: [plane] };
}

/** The waves of WAVE_MAIN in order, in each of the three codecs that the console plays. */
export function waves(): { clip: Clip; codec: string }[] {
  const noise = noiseSource(7);
  const dull = lowPass(DRUM_RATE, 3500);
  const kick = drum(0.2, (time) => Math.sin(TAU * (52 * time + 2.2 * (1 - Math.exp(-time / 0.022)))));
  const snare = drum(0.16, (time) => dull(noise()) + 0.5 * Math.sin(TAU * 190 * time) * Math.exp(-time / 0.04));
  const hat = drum(0.05, () => {
    const sample = noise();
    return sample - dull(sample);
  });
  return [
    { clip: pitched(48, [1, 0.6, 0.35, 0.2, 0.1], [1, 0.28, 0.14, 0.04]), codec: "pcm16" },
    { clip: pitched(48, [1, 0.5, 0.2, 0.4, 0.05, 0.1, 0.12], [0.8, 0.15, 0.04]), codec: "pcm16" },
    { clip: pitched(12, [1, 0.7, 0.5, 0.35, 0.25, 0.15, 0.1], [1, 0.45, 0.2, 0.08]), codec: "pcm16" },
    { clip: kick, codec: "ima" },
    { clip: snare, codec: "ima" },
    { clip: hat, codec: "pcm8" },
  ];
}

/** BANK_MAIN, in the order of `PROGRAMS`. */
export function bank(): Instrument[] {
  const held = { rootKey: 60, attack: 127, decay: 127, sustain: 127, release: 112, pan: 64 };
  const wave = (index: number, shape: Partial<typeof held>): Tone => ({
    type: "wave",
    archive: 0,
    wave: index,
    ...held,
    ...shape,
  });
  return [
    wave(0, { attack: 112, decay: 80, sustain: 104, release: 114 }),
    wave(1, { decay: 52, sustain: 30, release: 110 }),
    wave(2, { decay: 84, sustain: 84, release: 122 }),
    {
      type: "drums",
      lowKey: DRUMS.kick,
      tones: [
        wave(3, { rootKey: DRUMS.kick }),
        wave(4, { rootKey: DRUMS.snare, pan: 56 }),
        wave(5, { rootKey: DRUMS.hat, pan: 88 }),
      ],
    },
    { type: "square", duty: 3, ...held, decay: 104, sustain: 0, release: 120 },
  ];
}
