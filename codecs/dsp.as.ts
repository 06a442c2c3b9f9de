// DSP ADPCM in eight lanes: "low" is lanes 0 to 3, and "high" 4 to 7. A lane's history is two 16-bit samples in a word.
import { AGREED, ENDED, ENDS, emit, evenWords, frameOf, HIGH, LOW, leave, oddWords, STARTS, tableOf } from "./lanes.as";

/** Places within LOW and HIGH. */
const SCALES: usize = 0x00;
const WEIGHTS: usize = 0x10;
const LATER_WORDS: usize = 0x20;
const ROUNDING: usize = 0x30;

/** The frames of two neighbouring lanes, as big-endian words: each then has its next nibble at the top. @inline */
function twoFrames(lane: usize, offset: usize): v128 {
  const both = v128.load_lane<i64>(frameOf(lane + 1, offset), v128.load_zero<i64>(frameOf(lane, offset)), 1);
  return i8x16.shuffle(both, both, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
}

/** The address of the pair of coefficients that a frame's header picks. @inline */
function predictorOf(lane: usize, offset: usize): usize {
  return tableOf(lane) + (<usize>load<u8>(frameOf(lane, offset)) >> 4) * 4;
}

/** @inline */
function weightsOf(lane: usize, offset: usize): v128 {
  let weights = v128.load_zero<i32>(predictorOf(lane, offset));
  weights = v128.load_lane<i32>(predictorOf(lane + 1, offset), weights, 1);
  weights = v128.load_lane<i32>(predictorOf(lane + 2, offset), weights, 2);
  return v128.load_lane<i32>(predictorOf(lane + 3, offset), weights, 3);
}

/** 2 to the power of 11 more than the header's low nibble. Lanes cannot shift by different amounts, so they multiply. @inline */
function scalesOf(words: v128): v128 {
  const powers = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0, 0);
  const exponent = v128.and(i32x4.shr_u(words, 24), i32x4.splat(15));
  // A look-up past the table gives 0: the low byte has the powers below 8, and the next byte the others.
  const places = v128.xor(v128.or(exponent, i32x4.shl(exponent, 8)), i32x4.splat(0x80800800));
  return i32x4.shl(i8x16.swizzle(powers, places), 11);
}

/** Works out four lanes' scales and weights, and gives their first six nibbles. @inline */
function startFrame(lane: usize, offset: usize, half: usize): v128 {
  const first = twoFrames(lane, offset);
  const second = twoFrames(lane + 2, offset);
  v128.store(half + SCALES, scalesOf(evenWords(first, second)));
  v128.store(half + WEIGHTS, weightsOf(lane, offset));
  v128.store(half + LATER_WORDS, oddWords(first, second));
  return i32x4.shl(evenWords(first, second), 8);
}

/** The next sample of four lanes, not yet clamped. @inline */
function predict(words: v128, half: usize, history: v128): v128 {
  const residual = i32x4.mul(i32x4.shr_s(words, 28), v128.load(half + SCALES));
  const prediction = i32x4.dot_i16x8_s(v128.load(half + WEIGHTS), history);
  return i32x4.shr_s(i32x4.add(i32x4.add(residual, v128.load(LOW + ROUNDING)), prediction), 11);
}

/** One pass over every lane's stretch; see `LaneKernel` in lanes.ts. */
export function pass(
  frames: usize,
  out: usize,
  stride: usize,
  gap: usize,
  isPair: bool,
  trail: usize,
  isRepeat: bool,
): i32 {
  let low = i16x8.narrow_i32x4_s(v128.load(STARTS), v128.load(STARTS + 16));
  let high = i16x8.narrow_i32x4_s(v128.load(STARTS + 32), v128.load(STARTS + 48));
  let latest = i16x8.shuffle(low, high, 0, 2, 4, 6, 8, 10, 12, 14);
  v128.store(LOW + ROUNDING, i32x4.splat(1024));
  for (let offset: usize = 0; offset < frames * 8; offset += 8, trail += 32) {
    let lowWords = startFrame(0, offset, LOW);
    let highWords = startFrame(4, offset, HIGH);
    for (let nibble = 0; nibble < 14; nibble++, out += stride) {
      if (nibble === 6) {
        lowWords = v128.load(LOW + LATER_WORDS);
        highWords = v128.load(HIGH + LATER_WORDS);
      }
      const samples = i16x8.narrow_i32x4_s(predict(lowWords, LOW, low), predict(highWords, HIGH, high));
      emit(samples, out, gap, isPair);
      low = i16x8.shuffle(samples, latest, 0, 8, 1, 9, 2, 10, 3, 11);
      high = i16x8.shuffle(samples, latest, 4, 12, 5, 13, 6, 14, 7, 15);
      latest = samples;
      lowWords = i32x4.shl(lowWords, 4);
      highWords = i32x4.shl(highWords, 4);
    }
    const hasChanged = v128.any_true(v128.or(leave(low, trail), leave(high, trail + 16)));
    if (isRepeat && !hasChanged) return AGREED;
  }
  v128.store(ENDS, i32x4.extend_low_i16x8_s(low));
  v128.store(ENDS + 16, i32x4.extend_high_i16x8_s(low));
  v128.store(ENDS + 32, i32x4.extend_low_i16x8_s(high));
  v128.store(ENDS + 48, i32x4.extend_high_i16x8_s(high));
  return ENDED;
}
