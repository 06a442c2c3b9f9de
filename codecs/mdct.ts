const MAX_SIZE = 256;

// Transforms are synchronous, so all share these. As constants they also cost V8 fewer checks than fields do.
const re = /* @__PURE__ */ new Float64Array(MAX_SIZE / 2);
const im = /* @__PURE__ */ new Float64Array(MAX_SIZE / 2);
const folded = /* @__PURE__ */ new Float64Array(MAX_SIZE);

/**
 * The MDCT with N bands, by way of a DCT-IV and a complex FFT of N / 2 points. Both directions use the kernel
 * `scale * w[n] * cos(π / N * (n + 1/2 + N/2) * (k + 1/2))` for 2N samples n; a scale of √(2 / N) makes them
 * orthonormal. It holds no state, so one serves any number of channels.
 */
export class Mdct {
  private readonly size: number;
  private readonly window: Float64Array;
  /** Which pair of inputs goes to each place of the FFT: the indices with their bits reversed. */
  private readonly order: Uint8Array;
  /** These three hold a cosine and a sine in turn, in the order of their use. */
  private readonly before: Float64Array;
  private readonly within: Float64Array;
  private readonly after: Float64Array;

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
    this.size = size;
    this.window = Float64Array.from(window);
    this.order = Uint8Array.from(order);
    this.before = rotations(order.map((n) => (n + 0.25) / size));
    this.within = rotations(within);
    this.after = rotations(indices.map((k) => k / size)).map((value) => value * scale);
  }

  /** Turns the 2N samples from `samplesAt` into N bands at `spectrumAt`. */
  forward(samples: Float64Array, samplesAt: number, spectrum: Float64Array, spectrumAt: number): void {
    const { size, window } = this;
    const half = size >> 1;
    for (let n = 0, mirror = size - 1; n < half; n++, mirror--) {
      const late = samplesAt + size;
      folded[half + n] = window[n] * samples[samplesAt + n] - window[mirror] * samples[samplesAt + mirror];
      folded[half - 1 - n] = -window[mirror] * samples[late + n] - window[n] * samples[late + mirror];
    }
    this.dct4(folded, 0);
    for (let k = 0; k < size; k++) spectrum[spectrumAt + k] = folded[k];
  }

  /**
   * Turns the N bands from `spectrumAt` into N finished samples at `outAt`. `overlap` is a channel's state: N
   * values, zero at first, that carry the block's second half to the next call. `out` may be `spectrum`.
   */
  inverse(spectrum: Float64Array, spectrumAt: number, overlap: Float64Array, out: Float64Array, outAt: number): void {
    const { size, window } = this;
    const half = size >> 1;
    this.dct4(spectrum, spectrumAt);
    for (let n = 0, mirror = size - 1; n < half; n++, mirror--) {
      const low = window[n];
      const high = window[mirror];
      const early = folded[half + n];
      const late = -folded[half - 1 - n];
      out[outAt + n] = overlap[n] + low * early;
      out[outAt + mirror] = overlap[mirror] - high * early;
      overlap[n] = high * late;
      overlap[mirror] = low * late;
    }
  }

  /** Leaves its result in `folded`. */
  private dct4(input: Float64Array, at: number): void {
    const { size, after } = this;
    this.firstPass(input, at);
    this.laterPasses();
    for (let k = 0, even = 0; even < size; k++, even += 2) {
      const cos = after[even];
      const sin = after[even + 1];
      folded[even] = re[k] * cos + im[k] * sin;
      folded[size - 1 - even] = re[k] * sin - im[k] * cos;
    }
  }

  /** Pairs the input into complex points, rotates them, and makes FFTs of four points. */
  private firstPass(input: Float64Array, first: number): void {
    const { size, order, before } = this;
    const last = first + size - 1;
    const points = size >> 1;
    const quarter = size >> 2;
    for (let n = 0, turn = 0; n < points; n += 4, turn += 8) {
      const up = first + order[n] * 2;
      const down = last - order[n] * 2;
      let x = input[up];
      let y = input[down];
      const aRe = x * before[turn] + y * before[turn + 1];
      const aIm = y * before[turn] - x * before[turn + 1];
      x = input[up + points];
      y = input[down - points];
      const bRe = x * before[turn + 2] + y * before[turn + 3];
      const bIm = y * before[turn + 2] - x * before[turn + 3];
      x = input[up + quarter];
      y = input[down - quarter];
      const cRe = x * before[turn + 4] + y * before[turn + 5];
      const cIm = y * before[turn + 4] - x * before[turn + 5];
      x = input[up + points + quarter];
      y = input[down - points - quarter];
      const dRe = x * before[turn + 6] + y * before[turn + 7];
      const dIm = y * before[turn + 6] - x * before[turn + 7];
      re[n] = aRe + bRe + (cRe + dRe);
      im[n] = aIm + bIm + (cIm + dIm);
      re[n + 1] = aRe - bRe + (cIm - dIm);
      im[n + 1] = aIm - bIm - (cRe - dRe);
      re[n + 2] = aRe + bRe - (cRe + dRe);
      im[n + 2] = aIm + bIm - (cIm + dIm);
      re[n + 3] = aRe - bRe - (cIm - dIm);
      im[n + 3] = aIm - bIm + (cRe - dRe);
    }
  }

  /** Joins FFTs four at a time, and the last two if the size leaves two. */
  private laterPasses(): void {
    const { within } = this;
    const points = this.size >> 1;
    let span = 4;
    let turn = 0;
    for (; span * 4 <= points; span *= 4) {
      for (let n = 0; n < span; n++, turn += 6) {
        const bCos = within[turn];
        const bSin = within[turn + 1];
        const cCos = within[turn + 2];
        const cSin = within[turn + 3];
        const dCos = within[turn + 4];
        const dSin = within[turn + 5];
        for (let a = n; a < points; a += span * 4) {
          const b = a + span;
          const c = b + span;
          const d = c + span;
          const aRe = re[a];
          const aIm = im[a];
          const bRe = re[b] * bCos + im[b] * bSin;
          const bIm = im[b] * bCos - re[b] * bSin;
          const cRe = re[c] * cCos + im[c] * cSin;
          const cIm = im[c] * cCos - re[c] * cSin;
          const dRe = re[d] * dCos + im[d] * dSin;
          const dIm = im[d] * dCos - re[d] * dSin;
          re[a] = aRe + bRe + (cRe + dRe);
          im[a] = aIm + bIm + (cIm + dIm);
          re[b] = aRe - bRe + (cIm - dIm);
          im[b] = aIm - bIm - (cRe - dRe);
          re[c] = aRe + bRe - (cRe + dRe);
          im[c] = aIm + bIm - (cIm + dIm);
          re[d] = aRe - bRe - (cIm - dIm);
          im[d] = aIm - bIm + (cRe - dRe);
        }
      }
    }
    for (let a = 0, b = span; b < points; a++, b++, turn += 2) {
      const bRe = re[b] * within[turn] + im[b] * within[turn + 1];
      const bIm = im[b] * within[turn] - re[b] * within[turn + 1];
      re[b] = re[a] - bRe;
      im[b] = im[a] - bIm;
      re[a] += bRe;
      im[a] += bIm;
    }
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
