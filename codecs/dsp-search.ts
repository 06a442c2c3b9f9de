import { loadKernel } from "../src/core/kernel.ts";
import { clamp16 } from "../src/core/pcm-source.ts";
import { WASM_BASE64 } from "./dsp-search.generated.ts";

const FRAME_BYTES = 8;
const FRAME_SAMPLES = 14;
/** Scales tried for each predictor. The largest is 12, as in Nintendo's encoder. */
const SCALES = 2;
const MAX_FIRST_SCALE = 13 - SCALES;
/** The first scale tried is the least at which the peak residual is within this many steps. */
const FIRST_REACH = 11;

/**
 * Codes whole frames into `out`, each with the predictor and scale that leave the least squared error. `samples` has
 * two samples of history, then those to code, which are replaced by what a decoder will make of them.
 */
export type FrameSearch = (coefs: Int16Array, samples: Int16Array, out: Uint8Array) => void;

interface SearchKernel {
  search(coefs: number, samples: number, out: number, frames: number): void;
}

/** The search with a predictor in each of eight vector lanes, where those can run. It gives the scalar one's bytes. */
export function vectorSearch(): FrameSearch | undefined {
  const kernel = loadKernel<SearchKernel>(WASM_BASE64);
  if (!kernel) return undefined;
  // Below this lies the kernel's own data.
  const coefsAt = 0x1000;
  const samplesAt = coefsAt + 0x20;
  return (coefs, samples, out) => {
    const outAt = samplesAt + samples.byteLength;
    const memory = kernel.reserve(outAt + out.length);
    const shared = new Int16Array(memory.buffer, samplesAt, samples.length);
    new Int16Array(memory.buffer, coefsAt).set(coefs);
    shared.set(samples);
    kernel.functions.search(coefsAt, samplesAt + 4, outAt, out.length / FRAME_BYTES);
    samples.set(shared);
    out.set(memory.subarray(outAt, outAt + out.length));
  };
}

export const scalarSearch: FrameSearch = (coefs, samples, out) => {
  const decoded = new Int16Array(FRAME_SAMPLES);
  const nibbles = new Int8Array(FRAME_SAMPLES);

  /** Fills `decoded` and `nibbles`, and returns the squared error, summed in single precision as the lanes do. */
  const attempt = (at: number, header: number, bound: number): number => {
    const [a, b, scale] = [coefs[(header >> 4) * 2], coefs[(header >> 4) * 2 + 1], header & 15];
    let latest = samples[at - 1];
    let earlier = samples[at - 2];
    let total = 0;
    for (let n = 0; n < FRAME_SAMPLES && total <= bound; n++) {
      const prediction = predict(a, latest, b, earlier);
      const steps = (clamp16(samples[at + n] - prediction) + ((1 << scale) >> 1)) >> scale;
      nibbles[n] = Math.max(-8, Math.min(7, steps));
      earlier = latest;
      latest = decoded[n] = clamp16(prediction + (nibbles[n] << scale));
      total = Math.fround(total + Math.fround(clamp16(samples[at + n] - latest) ** 2));
    }
    return total;
  };

  for (let frame = 0, at = 2; frame < out.length; frame += FRAME_BYTES, at += FRAME_SAMPLES) {
    let least = Infinity;
    for (let predictor = 0; predictor < 8; predictor++) {
      const first = (predictor << 4) | firstScale(samples, at, coefs[predictor * 2], coefs[predictor * 2 + 1]);
      for (let header = first; header < first + SCALES; header++) {
        const error = attempt(at, header, least);
        if (error >= least) continue;
        least = error;
        out[frame] = header;
      }
    }
    attempt(at, out[frame], Infinity);
    samples.set(decoded, at);
    for (let n = 0; n < FRAME_SAMPLES; n += 2) out[frame + 1 + n / 2] = (nibbles[n] << 4) | (nibbles[n + 1] & 15);
  }
};

function predict(a: number, latest: number, b: number, earlier: number): number {
  return (Math.imul(a, latest) + Math.imul(b, earlier) + 1024) >> 11;
}

function firstScale(samples: Int16Array, at: number, a: number, b: number): number {
  let peak = 0;
  for (let n = at; n < at + FRAME_SAMPLES; n++)
    peak = Math.max(peak, Math.abs(samples[n] - predict(a, samples[n - 1], b, samples[n - 2])));
  let scale = 0;
  while (scale < MAX_FIRST_SCALE && peak > FIRST_REACH << scale) scale++;
  return scale;
}
