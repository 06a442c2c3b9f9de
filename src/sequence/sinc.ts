import { MARGIN } from "./waves.ts";

/** A windowed sinc, tabulated at `PHASES + 1` positions from one sample to the next. */
export interface SincKernel {
  readonly taps: number;
  readonly weights: Float32Array;
}

export const PHASES = 1024;
const LOBES = 8;
const WIDTHS_AN_OCTAVE = 4;

const kernels: SincKernel[] = [];

/** The kernel for a wave that moves `step` samples for each of the output's. Above 1 it widens, to stop aliases. */
export function sincKernel(step: number): SincKernel {
  const stretch = Math.max(1, Math.min(step, MARGIN / LOBES));
  const index = Math.round(Math.log2(stretch) * WIDTHS_AN_OCTAVE);
  kernels[index] ??= makeKernel(2 ** (index / WIDTHS_AN_OCTAVE));
  return kernels[index];
}

function makeKernel(stretch: number): SincKernel {
  const reach = Math.ceil(LOBES * stretch);
  const taps = 2 * reach;
  const weights = new Float32Array((PHASES + 1) * taps);
  for (let phase = 0; phase <= PHASES; phase++) {
    const row = Array.from({ length: taps }, (_, tap) => {
      const distance = Math.PI * (tap - reach + 1 - phase / PHASES);
      const blackman = 0.42 + 0.5 * Math.cos(distance / reach) + 0.08 * Math.cos((2 * distance) / reach);
      return distance === 0 ? 1 : (blackman * Math.sin(distance / stretch)) / (distance / stretch);
    });
    const sum = row.reduce((total, weight) => total + weight);
    for (let tap = 0; tap < taps; tap++) weights[phase * taps + tap] = row[tap] / sum;
  }
  return { taps, weights };
}
