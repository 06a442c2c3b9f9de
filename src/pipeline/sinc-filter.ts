/** Zero crossings on each side of the filter, at the lower of the two rates. */
const HALF_WIDTH = 32;
/** The middle of the transition band, as a part of the lower Nyquist frequency. The stop band starts at 1. */
const CUTOFF = 0.91;
/** Kaiser's beta for a stop band at -90 dB. */
const BETA = 9;
/** With more distinct phases than this, neighbouring ones are blended. */
const MAX_PHASES = 512;
const MAX_TABLE = 1 << 20;
/** Channels, and the parts of a looped stream, ask for the same few filters in turn. */
const KEPT_FILTERS = 4;

/** A low-pass filter for positions between samples. */
export interface SincFilter {
  /** A multiple of 8. */
  readonly taps: number;
  readonly phases: number;
  /** `phases + 1` rows of `taps` weights. Each leaves a constant signal alone. */
  readonly weights: Float32Array;
}

const recent: Map<string, SincFilter> = /* @__PURE__ */ new Map();

/** The filter for making `parts` samples of every `step`. */
export function sincFilter(step: number, parts: number): SincFilter {
  const key = `${step}/${parts}`;
  const filter = recent.get(key) ?? design(Math.min(1, parts / step), parts);
  recent.set(key, filter);
  if (recent.size > KEPT_FILTERS) recent.delete([...recent.keys()][0]);
  return filter;
}

function design(narrowing: number, parts: number): SincFilter {
  const taps = 8 * Math.ceil(HALF_WIDTH / narrowing / 4);
  const phases = Math.min(parts, MAX_PHASES, Math.ceil(MAX_TABLE / taps));
  const weights = new Float32Array((phases + 1) * taps);
  const row = new Float64Array(taps);
  for (let phase = 0; phase <= phases; phase++) {
    let sum = 0;
    for (let tap = 0; tap < taps; tap++) {
      const distance = tap - (taps / 2 - 1) - phase / phases;
      const angle = Math.PI * distance * CUTOFF * narrowing;
      const window = besselI0(BETA * Math.sqrt(Math.max(0, 1 - ((2 * distance) / taps) ** 2)));
      row[tap] = (angle === 0 ? 1 : Math.sin(angle) / angle) * window;
      sum += row[tap];
    }
    for (let tap = 0; tap < taps; tap++) weights[phase * taps + tap] = row[tap] / sum;
  }
  return { taps, phases, weights };
}

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-12 * sum; k++) {
    term *= (x * x) / (4 * k * k);
    sum += term;
  }
  return sum;
}
