import { createKernel, type Tables } from "./mdct-kernel.ts";

const kernel = /* @__PURE__ */ createKernel();

/**
 * The MDCT with N bands, by way of a DCT-IV and a complex FFT of N / 2 points. Both directions use the kernel
 * `scale * w[n] * cos(π / N * (n + 1/2 + N/2) * (k + 1/2))` for 2N samples n; a scale of √(2 / N) makes them
 * orthonormal. It keeps nothing between calls, so one serves any number of channels.
 */
export class Mdct {
  private readonly tables: Tables;

  /** `window` is the rising half of a symmetric window. Its length is N: 64, 128 or 256. */
  constructor(window: ArrayLike<number>, scale: number = 1) {
    const size = window.length;
    const points = size / 2;
    const indices = Array.from({ length: points }, (_, n) => n);
    const order = indices.map((n) => reverseBits(n, Math.log2(points)));
    const within: number[] = [];
    let span = 4;
    for (; span * 4 <= points; span *= 4) {
      for (let n = 0; n < span; n++) within.push(...[2, 1, 3].map((turns) => (turns * n) / (span * 2)));
    }
    for (let n = 0; span < points && n < span; n++) within.push(n / span);
    this.tables = {
      window: Float64Array.from(window),
      order: Uint8Array.from(order, (n) => n * 2),
      before: rotations(order.map((n) => (n + 0.25) / size)),
      within: rotations(within),
      after: rotations(indices.map((k) => k / size)).map((value) => value * scale),
    };
  }

  /** Turns the 2N samples from `samplesAt` into N bands at `spectrumAt`. The two ranges must not overlap. */
  forward(samples: Float64Array, samplesAt: number, spectrum: Float64Array, spectrumAt: number): void {
    kernel.forward(this.tables, samples, samplesAt, spectrum, spectrumAt);
  }

  /**
   * Turns the N bands from `spectrumAt` into N finished samples at `outAt`. `overlap` is a channel's state: at
   * least N / 2 values, zero at first, that carry the block's second half to the next call. `out` may be `spectrum`.
   */
  inverse(spectrum: Float64Array, spectrumAt: number, overlap: Float64Array, out: Float64Array, outAt: number): void {
    kernel.inverse(this.tables, spectrum, spectrumAt, overlap, out, outAt);
  }
}

/** The cosine and the sine of each of these multiples of π. */
function rotations(angles: readonly number[]): Float64Array {
  return Float64Array.from(angles.flatMap((angle) => [Math.cos(angle * Math.PI), Math.sin(angle * Math.PI)]));
}

function reverseBits(value: number, bits: number): number {
  let reversed = 0;
  for (let bit = 0; bit < bits; bit++) reversed = (reversed << 1) | ((value >> bit) & 1);
  return reversed;
}
