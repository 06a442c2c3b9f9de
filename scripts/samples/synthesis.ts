import type { Loop } from "../../src/index.ts";

/** Channels of samples from -1 to 1. */
export interface Clip {
  readonly sampleRate: number;
  readonly planes: readonly Float64Array[];
  readonly loop?: Loop | undefined;
}

/** A sine at `ratio` times the pitch, which dies away by a factor of e in `seconds`. */
export type Overtone = readonly [ratio: number, amplitude: number, seconds: number];

export const TAU: number = 2 * Math.PI;

/** Samples of a function of the time in seconds. */
export function sampled(rate: number, length: number, signal: (time: number) => number): Float64Array {
  return Float64Array.from({ length }, (_, index) => signal(index / rate));
}

/** Repeatable noise from -1 to 1. */
export function noiseSource(seed: number): () => number {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1103515245) + 12345) | 0;
    return state / 2 ** 31;
  };
}

/** A filter of one pole, to be called for each sample in turn. */
export function lowPass(rate: number, cutoff: number): (sample: number) => number {
  const share = 1 - Math.exp((-TAU * cutoff) / rate);
  let level = 0;
  return (sample) => {
    level += (sample - level) * share;
    return level;
  };
}

/** A struck note, with soft edges. */
export function strike(rate: number, pitch: number, seconds: number, overtones: readonly Overtone[]): Float64Array {
  const audible = overtones.filter(([ratio]) => ratio * pitch < rate * 0.45);
  return sampled(rate, Math.round(seconds * rate), (time) => {
    const edges = Math.min(1, time / 0.003, (seconds - time) / 0.12);
    const parts = audible.map(
      ([ratio, size, life]) => size * Math.exp(-time / life) * Math.sin(TAU * ratio * pitch * time),
    );
    return edges * parts.reduce((sum, part) => sum + part);
  });
}

/** Adds a sound to a stereo pair from sample `start` on. `pan` runs from -1 to 1. */
export function place(
  planes: readonly Float64Array[],
  sound: Float64Array,
  start: number,
  gain: number,
  pan: number,
): void {
  const angle = ((pan + 1) * Math.PI) / 4;
  for (const [channel, share] of [Math.cos(angle), Math.sin(angle)].entries()) {
    const target = planes[channel].subarray(start, start + sound.length);
    for (let i = 0; i < target.length; i++) target[i] += sound[i] * gain * share;
  }
}

export function silence(length: number): Float64Array[] {
  return [new Float64Array(length), new Float64Array(length)];
}

/** A clip as interleaved 16-bit samples, scaled so that the largest is `peak` of full scale. */
export function toPcm({ planes }: Clip, peak: number): Int16Array {
  const largest = Math.max(...planes.map((plane) => plane.reduce((most, x) => Math.max(most, Math.abs(x)), 0)));
  return Int16Array.from({ length: planes.length * planes[0].length }, (_, index) =>
    Math.round((planes[index % planes.length][Math.floor(index / planes.length)] * peak * 32767) / largest),
  );
}
