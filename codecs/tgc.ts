import type { FrameCodec } from "../src/core/codec.ts";
import { clamp16 } from "../src/core/pcm-source.ts";
import { headerlessCodec } from "./headerless.ts";

/** The change to an 8-bit sample: a row for each step, a column for each size of nibble. */
// biome-ignore format: a table
const SLOPES: readonly number[] = [
  0,  1,  2,  4,  6,  8,  12,  16,
  1,  3,  5,  9, 13, 17,  25,  33,
  2,  5,  8, 14, 20, 26,  38,  50,
  3,  7, 11, 19, 27, 35,  41,  67,
  4,  9, 14, 24, 34, 44,  64,  84,
  5, 11, 17, 29, 41, 53,  77, 111,
  6, 13, 20, 34, 48, 62,  90, 118,
  7, 15, 23, 39, 55, 71, 103, 125,
];
const STEP_CHANGES: readonly number[] = [-1, -1, 0, 0, 2, 2, 3, 4];

/** The Tiger Game.com's ADPCM, whose nibbles have the sign in their lowest bit. */
export const tgc: FrameCodec = /* @__PURE__ */ headerlessCodec({
  name: "tgc",
  description: "Tiger Game.com 4-bit ADPCM",
  codes: "low nibble first",
  expand(nibble, state) {
    const slope = SLOPES[state[1] * 8 + (nibble >> 1)] << 8;
    state[0] = clamp16(state[0] + (nibble & 1 ? -slope : slope));
    state[1] = Math.max(0, Math.min(7, state[1] + STEP_CHANGES[nibble >> 1]));
    return state[0];
  },
});
