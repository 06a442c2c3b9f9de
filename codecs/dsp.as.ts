// DSP ADPCM in eight lanes: "low" is lanes 0 to 3, and "high" 4 to 7. A lane's history is two 16-bit samples in a word.
import { AGREED, ENDED, ENDS, emit, evenWords, frameOf, leave, oddWords, STARTS, tableOf } from "./lanes.as";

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

/** The next sample of four lanes, not yet clamped. @inline */
function predict(words: v128, scales: v128, weights: v128, history: v128): v128 {
  const residual = i32x4.add(i32x4.mul(i32x4.shr_s(words, 28), scales), i32x4.splat(1024));
  return i32x4.shr_s(i32x4.add(residual, i32x4.dot_i16x8_s(weights, history)), 11);
}

/** One pass over every lane's stretch; see `LaneKernel` in lanes.ts. */
export function pass(frames: usize, out: usize, stride: usize, isPair: bool, trail: usize, isRepeat: bool): i32 {
  const gap = frames * 14 * stride;
  let low = i16x8.narrow_i32x4_s(v128.load(STARTS), v128.load(STARTS + 16));
  let high = i16x8.narrow_i32x4_s(v128.load(STARTS + 32), v128.load(STARTS + 48));
  for (let offset: usize = 0; offset < frames * 8; offset += 8, trail += 32) {
    const lanes01 = twoFrames(0, offset);
    const lanes23 = twoFrames(2, offset);
    const lanes45 = twoFrames(4, offset);
    const lanes67 = twoFrames(6, offset);
    let lowWords = evenWords(lanes01, lanes23);
    let highWords = evenWords(lanes45, lanes67);
    const lowScales = scalesOf(lowWords);
    const highScales = scalesOf(highWords);
    const lowWeights = weightsOf(0, offset);
    const highWeights = weightsOf(4, offset);
    lowWords = i32x4.shl(lowWords, 8);
    highWords = i32x4.shl(highWords, 8);
    for (let nibble = 0; nibble < 14; nibble++, out += stride) {
      if (nibble === 6) {
        lowWords = oddWords(lanes01, lanes23);
        highWords = oddWords(lanes45, lanes67);
      }
      const lowSamples = predict(lowWords, lowScales, lowWeights, low);
      const highSamples = predict(highWords, highScales, highWeights, high);
      const samples = i16x8.narrow_i32x4_s(lowSamples, highSamples);
      emit(samples, out, gap, isPair);
      low = v128.or(i32x4.extend_low_i16x8_u(samples), i32x4.shl(low, 16));
      high = v128.or(i32x4.extend_high_i16x8_u(samples), i32x4.shl(high, 16));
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
