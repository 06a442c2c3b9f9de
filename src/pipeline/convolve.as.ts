// The filter of convolve.ts, eight taps at a time, on one channel.

const WEIGHTS: usize = 0x400;

/** Turns every `channels`th 16-bit sample into a float. */
export function widen(input: usize, channels: i32, count: i32, floats: usize): void {
  for (let n = 0; n < count; n++) store<f32>(floats + n * 4, f32(load<i16>(input + n * channels * 2)));
}

/** @inline */
function dot(weights: usize, floats: usize, bytes: usize): f64 {
  let low = f32x4.splat(0);
  let high = f32x4.splat(0);
  for (let at: usize = 0; at < bytes; at += 32) {
    low = f32x4.add(low, f32x4.mul(v128.load(weights + at), v128.load(floats + at)));
    high = f32x4.add(high, f32x4.mul(v128.load(weights + at, 16), v128.load(floats + at, 16)));
  }
  const four = f32x4.add(low, high);
  const two = f32x4.add(four, f32x4.shuffle(four, four, 2, 3, 2, 3));
  return f64(f32x4.extract_lane(two, 0) + f32x4.extract_lane(two, 1));
}

export function convolve(
  floats: usize,
  taps: i32,
  phases: f64,
  rest: f64,
  step: f64,
  parts: f64,
  out: usize,
  channels: i32,
  count: i32,
): void {
  const bytes = usize(taps * 4);
  const wholeStep = floor(step / parts);
  const restStep = step - wholeStep * parts;
  const phasesInPart = phases / parts;
  for (let n = 0; n < count; n++) {
    const phase = rest * phasesInPart;
    const row = floor(phase);
    const weights = WEIGHTS + usize(i32(row)) * bytes;
    let sum = dot(weights, floats, bytes);
    if (phase > row) sum += (phase - row) * (dot(weights + bytes, floats, bytes) - sum);
    store<i16>(out + n * channels * 2, max(-32768, min(32767, i32(floor(sum + 0.5)))));
    rest += restStep;
    const carries = rest >= parts;
    rest -= select(parts, 0, carries);
    floats += (i32(wholeStep) + i32(carries)) * 4;
  }
}
