// The search of dsp-search.ts, with a predictor in each of eight 16-bit lanes. Sums that need 32 bits take two
// vectors: "low" for predictors 0 to 3 and "high" for the rest.

const FRAME_SAMPLES = 14;
const SCALES = 2;
const MAX_FIRST_SCALE = 13 - SCALES;
const FIRST_REACH = 11;

/** For each scale tried and each sample: eight nibbles, then eight decoded samples. */
const TRIALS = memory.data(SCALES * FRAME_SAMPLES * 32, 16);
/** For each scale tried: eight errors. */
const ERRORS = memory.data(SCALES * 32, 16);
const FIRST_STEPS = memory.data(16, 16);

/** `history` has pairs of the latest sample and the one before. @inline */
function predict(coefs: v128, history: v128): v128 {
  return i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(coefs, history), i32x4.splat(1024)), 11);
}

/** @inline */
function residuals(sample: i32, low: v128, high: v128): v128 {
  const wide = i32x4.splat(sample);
  return i16x8.narrow_i32x4_s(i32x4.sub(wide, low), i32x4.sub(wide, high));
}

/** @inline */
function peakResiduals(lowCoefs: v128, highCoefs: v128, samples: usize): v128 {
  let peak = i16x8.splat(0);
  for (let at = samples; at < samples + FRAME_SAMPLES * 2; at += 2) {
    const history = i32x4.splat(rotl<i32>(load<i32>(at - 4), 16));
    const left = residuals(load<i16>(at), predict(lowCoefs, history), predict(highCoefs, history));
    peak = i16x8.max_u(peak, i16x8.abs(left));
  }
  return peak;
}

/** Codes a sample into `record`, and returns what it decodes to. `inverse` is 32768 over the step. @inline */
function code(
  lowCoefs: v128,
  highCoefs: v128,
  sample: i32,
  latest: v128,
  earlier: v128,
  step: v128,
  inverse: v128,
  record: usize,
): v128 {
  const low = predict(lowCoefs, i16x8.shuffle(latest, earlier, 0, 8, 1, 9, 2, 10, 3, 11));
  const high = predict(highCoefs, i16x8.shuffle(latest, earlier, 4, 12, 5, 13, 6, 14, 7, 15));
  const steps = i16x8.q15mulr_sat_s(residuals(sample, low, high), inverse);
  const nibbles = i16x8.max_s(i16x8.min_s(steps, i16x8.splat(7)), i16x8.splat(-8));
  const change = i16x8.mul(nibbles, step);
  const decoded = i16x8.narrow_i32x4_s(
    i32x4.add(low, i32x4.extend_low_i16x8_s(change)),
    i32x4.add(high, i32x4.extend_high_i16x8_s(change)),
  );
  v128.store(record, nibbles);
  v128.store(record, decoded, 16);
  return decoded;
}

/** Codes a frame at a step size and at twice that. Each sample waits on the last, so the two take turns. @inline */
function attempt(lowCoefs: v128, highCoefs: v128, samples: usize, step: v128, inverse: v128): void {
  // The inverse of 1 does not fit, but one less rounds every residual that matters the same way.
  const fineInverse = i16x8.min_u(inverse, i16x8.splat(32767));
  const coarseInverse = i16x8.shr_u(inverse, 1);
  const coarseStep = i16x8.shl(step, 1);
  let fine = v128.load16_splat(samples - 2);
  let fineBefore = v128.load16_splat(samples - 4);
  let coarse = fine;
  let coarseBefore = fineBefore;
  for (let at = samples, record = TRIALS; at < samples + FRAME_SAMPLES * 2; at += 2, record += 32) {
    const sample: i32 = load<i16>(at);
    const nextFine = code(lowCoefs, highCoefs, sample, fine, fineBefore, step, fineInverse, record);
    const nextCoarse = code(
      lowCoefs,
      highCoefs,
      sample,
      coarse,
      coarseBefore,
      coarseStep,
      coarseInverse,
      record + FRAME_SAMPLES * 32,
    );
    fineBefore = fine;
    fine = nextFine;
    coarseBefore = coarse;
    coarse = nextCoarse;
  }
}

