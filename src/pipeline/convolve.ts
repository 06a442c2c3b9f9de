import { loadKernel } from "../core/kernel.ts";
import { clamp16 } from "../core/pcm-source.ts";
import { WASM_BASE64 } from "./convolve.generated.ts";
import type { SincFilter } from "./sinc-filter.ts";

/** Where outputs lie in the input: the first `rest / parts` of a sample on, and each `step / parts` after the last. */
export interface Stride {
  readonly rest: number;
  readonly step: number;
  readonly parts: number;
}

/** Fills `out` with the filtered `input`, which starts at the first output's first tap. Both are interleaved. */
export type Convolve = (
  filter: SincFilter,
  stride: Stride,
  channels: number,
  input: Int16Array,
  out: Int16Array,
) => void;

interface ConvolveKernel {
  widen(input: number, channels: number, count: number, floats: number): void;
  convolve(
    floats: number,
    taps: number,
    phases: number,
    rest: number,
    step: number,
    parts: number,
    out: number,
    channels: number,
    count: number,
  ): void;
}

/** Where the kernel expects the weights. */
const WEIGHTS_AT = 0x400;
/** The filter that is in the kernel's memory. */
let loaded: SincFilter | undefined;

/** The same in vector instructions, where those can run. It gives the scalar one's samples. */
export function vectorConvolve(): Convolve | undefined {
  const kernel = loadKernel<ConvolveKernel>(WASM_BASE64);
  if (!kernel) return undefined;
  return (filter, { rest, step, parts }, channels, input, out) => {
    const floatsAt = WEIGHTS_AT + filter.weights.byteLength;
    const inputAt = floatsAt + (input.length / channels) * 4;
    const outAt = inputAt + input.byteLength;
    const { buffer } = kernel.reserve(outAt + out.byteLength);
    if (loaded !== filter) new Float32Array(buffer, WEIGHTS_AT).set(filter.weights);
    loaded = filter;
    new Int16Array(buffer, inputAt).set(input);
    const { widen, convolve } = kernel.functions;
    for (let channel = 0; channel < channels; channel++) {
      widen(inputAt + channel * 2, channels, input.length / channels, floatsAt);
      convolve(
        floatsAt,
        filter.taps,
        filter.phases,
        rest,
        step,
        parts,
        outAt + channel * 2,
        channels,
        out.length / channels,
      );
    }
    out.set(new Int16Array(buffer, outAt, out.length));
  };
}

export const scalarConvolve: Convolve = ({ taps, phases, weights }, stride, channels, input, out) => {
  const { step, parts } = stride;
  const { fround } = Math;
  const lanes = new Float32Array(8);
  /** Sums in single precision, and in the order of the vector lanes. */
  const dot = (row: number, from: number): number => {
    lanes.fill(0);
    for (let tap = 0; tap < taps; tap++)
      lanes[tap & 7] += fround(weights[row * taps + tap] * input[from + tap * channels]);
    for (let width = 4; width > 0; width >>= 1)
      for (let lane = 0; lane < width; lane++) lanes[lane] += lanes[lane + width];
    return lanes[0];
  };
  for (let at = 0, from = 0, rest = stride.rest; at < out.length; at += channels) {
    const phase = rest * (phases / parts);
    const row = Math.floor(phase);
    for (let channel = 0; channel < channels; channel++) {
      let sum = dot(row, from + channel);
      if (phase > row) sum += (phase - row) * (dot(row + 1, from + channel) - sum);
      out[at + channel] = clamp16(Math.floor(sum + 0.5));
    }
    from += Math.floor((rest + step) / parts) * channels;
    rest = (rest + step) % parts;
  }
};
