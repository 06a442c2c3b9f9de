// DSP ADPCM in eight lanes. Sums take 32 bits, so they are made in two halves: 0 is lanes 0 to 3, and 1 is 4 to 7.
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

/** A half's histories, each two 16-bit samples in a word, from the last two samples of all lanes. @inline */
function historyOf(half: i32, latest: v128, earlier: v128): v128 {
  return half === 0
    ? i16x8.shuffle(latest, earlier, 0, 8, 1, 9, 2, 10, 3, 11)
    : i16x8.shuffle(latest, earlier, 4, 12, 5, 13, 6, 14, 7, 15);
}

/** A half's samples for one of the eight nibbles in its words, not yet clamped. @inline */
function predict(nibble: i32, words: v128, scales: v128, weights: v128, history: v128): v128 {
  const residual = i32x4.mul(i32x4.shr_s(i32x4.shl(words, nibble * 4), 28), scales);
  return i32x4.shr_s(i32x4.add(i32x4.add(residual, i32x4.splat(1024)), i32x4.dot_i16x8_s(weights, history)), 11);
}

/** The next sample of all lanes, from each half's words (x), scales (s) and weights (w). @inline */
function next(n: i32, latest: v128, earlier: v128, x0: v128, x1: v128, s0: v128, s1: v128, w0: v128, w1: v128): v128 {
  const first = predict(n, x0, s0, w0, historyOf(0, latest, earlier));
  return i16x8.narrow_i32x4_s(first, predict(n, x1, s1, w1, historyOf(1, latest, earlier)));
}

/** @inline */
function storeHistories(at: usize, histories: v128): void {
  v128.store(at, i32x4.extend_low_i16x8_s(histories));
  v128.store(at + 16, i32x4.extend_high_i16x8_s(histories));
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
  const starts0 = i16x8.narrow_i32x4_s(v128.load(STARTS), v128.load(STARTS + 16));
  const starts1 = i16x8.narrow_i32x4_s(v128.load(STARTS + 32), v128.load(STARTS + 48));
  // The last samples with an odd and an even number.
  let odd = i16x8.shuffle(starts0, starts1, 0, 2, 4, 6, 8, 10, 12, 14);
  let even = i16x8.shuffle(starts0, starts1, 1, 3, 5, 7, 9, 11, 13, 15);
  for (let offset: usize = 0; offset < frames * 8; offset += 8, out += 14 * stride, trail += 32) {
    const lanes01 = twoFrames(0, offset);
    const lanes23 = twoFrames(2, offset);
    const lanes45 = twoFrames(4, offset);
    const lanes67 = twoFrames(6, offset);
    let x0 = evenWords(lanes01, lanes23);
    let x1 = evenWords(lanes45, lanes67);
    const s0 = scalesOf(x0);
    const s1 = scalesOf(x1);
    const w0 = weightsOf(0, offset);
    const w1 = weightsOf(4, offset);
    // Written out, this runs up to a third faster than a loop does. Nibbles 0 and 1 are the header.
    even = emit(next(2, odd, even, x0, x1, s0, s1, w0, w1), out, gap, isPair);
    odd = emit(next(3, even, odd, x0, x1, s0, s1, w0, w1), out + stride, gap, isPair);
    even = emit(next(4, odd, even, x0, x1, s0, s1, w0, w1), out + 2 * stride, gap, isPair);
    odd = emit(next(5, even, odd, x0, x1, s0, s1, w0, w1), out + 3 * stride, gap, isPair);
    even = emit(next(6, odd, even, x0, x1, s0, s1, w0, w1), out + 4 * stride, gap, isPair);
    odd = emit(next(7, even, odd, x0, x1, s0, s1, w0, w1), out + 5 * stride, gap, isPair);
    x0 = oddWords(lanes01, lanes23);
    x1 = oddWords(lanes45, lanes67);
    even = emit(next(0, odd, even, x0, x1, s0, s1, w0, w1), out + 6 * stride, gap, isPair);
    odd = emit(next(1, even, odd, x0, x1, s0, s1, w0, w1), out + 7 * stride, gap, isPair);
    even = emit(next(2, odd, even, x0, x1, s0, s1, w0, w1), out + 8 * stride, gap, isPair);
    odd = emit(next(3, even, odd, x0, x1, s0, s1, w0, w1), out + 9 * stride, gap, isPair);
    even = emit(next(4, odd, even, x0, x1, s0, s1, w0, w1), out + 10 * stride, gap, isPair);
    odd = emit(next(5, even, odd, x0, x1, s0, s1, w0, w1), out + 11 * stride, gap, isPair);
    even = emit(next(6, odd, even, x0, x1, s0, s1, w0, w1), out + 12 * stride, gap, isPair);
    odd = emit(next(7, even, odd, x0, x1, s0, s1, w0, w1), out + 13 * stride, gap, isPair);
    const hasChanged = v128.any_true(v128.or(leave(odd, trail), leave(even, trail + 16)));
    if (isRepeat && !hasChanged) return AGREED;
  }
  storeHistories(ENDS, historyOf(0, odd, even));
  storeHistories(ENDS + 32, historyOf(1, odd, even));
  return ENDED;
}
