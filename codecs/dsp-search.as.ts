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

/** Codes a frame with one step size a lane. `inverse` is 32768 over the step, and must fit 15 bits. @inline */
function attempt(lowCoefs: v128, highCoefs: v128, samples: usize, step: v128, inverse: v128, trial: i32): void {
  let latest = v128.load16_splat(samples - 2);
  let earlier = v128.load16_splat(samples - 4);
  let lowError = f32x4.splat(0);
  let highError = f32x4.splat(0);
  let record = TRIALS + trial * FRAME_SAMPLES * 32;
  for (let at = samples; at < samples + FRAME_SAMPLES * 2; at += 2, record += 32) {
    const low = predict(lowCoefs, i16x8.shuffle(latest, earlier, 0, 8, 1, 9, 2, 10, 3, 11));
    const high = predict(highCoefs, i16x8.shuffle(latest, earlier, 4, 12, 5, 13, 6, 14, 7, 15));
    const steps = i16x8.q15mulr_sat_s(residuals(load<i16>(at), low, high), inverse);
    const nibbles = i16x8.max_s(i16x8.min_s(steps, i16x8.splat(7)), i16x8.splat(-8));
    const change = i16x8.mul(nibbles, step);
    earlier = latest;
    latest = i16x8.narrow_i32x4_s(
      i32x4.add(low, i32x4.extend_low_i16x8_s(change)),
      i32x4.add(high, i32x4.extend_high_i16x8_s(change)),
    );
    v128.store(record, nibbles);
    v128.store(record, latest, 16);
    const miss = i16x8.sub_sat_s(v128.load16_splat(at), latest);
    lowError = f32x4.add(lowError, f32x4.convert_i32x4_s(i32x4.extmul_low_i16x8_s(miss, miss)));
    highError = f32x4.add(highError, f32x4.convert_i32x4_s(i32x4.extmul_high_i16x8_s(miss, miss)));
  }
  v128.store(ERRORS + trial * 32, lowError);
  v128.store(ERRORS + trial * 32, highError, 16);
}

/** Writes the trial with the least error as a frame, and puts its decoded samples in the place of the source's. @inline */
function keepBest(samples: usize, out: usize): void {
  // Floats that are not negative sort as their bits do; below them, the predictor and the trial break ties.
  let best = u64.MAX_VALUE;
  for (let lane = 0; lane < 8; lane++) {
    for (let trial = 0; trial < SCALES; trial++)
      best = min(best, (u64(load<u32>(ERRORS + trial * 32 + lane * 4)) << 8) | u64((lane << 4) | trial));
  }
  const predictor = (i32(best) >> 4) & 7;
  store<u8>(out, i32(best) + ctz<i32>(load<u16>(FIRST_STEPS + predictor * 2)));
  let record = TRIALS + (i32(best) & 15) * FRAME_SAMPLES * 32 + predictor * 2;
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
    for (let trial = 0; trial < SCALES; trial++) {
      const fitted = i16x8.min_u(i16x8.shr_u(inverse, trial), i16x8.splat(32767));
      attempt(lowCoefs, highCoefs, samples, i16x8.shl(step, trial), fitted, trial);
    }
    keepBest(samples, out);
  }
}
