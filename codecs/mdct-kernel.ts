const MAX_SIZE = 256;

/** What one size and window need. `before`, `within` and `after` hold a cosine and a sine in turn, in order of use. */
export interface Tables {
  readonly window: Float64Array;
  /** Which input goes to each point of the FFT: twice the point's index with its bits reversed. */
  readonly order: Uint8Array;
  readonly before: Float64Array;
  readonly within: Float64Array;
  readonly after: Float64Array;
}

type Values = Float64Array;

export interface Kernel {
  forward(tables: Tables, samples: Values, samplesAt: number, spectrum: Values, spectrumAt: number): void;
  inverse(tables: Tables, spectrum: Values, spectrumAt: number, overlap: Values, out: Values, outAt: number): void;
}

/**
 * The inner loops of the MDCT, which take most of a transform codec's time. V8 compiles the arrays of a closure that
 * is made only once as constants, which halves that time, so the tables in use are copied into these. Indices are
 * computed with `| 0`, which spares a check for overflow.
 */
export function createKernel(): Kernel {
  const window = new Float64Array(MAX_SIZE);
  const order = new Uint8Array(MAX_SIZE / 2);
  const before = new Float64Array(MAX_SIZE);
  const within = new Float64Array(MAX_SIZE);
  const after = new Float64Array(MAX_SIZE);
  /** The FFT's points: a real and an imaginary part in turn. */
  const points = new Float64Array(MAX_SIZE);
  let loaded: Tables | undefined;

  /** Returns their size. */
  function load(tables: Tables): number {
    if (tables !== loaded) {
      window.set(tables.window);
      order.set(tables.order);
      before.set(tables.before);
      within.set(tables.within);
      after.set(tables.after);
      loaded = tables;
    }
    return tables.window.length | 0;
  }

  const forward: Kernel["forward"] = (tables, samples, samplesAt, spectrum, spectrumAt) => {
    const size = load(tables);
    const middle = spectrumAt + (size >> 1);
    const late = samplesAt + size;
    for (let n = 0, mirror = size - 1; n < mirror; n++, mirror--) {
      spectrum[middle + n] = window[n] * samples[samplesAt + n] - window[mirror] * samples[samplesAt + mirror];
      spectrum[middle - 1 - n] = -window[mirror] * samples[late + n] - window[n] * samples[late + mirror];
    }
    firstPass(size, spectrum, spectrumAt | 0);
    laterPasses(size);
    for (let k = 0; k < size; k += 2) {
      spectrum[spectrumAt + k] = points[k] * after[k] + points[k + 1] * after[k + 1];
      spectrum[spectrumAt + size - 1 - k] = points[k] * after[k + 1] - points[k + 1] * after[k];
    }
  };

  const inverse: Kernel["inverse"] = (tables, spectrum, spectrumAt, overlap, out, outAt) => {
    const size = load(tables);
    firstPass(size, spectrum, spectrumAt | 0);
    laterPasses(size);
    const half = size >> 1;
    // Each point gives two values of the DCT-IV: one for a mirrored pair of these samples, one for the next block's.
    for (let k = 0; k < size; k = (k + 2) | 0) {
      const re = points[k];
      const im = points[k | 1];
      const cos = after[k];
      const sin = after[k | 1];
      const even = re * cos + im * sin;
      const odd = re * sin - im * cos;
      const isLow = k < half;
      const n = (isLow ? half - 1 - k : k - half) | 0;
      const mirror = (size - 1 - n) | 0;
      const early = isLow ? odd : even;
      const carried = overlap[n];
      const low = window[n];
      const high = window[mirror];
      overlap[n] = isLow ? -even : -odd;
      out[(outAt + n) | 0] = high * carried + low * early;
      out[(outAt + mirror) | 0] = low * carried - high * early;
    }
  };

  /** Pairs the input into complex points, rotates them, and makes FFTs of four points. */
  function firstPass(size: number, input: Values, first: number): void {
    const last = (first + size - 1) | 0;
    const half = size >> 1;
    const quarter = size >> 2;
    for (let at = 0; at < size; at = (at + 8) | 0) {
      const up = (first + order[at >> 1]) | 0;
      const down = (last - order[at >> 1]) | 0;
      let x = input[up];
      let y = input[down];
      const aRe = x * before[at] + y * before[at | 1];
      const aIm = y * before[at] - x * before[at | 1];
      x = input[(up + half) | 0];
      y = input[(down - half) | 0];
      const bRe = x * before[at | 2] + y * before[at | 3];
      const bIm = y * before[at | 2] - x * before[at | 3];
      x = input[(up + quarter) | 0];
      y = input[(down - quarter) | 0];
      const cRe = x * before[at | 4] + y * before[at | 5];
      const cIm = y * before[at | 4] - x * before[at | 5];
      x = input[(up + half + quarter) | 0];
      y = input[(down - half - quarter) | 0];
      const dRe = x * before[at | 6] + y * before[at | 7];
      const dIm = y * before[at | 6] - x * before[at | 7];
      points[at] = aRe + bRe + (cRe + dRe);
      points[at | 1] = aIm + bIm + (cIm + dIm);
      points[at | 2] = aRe - bRe + (cIm - dIm);
      points[at | 3] = aIm - bIm - (cRe - dRe);
      points[at | 4] = aRe + bRe - (cRe + dRe);
      points[at | 5] = aIm + bIm - (cIm + dIm);
      points[at | 6] = aRe - bRe - (cIm - dIm);
      points[at | 7] = aIm - bIm + (cRe - dRe);
    }
  }

  /** Joins FFTs four at a time, and the last two if the size leaves two. A `span` is one FFT's part of `points`. */
  function laterPasses(size: number): void {
    let span = 8;
    let turn = 0;
    for (; span << 2 <= size; span <<= 2) {
      for (let n = 0; n < span; n = (n + 2) | 0, turn = (turn + 6) | 0) {
        const bCos = within[turn];
        const bSin = within[(turn + 1) | 0];
        const cCos = within[(turn + 2) | 0];
        const cSin = within[(turn + 3) | 0];
        const dCos = within[(turn + 4) | 0];
        const dSin = within[(turn + 5) | 0];
        for (let a = n; a < size; a = (a + (span << 2)) | 0) {
          const b = a | span;
          const c = a | (span << 1);
          const d = c | span;
          const aRe = points[a];
          const aIm = points[a | 1];
          const bRe = points[b] * bCos + points[b | 1] * bSin;
          const bIm = points[b | 1] * bCos - points[b] * bSin;
          const cRe = points[c] * cCos + points[c | 1] * cSin;
          const cIm = points[c | 1] * cCos - points[c] * cSin;
          const dRe = points[d] * dCos + points[d | 1] * dSin;
          const dIm = points[d | 1] * dCos - points[d] * dSin;
          points[a] = aRe + bRe + (cRe + dRe);
          points[a | 1] = aIm + bIm + (cIm + dIm);
          points[b] = aRe - bRe + (cIm - dIm);
          points[b | 1] = aIm - bIm - (cRe - dRe);
          points[c] = aRe + bRe - (cRe + dRe);
          points[c | 1] = aIm + bIm - (cIm + dIm);
          points[d] = aRe - bRe - (cIm - dIm);
          points[d | 1] = aIm - bIm + (cRe - dRe);
        }
      }
    }
    for (let a = 0, b = span; b < size; a = (a + 2) | 0, b = (b + 2) | 0, turn = (turn + 2) | 0) {
      const aRe = points[a];
      const aIm = points[a | 1];
      const bRe = points[b] * within[turn] + points[b | 1] * within[turn | 1];
      const bIm = points[b | 1] * within[turn] - points[b] * within[turn | 1];
      points[a] = aRe + bRe;
      points[a | 1] = aIm + bIm;
      points[b] = aRe - bRe;
      points[b | 1] = aIm - bIm;
    }
  }

  return { forward, inverse };
}
