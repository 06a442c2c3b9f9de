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
/**
 * For each half of the lanes, room for three vectors that hold for one frame. Were they variables, V8 would move the work of making them into the
 * loop over the frame's samples.
 */
const LOW: usize = 0xc0;
const HIGH: usize = 0x100;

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

/** Works out four lanes' scales and weights from their headers, and gives the nibbles that follow those. @inline */
function startFrame(headers: v128, half: usize): v128 {
  const filters = i32x4.shr_u(headers, 4);
  const highBytes = i32x4.shl(lookUp(SCALES_HIGH_BYTE, headers, headers), 8);
  v128.store(half, v128.or(lookUp(SCALES_LOW_BYTE, headers, headers), highBytes));
  v128.store(half + 0x10, lookUp(LATEST_WEIGHTS, filters, headers));
  v128.store(half + 0x20, lookUp(NEGATED_EARLIER_WEIGHTS, filters, headers));
  return i32x4.shr_u(headers, 16);
}

/** The next sample of four lanes. The weights are in 64ths. @inline */
function predict(words: v128, half: usize, latest: v128, earlier: v128): v128 {
  const residual = i32x4.mul(i32x4.shr_s(i32x4.shl(words, 28), 28), v128.load(half));
  const prediction = i32x4.sub(i32x4.mul(v128.load(half + 0x10), latest), i32x4.mul(v128.load(half + 0x20), earlier));
  return i32x4.add(residual, i32x4.shr_s(prediction, 6));
}

/** @inline */
function storeHistories(at: usize, latest: v128, earlier: v128): void {
  v128.store(at, i32x4.shuffle(latest, earlier, 0, 4, 1, 5));
  v128.store(at + 16, i32x4.shuffle(latest, earlier, 2, 6, 3, 7));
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
  let low1 = evenWords(v128.load(STARTS), v128.load(STARTS + 16));
  let low2 = oddWords(v128.load(STARTS), v128.load(STARTS + 16));
  let high1 = evenWords(v128.load(STARTS + 32), v128.load(STARTS + 48));
  let high2 = oddWords(v128.load(STARTS + 32), v128.load(STARTS + 48));
  let magnitudes = v128.or(v128.or(i32x4.abs(low1), i32x4.abs(low2)), v128.or(i32x4.abs(high1), i32x4.abs(high2)));
  for (let offset: usize = 0; offset < frames * 16; offset += 16, trail += 64) {
    let lowWords = startFrame(wordsOf(0, offset), LOW);
    let highWords = startFrame(wordsOf(4, offset), HIGH);
    for (let nibble: usize = 4; nibble < 32; nibble++, out += stride) {
      if ((nibble & 7) === 0) {
        lowWords = wordsOf(0, offset + nibble / 2);
        highWords = wordsOf(4, offset + nibble / 2);
      }
      const low = predict(lowWords, LOW, low1, low2);
      const high = predict(highWords, HIGH, high1, high2);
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
