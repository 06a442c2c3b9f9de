/** Four samples times four gains, rounded towards zero as a conversion to an integer would. @inline */
function scaled(samples: v128, gains: v128): v128 {
  // Adding 1.5 times 2^23 leaves a small whole number in the low bits, and is quicker than a saturating conversion.
  const whole = f32x4.trunc(f32x4.mul(f32x4.convert_i32x4_s(samples), gains));
  return i32x4.sub(f32x4.add(whole, f32x4.splat(12582912)), i32x4.splat(0x4b400000));
}

/** Fades `bytes` bytes of mono or stereo at address 0, with `left` of the fade's `length` samples to go. */
export function fade(bytes: usize, isStereo: bool, left: i32, length: f32): void {
  const step = i32x4.splat(isStereo ? 2 : 4);
  let lefts = i32x4.sub(i32x4.splat(left), isStereo ? i32x4(0, 0, 1, 1) : i32x4(0, 1, 2, 3));
  for (let at: usize = 0; at < bytes; at += 8) {
    const gains = f32x4.div(f32x4.convert_i32x4_s(i32x4.max_s(lefts, i32x4.splat(0))), f32x4.splat(length));
    const samples = scaled(v128.load_ext<i16>(at), gains);
    v128.store_lane<i64>(at, i16x8.narrow_i32x4_s(samples, samples), 0);
    lefts = i32x4.sub(lefts, step);
  }
}
