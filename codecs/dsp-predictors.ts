/** A predictor is the weights of the latest sample and of the one before. */
type Predictor = readonly [number, number];

const PREDICTORS = 8;
const FRAME_SAMPLES = 14;
/** The coefficients' 1.0. */
const UNIT = 2048;
/** Longer audio is sampled: more frames than this hardly change the result. */
const TRAINING_FRAMES = 4096;
/** Rounds of clustering after each predictor is added, and after the last. */
const ROUNDS = 3;
const LAST_ROUNDS = 10;
/** The most that a nibble can change a prediction by. */
const LONGEST_STEP = 8 << 12;
/** For audio that leaps further. It is the weakest predictor that can hold full scale, so it gets nearest to anywhere. */
const LEAPER: Predictor = [1 / 8, 0];
/** Sums of products in one frame, where 0 is a sample, 1 the one before it and 2 the one before that. */
const [R00, R01, R02, R11, R12, R22, TERMS] = [0, 1, 2, 3, 4, 5, 6];

/**
 * The 16 coefficients for a channel. Its frames are clustered by which predictor leaves them the least residual, as
 * in k-means, and the predictor that would save the most is added until there are eight.
 */
export function designPredictors(pcm: Int16Array): number[] {
  const frames = correlate(pcm);
  const predictors: Predictor[] = [[1, 0]];
  refine(frames, predictors, ROUNDS);
  while (predictors.length < PREDICTORS - 1) grow(frames, predictors, ROUNDS);
  const withLeaper = [...predictors, LEAPER];
  grow(frames, predictors, LAST_ROUNDS);
  return (outleaps(pcm, predictors) ? withLeaper : predictors).flat().map((weight) => Math.round(weight * UNIT) | 0);
}

function grow(frames: Float64Array, predictors: Predictor[], rounds: number): void {
  predictors.push(bestAddition(frames, predictors));
  refine(frames, predictors, rounds);
}

/** Whether some frame has a leap that none of the predictors can follow. Residual energy does not show that. */
function outleaps(pcm: Int16Array, predictors: readonly Predictor[]): boolean {
  for (let n = nextLeap(pcm, 2); n < pcm.length; ) {
    const first = n - (n % FRAME_SAMPLES);
    const frame = pcm.subarray(Math.max(0, first - 2), first + FRAME_SAMPLES);
    if (predictors.every((predictor) => peakResidual(frame, predictor) > LONGEST_STEP * 1.25)) return true;
    n = nextLeap(pcm, first + FRAME_SAMPLES);
  }
  return false;
}

function nextLeap(pcm: Int16Array, from: number): number {
  let n = from;
  for (const end = pcm.length; n < end; n++) {
    // One unsigned comparison tests both directions, without the branch that `Math.abs` costs on every sample.
    if ((pcm[n] - pcm[n - 1] + LONGEST_STEP) >>> 0 > LONGEST_STEP * 2) break;
  }
  return n;
}

function peakResidual(samples: Int16Array, [a, b]: Predictor): number {
  let peak = 0;
  for (let n = 2; n < samples.length; n++)
    peak = Math.max(peak, Math.abs(samples[n] - a * samples[n - 1] - b * samples[n - 2]));
  return peak;
}

function correlate(pcm: Int16Array): Float64Array {
  const total = Math.ceil(pcm.length / FRAME_SAMPLES);
  const count = Math.min(total, TRAINING_FRAMES);
  const frames = new Float64Array(count * TERMS);
  for (let frame = 0, at = 0; frame < count; frame++, at += TERMS) {
    const first = Math.floor((frame * total) / count) * FRAME_SAMPLES;
    let latest = first > 0 ? pcm[first - 1] : 0;
    let earlier = first > 0 ? pcm[first - 2] : 0;
    for (let n = first; n < Math.min(first + FRAME_SAMPLES, pcm.length); n++) {
      const sample = pcm[n];
      frames[at + R00] += sample * sample;
      frames[at + R01] += sample * latest;
      frames[at + R02] += sample * earlier;
      frames[at + R11] += latest * latest;
      frames[at + R12] += latest * earlier;
      frames[at + R22] += earlier * earlier;
      earlier = latest;
      latest = sample;
    }
  }
  return frames;
}

