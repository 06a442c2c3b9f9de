// PS-ADPCM in eight lanes: "low" is lanes 0 to 3, and "high" 4 to 7. History is not clamped, so it takes 32 bits.
import {
  AGREED,
  ENDED,
  ENDS,
  emit,
  evenWords,
  frameOf,
  leave,
  OUT_OF_RANGE,
  oddWords,
  STARTS,
  tableOf,
} from "./lanes.as";

/** Rows of the table that psx.ts makes, each looked up by a nibble of the header. All channels have the same. */
const LATEST_WEIGHTS: usize = 0x00;
const NEGATED_EARLIER_WEIGHTS: usize = 0x10;
const SCALES_LOW_BYTE: usize = 0x20;
const SCALES_HIGH_BYTE: usize = 0x30;
const LAST_AUDIBLE_FLAG: usize = 0x40;

/** The same 32-bit word of four lanes' frames. @inline */
function wordsOf(lane: usize, offset: usize): v128 {
  let words = v128.load_zero<i32>(frameOf(lane, offset));
  words = v128.load_lane<i32>(frameOf(lane + 1, offset), words, 1);
  words = v128.load_lane<i32>(frameOf(lane + 2, offset), words, 2);
  return v128.load_lane<i32>(frameOf(lane + 3, offset), words, 3);
}

/** A row's byte for the low nibble of each lane, or 0 where the frame's flag makes it silent. @inline */
function lookUp(row: usize, nibbles: v128, headers: v128): v128 {
  const flags = v128.and(i32x4.shr_u(headers, 8), i32x4.splat(0xff));
  const isAudible = i32x4.le_s(flags, i32x4.splat(load<u8>(tableOf(0) + LAST_AUDIBLE_FLAG)));
  const bytes = i8x16.swizzle(v128.load(tableOf(0) + row), v128.and(nibbles, i32x4.splat(15)));
  return v128.and(bytes, v128.and(isAudible, i32x4.splat(0xff)));
}

/** @inline */
function scalesOf(headers: v128): v128 {
  return v128.or(lookUp(SCALES_LOW_BYTE, headers, headers), i32x4.shl(lookUp(SCALES_HIGH_BYTE, headers, headers), 8));
}

/** @inline */
function weightsOf(row: usize, headers: v128): v128 {
  return lookUp(row, i32x4.shr_u(headers, 4), headers);
}

/** The next sample of four lanes. The weights are in 64ths. @inline */
function predict(words: v128, scales: v128, weights1: v128, latest: v128, weights2: v128, earlier: v128): v128 {
  const residual = i32x4.mul(i32x4.shr_s(i32x4.shl(words, 28), 28), scales);
  const prediction = i32x4.sub(i32x4.mul(weights1, latest), i32x4.mul(weights2, earlier));
  return i32x4.add(residual, i32x4.shr_s(prediction, 6));
}

/** @inline */
function storeHistories(at: usize, latest: v128, earlier: v128): void {
  v128.store(at, i32x4.shuffle(latest, earlier, 0, 4, 1, 5));
  v128.store(at + 16, i32x4.shuffle(latest, earlier, 2, 6, 3, 7));
}

/** One pass over every lane's stretch; see `LaneKernel` in lanes.ts. */
export function pass(frames: usize, out: usize, stride: usize, isPair: bool, trail: usize, isRepeat: bool): i32 {
  const gap = frames * 28 * stride;
  let low1 = evenWords(v128.load(STARTS), v128.load(STARTS + 16));
  let low2 = oddWords(v128.load(STARTS), v128.load(STARTS + 16));
  let high1 = evenWords(v128.load(STARTS + 32), v128.load(STARTS + 48));
  let high2 = oddWords(v128.load(STARTS + 32), v128.load(STARTS + 48));
  let magnitudes = v128.or(v128.or(i32x4.abs(low1), i32x4.abs(low2)), v128.or(i32x4.abs(high1), i32x4.abs(high2)));
  for (let offset: usize = 0; offset < frames * 16; offset += 16, trail += 64) {
    let lowWords = wordsOf(0, offset);
    let highWords = wordsOf(4, offset);
    const lowScales = scalesOf(lowWords);
    const highScales = scalesOf(highWords);
    const lowWeights1 = weightsOf(LATEST_WEIGHTS, lowWords);
    const highWeights1 = weightsOf(LATEST_WEIGHTS, highWords);
    const lowWeights2 = weightsOf(NEGATED_EARLIER_WEIGHTS, lowWords);
    const highWeights2 = weightsOf(NEGATED_EARLIER_WEIGHTS, highWords);
    lowWords = i32x4.shr_u(lowWords, 16);
    highWords = i32x4.shr_u(highWords, 16);
    for (let nibble: usize = 4; nibble < 32; nibble++, out += stride) {
      if (nibble % 8 === 0) {
        lowWords = wordsOf(0, offset + nibble / 2);
        highWords = wordsOf(4, offset + nibble / 2);
      }
      const low = predict(lowWords, lowScales, lowWeights1, low1, lowWeights2, low2);
      const high = predict(highWords, highScales, highWeights1, high1, highWeights2, high2);
      emit(i16x8.narrow_i32x4_s(low, high), out, gap, isPair);
      magnitudes = v128.or(magnitudes, v128.or(i32x4.abs(low), i32x4.abs(high)));
      low2 = low1;
      low1 = low;
      high2 = high1;
      high1 = high;
      lowWords = i32x4.shr_u(lowWords, 4);
      highWords = i32x4.shr_u(highWords, 4);
    }
    // Up to twice full scale, the reference's floats round nothing, and so equal these integers.
    if (v128.any_true(i32x4.shr_u(magnitudes, 16))) return OUT_OF_RANGE;
    const lowChanges = v128.or(leave(low1, trail), leave(low2, trail + 16));
    const highChanges = v128.or(leave(high1, trail + 32), leave(high2, trail + 48));
    if (isRepeat && !v128.any_true(v128.or(lowChanges, highChanges))) return AGREED;
  }
  storeHistories(ENDS, low1, low2);
  storeHistories(ENDS + 32, high1, high2);
  return ENDED;
}
