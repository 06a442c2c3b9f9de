/** Eight stored words as samples. @inline */
function samplesAt(at: usize, isBig: bool, flip: i16): v128 {
  const words = v128.load(at);
  return v128.xor(isBig ? v128.or(i16x8.shl(words, 8), i16x8.shr_u(words, 8)) : words, i16x8.splat(flip));
}

/** Converts a plane of `bytes` bytes at address 0 into samples at `out`. It may run 15 bytes over. */
export function convertOne(bytes: usize, out: usize, isBig: bool, flip: i16): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(out + at, samplesAt(at, isBig, flip));
}

/** The same for two planes of one channel each, end to end. It may run 30 bytes over. */
export function convertTwo(bytes: usize, out: usize, isBig: bool, flip: i16): void {
  for (let at: usize = 0; at < bytes; at += 16, out += 32) {
    const left = samplesAt(at, isBig, flip);
    const right = samplesAt(bytes + at, isBig, flip);
    v128.store(out, i16x8.shuffle(left, right, 0, 8, 1, 9, 2, 10, 3, 11));
    v128.store(out + 16, i16x8.shuffle(left, right, 4, 12, 5, 13, 6, 14, 7, 15));
  }
}