/** The energy that the weights leave in the frame at `at`. */
function residual(sums: Float64Array, at: number, a: number, b: number): number {
  const own = a * a * sums[at + R11] + 2 * a * b * sums[at + R12] + b * b * sums[at + R22];
  return sums[at + R00] - 2 * (a * sums[at + R01] + b * sums[at + R02]) + own;
}

/** For each frame, the best predictor and what it leaves. */
function assign(frames: Float64Array, predictors: readonly Predictor[]): { owners: Uint8Array; left: Float64Array } {
  const owners = new Uint8Array(frames.length / TERMS);
  const left = new Float64Array(owners.length).fill(Infinity);
  for (const [index, [a, b]] of predictors.entries()) {
    for (let frame = 0; frame < owners.length; frame++) {
      const energy = Math.max(0, residual(frames, frame * TERMS, a, b));
      if (energy >= left[frame]) continue;
      left[frame] = energy;
      owners[frame] = index;
    }
  }
  return { owners, left };
}

/** A frame's residual energy to the power of 3/4: by energy itself, a few loud frames would take every predictor. */
function cost(energy: number): number {
  const root = Math.sqrt(energy + 1);
  return root * Math.sqrt(root);
}

function refine(frames: Float64Array, predictors: Predictor[], rounds: number): void {
  for (let round = 0; round < rounds; round++) refineOnce(frames, predictors);
}

function refineOnce(frames: Float64Array, predictors: Predictor[]): void {
  const { owners, left } = assign(frames, predictors);
  const sums = new Float64Array(predictors.length * TERMS);
  for (let frame = 0; frame < owners.length; frame++) {
    const weight = cost(left[frame]) / (left[frame] + 1);
    for (let term = 0; term < TERMS; term++)
      sums[owners[frame] * TERMS + term] += weight * frames[frame * TERMS + term];
  }
  for (let index = 0; index < predictors.length; index++)
    predictors[index] = solve(sums, index * TERMS) ?? predictors[index];
}

/** Least squares, kept stable so that a wrong history dies away. Silence has no answer. */
function solve(sums: Float64Array, at: number): Predictor | undefined {
  const [r01, r02, r11, r12, r22] = sums.subarray(at + R01, at + TERMS);
  if (r11 === 0) return undefined;
  const determinant = r11 * r22 - r12 * r12;
  const b = determinant > 1e-9 * r11 * r22 ? within((r02 * r11 - r01 * r12) / determinant, 1 - 1 / UNIT) : 0;
  return [within((r01 - b * r12) / r11, 1 - b), b];
}

function within(value: number, bound: number): number {
  return Math.max(-bound, Math.min(bound, value));
}

/** Tries the ideal predictors of some frames, drawn in proportion to their cost, and keeps the one that saves most. */
function bestAddition(frames: Float64Array, predictors: readonly Predictor[]): Predictor {
  const costs = assign(frames, predictors).left.map(cost);
  const spacing = costs.reduce((total, value) => total + value, 0) / 16;
  let best: Predictor = [0, 0];
  let bestSaving = saving(frames, costs, best);
  for (let frame = 0, due = spacing / 2; frame < costs.length; frame++) {
    due -= costs[frame];
    if (due > 0) continue;
    due = (due % spacing) + spacing;
    const candidate = solve(frames, frame * TERMS);
    const saved = candidate ? saving(frames, costs, candidate) : 0;
    if (candidate && saved > bestSaving) [best, bestSaving] = [candidate, saved];
  }
  return best;
}

function saving(frames: Float64Array, costs: Float64Array, [a, b]: Predictor): number {
  let total = 0;
  for (let frame = 0; frame < costs.length; frame++)
    total += Math.max(0, costs[frame] - cost(Math.max(0, residual(frames, frame * TERMS, a, b))));
  return total;
}
