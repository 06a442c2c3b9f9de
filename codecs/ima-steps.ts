/** The quantiser step sizes of the IMA standard. */
// biome-ignore format: a table
export const IMA_STEPS: readonly number[] = [
  7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66, 73, 80, 88, 97, 107,
  118, 130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449, 494, 544, 598, 658, 724, 796, 876, 963,
  1060, 1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272, 2499, 2749, 3024, 3327, 3660, 4026, 4428, 4871, 5358, 5894,
  6484, 7132, 7845, 8630, 9493, 10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794,
  32767,
];

export function clampStepIndex(index: number): number {
  return Math.max(0, Math.min(IMA_STEPS.length - 1, index));
}

/** The step index after a nibble: small magnitudes lower it by one, large ones raise it by 2 to 8. */
export function nextStepIndex(index: number, nibble: number): number {
  return clampStepIndex(index + (nibble & 4 ? ((nibble & 3) + 1) * 2 : -1));
}

/** The change that a nibble makes to the sample, at a step size. IMA's relatives differ in how they round it. */
export type ImaDelta = (step: number, nibble: number) => number;

/** The standard's own rounding: each bit's share of the step is rounded down by itself. */
export function standardDelta(step: number, nibble: number): number {
  const size = (step >> 3) + (nibble & 1 ? step >> 2 : 0) + (nibble & 2 ? step >> 1 : 0) + (nibble & 4 ? step : 0);
  return nibble & 8 ? -size : size;
}

const tables: Map<ImaDelta, Int32Array> = /* @__PURE__ */ new Map();

/**
 * One look-up a nibble. Entry `index * 16 + nibble` has the change to the sample above bit 11, and the next
 * `index * 16` below it.
 */
export function imaTransitions(delta: ImaDelta): Int32Array {
  let table = tables.get(delta);
  if (!table) {
    table = new Int32Array(IMA_STEPS.length * 16);
    for (let at = 0; at < table.length; at++) {
      table[at] = (delta(IMA_STEPS[at >> 4], at & 15) << 11) | (nextStepIndex(at >> 4, at & 15) << 4);
    }
    tables.set(delta, table);
  }
  return table;
}