/** @inline */
function sumErrors(samples: usize, trial: i32): void {
  let low = f32x4.splat(0);
  let high = f32x4.splat(0);
  let record = TRIALS + trial * FRAME_SAMPLES * 32;
  for (let at = samples; at < samples + FRAME_SAMPLES * 2; at += 2, record += 32) {
    const miss = i16x8.sub_sat_s(v128.load16_splat(at), v128.load(record, 16));
    low = f32x4.add(low, f32x4.convert_i32x4_s(i32x4.extmul_low_i16x8_s(miss, miss)));
    high = f32x4.add(high, f32x4.convert_i32x4_s(i32x4.extmul_high_i16x8_s(miss, miss)));
  }
  v128.store(ERRORS + trial * 32, low);
  v128.store(ERRORS + trial * 32, high, 16);
}

/** A bit for each predictor whose error is `error`. @inline */
function lanesWith(error: v128, errors: usize): i32 {
  return i16x8.bitmask(
    i16x8.narrow_i32x4_s(i32x4.eq(error, v128.load(errors)), i32x4.eq(error, v128.load(errors, 16))),
  );
}

/** Writes the trial with the least error as a frame, and puts its decoded samples in the place of the source's. @inline */
function keepBest(samples: usize, out: usize): void {
  // Floats that are not negative sort as their bits do. A tie goes to the first predictor, then the finer step.
  let least = i32x4.min_s(
    i32x4.min_s(v128.load(ERRORS), v128.load(ERRORS, 16)),
    i32x4.min_s(v128.load(ERRORS, 32), v128.load(ERRORS, 48)),
  );
  least = i32x4.min_s(least, i32x4.shuffle(least, least, 2, 3, 0, 1));
  least = i32x4.min_s(least, i32x4.shuffle(least, least, 1, 0, 3, 2));
  const fine = lanesWith(least, ERRORS);
  const predictor = ctz(fine | lanesWith(least, ERRORS + 32));
  const trial = (~fine >> predictor) & 1;
  store<u8>(out, (predictor << 4) + ctz<i32>(load<u16>(FIRST_STEPS + predictor * 2)) + trial);
  let record = TRIALS + trial * FRAME_SAMPLES * 32 + predictor * 2;
  for (let pair = 0; pair < FRAME_SAMPLES / 2; pair++, record += 64) {
    store<u8>(out + pair, (load<u16>(record) << 4) | (load<u16>(record, 32) & 15), 1);
    store<u16>(samples + pair * 4, load<u16>(record, 16));
    store<u16>(samples + pair * 4, load<u16>(record, 48), 2);
  }
}

/** Two samples of history lie before `samples`. */
export function search(coefs: usize, samples: usize, out: usize, frames: i32): void {
  const lowCoefs = v128.load(coefs);
  const highCoefs = v128.load(coefs, 16);
  for (let frame = 0; frame < frames; frame++, samples += FRAME_SAMPLES * 2, out += 8) {
    const peak = peakResiduals(lowCoefs, highCoefs, samples);
    let step = i16x8.splat(1);
    let inverse = i16x8.splat(-32768);
    for (let scale = 0; scale < MAX_FIRST_SCALE; scale++) {
      const isBeyond = i16x8.gt_u(peak, i16x8.splat(i16(FIRST_REACH << scale)));
      step = i16x8.add(step, v128.and(step, isBeyond));
      inverse = v128.bitselect(i16x8.shr_u(inverse, 1), inverse, isBeyond);
    }
    v128.store(FIRST_STEPS, step);
    attempt(lowCoefs, highCoefs, samples, step, inverse);
    sumErrors(samples, 0);
    sumErrors(samples, 1);
    keepBest(samples, out);
  }
}
