// What the eight-lane ADPCM kernels share. lanes.ts explains the method, and lays out the memory.

/** Each lane's history as two 32-bit samples, the latest first: before its stretch, and after it. */
export const STARTS: usize = 0x00;
export const ENDS: usize = 0x40;
/** For each lane, the address of its first frame, and that of its channel's table. */
const INPUTS: usize = 0x80;
const TABLES: usize = 0xa0;

/** How a pass ends. */
export const AGREED: i32 = 0;
export const ENDED: i32 = 1;
export const OUT_OF_RANGE: i32 = 2;

/** @inline */
export function frameOf(lane: usize, offset: usize): usize {
  return load<usize>(lane * 4, INPUTS) + offset;
}

/** @inline */
export function tableOf(lane: usize): usize {
  return load<usize>(lane * 4, TABLES);
}

/** The first 32-bit words of four pairs. @inline */
export function evenWords(a: v128, b: v128): v128 {
  return i32x4.shuffle(a, b, 0, 2, 4, 6);
}

/** @inline */
export function oddWords(a: v128, b: v128): v128 {
  return i32x4.shuffle(a, b, 1, 3, 5, 7);
}

/** Stores and returns a sample of each lane: four stretches of two channels, or eight of one, `gap` apart. @inline */
export function emit(samples: v128, at: usize, gap: usize, isPair: bool): v128 {
  if (isPair) {
    v128.store_lane<i32>(at, samples, 0);
    v128.store_lane<i32>(at + gap, samples, 1);
    v128.store_lane<i32>(at + gap * 2, samples, 2);
    v128.store_lane<i32>(at + gap * 3, samples, 3);
  } else {
    v128.store_lane<i16>(at, samples, 0);
    v128.store_lane<i16>(at + gap, samples, 1);
    v128.store_lane<i16>(at + gap * 2, samples, 2);
    v128.store_lane<i16>(at + gap * 3, samples, 3);
    at += gap * 4;
    v128.store_lane<i16>(at, samples, 4);
    v128.store_lane<i16>(at + gap, samples, 5);
    v128.store_lane<i16>(at + gap * 2, samples, 6);
    v128.store_lane<i16>(at + gap * 3, samples, 7);
  }
  return samples;
}

/** Leaves `history` in the trail, and gives the bits in which it differs from what the pass before left. @inline */
export function leave(history: v128, trail: usize): v128 {
  const difference = v128.xor(history, v128.load(trail));
  v128.store(trail, history);
  return difference;
}
