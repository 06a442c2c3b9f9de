// Sound is what a linear predictor foresees. A reading of the bytes is scored by the bits that it would take to
// store them with such a predictor, so that readings by different codecs and layouts can be compared.

const ORDER = 16;
const BLOCK = 1024;
/** A predictor that is fitted to the samples that it is scored on gains about this much by chance. */
const CHANCE_BITS = ORDER * 0.75;
/** How quickly the expected error follows the real one. */
const AGILITY = 1 / 12;
/** Student's t with five degrees of freedom, whose tails forgive a drum beat. */
const DENSITY_AT_ZERO = 0.38;

const forward: Float64Array = /* @__PURE__ */ new Float64Array(BLOCK * 2 + ORDER);
const backward: Float64Array = /* @__PURE__ */ new Float64Array(BLOCK * 2 + ORDER);

/** What is left of each sample after predicting it from those before, by Burg's method, a block at a time. */
export function predictionErrors(signal: Int16Array | Float32Array): Float32Array {
  const errors = new Float32Array(signal.length);
  const size = Math.ceil(signal.length / Math.max(1, Math.floor(signal.length / BLOCK)));
  for (let at = 0; at < signal.length; at += size) {
    const lead = Math.min(at, ORDER);
    const block = signal.subarray(at - lead, at + size);
    whiten(block);
    errors.set(forward.subarray(lead, block.length), at);
  }
  return errors;
}

/** Leaves the errors in `forward`. The backward errors move down a place at each stage, to stay beside them. */
function whiten(block: Int16Array | Float32Array): void {
  const [ahead, behind, count] = [forward, backward, block.length];
  ahead.set(block);
  behind.set(block);
  let product = 0;
  let power = 1;
  for (let i = 1; i < count; i++) {
    product += ahead[i] * behind[i - 1];
    power += ahead[i] * ahead[i] + behind[i - 1] * behind[i - 1];
  }
  for (let stage = 1; stage <= ORDER && stage < count; stage++) {
    const reflection = Math.max(-1, Math.min(1, (2 * product) / power));
    let earlier = behind[0] - reflection * ahead[stage];
    ahead[stage] -= reflection * behind[0];
    behind[0] = earlier;
    product = 0;
    for (let i = stage + 1, j = 1; i < count; i++, j++) {
      const error = ahead[i];
      const past = behind[j];
      const next = error - reflection * past;
      product += next * earlier;
      ahead[i] = next;
      earlier = past - reflection * error;
      behind[j] = earlier;
    }
    power = Math.max(1, power * (1 - reflection * reflection) - ahead[stage] ** 2 - earlier ** 2);
  }
}

/** One over the chance of each sample's code. `steps` are the distances between the codes' values: 1 unless given. */
export function surprises(errors: Float32Array, steps?: Float32Array): Float32Array {
  const odds = new Float32Array(errors.length);
  let expected = 0;
  for (let i = 0; i < errors.length; i++) {
    const step = steps ? steps[i] : 1;
    const scale = Math.max(expected, step * DENSITY_AT_ZERO);
    const size = Math.abs(errors[i]);
    const tail = 1 + (size * size) / (5 * scale * scale);
    odds[i] = Math.min(1e9, (scale * tail * tail * tail) / (step * DENSITY_AT_ZERO));
    expected += (size - expected) * (i < ORDER ? 0.5 : AGILITY);
  }
  return odds;
}

/** The bits that samples `from` to `to` take. */
export function bitsOf(odds: Float32Array, from: number, to: number): number {
  let bits = 0;
  let product = 1;
  for (let i = from; i < to; i++) {
    product *= odds[i];
    if (product < 1e250) continue;
    bits += Math.log2(product);
    product = 1;
  }
  return bits + Math.log2(product) + ((to - from) * CHANCE_BITS) / Math.min(BLOCK, odds.length || 1);
}

function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let i = ORDER; i < a.length && i < b.length; i++) sum += a[i] * b[i];
  return sum;
}

export interface Predicted {
  readonly samples: Int16Array;
  readonly errors: Float32Array;
}

/** One channel's errors, less what another channel at the same moments tells of them. */
export function withoutShared(own: Predicted, other: Predicted): Float32Array {
  const common = dot(own.errors, other.errors);
  const share = common / (dot(other.errors, other.errors) + 1);
  // Of channels that are mostly the same, it is the difference that has to be predicted.
  const isAlike = share * common > dot(own.errors, own.errors) * 0.6;
  const [rest, theirs] = isAlike ? [new Float32Array(own.samples), other.samples] : [own.errors.slice(), other.errors];
  for (let i = 0; i < rest.length && i < theirs.length; i++) rest[i] -= share * theirs[i];
  return isAlike ? predictionErrors(rest) : rest;
}

/** The bits that one run of errors tells about another. Each is levelled first, so that no one click decides. */
export function sharedBits(a: Float32Array, b: Float32Array): number {
  const count = Math.min(a.length, b.length);
  let agreement = 0;
  for (let i = ORDER; i < count; i++) agreement += Math.sign(a[i] * b[i]);
  return count > ORDER ? (agreement * agreement) / (count - ORDER) / (2 * Math.LN2) : 0;
}

export interface Drift {
  /** The share of the power that is a constant offset. */
  readonly offset: number;
  /** The share of the rest that is in slow changes. */
  readonly wander: number;
}

/** The share of a signal's power that is too slow to hear. Sound has next to none; pictures and tables have much. */
export function driftOf(signal: Int16Array, span: number = 1024): Drift {
  const spans = Math.floor(signal.length / span);
  let [total, slow, power] = [0, 0, 0];
  for (let at = 0; at < spans * span; at += span) {
    let sum = 0;
    for (let i = at; i < at + span; i++) {
      sum += signal[i];
      power += signal[i] * signal[i];
    }
    total += sum;
    slow += (sum * sum) / span;
  }
  const steady = (total * total) / (spans * span || 1);
  return { offset: steady / (power + 1), wander: (slow - steady) / (power - steady + 1) };
}
