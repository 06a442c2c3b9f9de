import type { FrameCodec } from "../src/core/codec.ts";
import { headerlessCodec } from "./headerless.ts";

// Codecs whose every byte is a change to the sample. Neither clamps: samples wrap round.

/** The 3DO's: a byte is the root of half the change, and an even one starts again from zero. */
export const sdx2: FrameCodec = /* @__PURE__ */ headerlessCodec({
  name: "sdx2",
  description: "Squareroot-delta-exact (SDX2) 8-bit DPCM",
  codes: "bytes",
  expand(byte, state) {
    const root = (byte << 24) >> 24;
    state[0] = (byte & 1 ? state[0] : 0) + root * Math.abs(root) * 2;
    return state[0];
  },
});

/** Konami's: a small float, with a sign, four bits of mantissa and three of exponent, of which 7 is denormal. */
export const kcejDpcm: FrameCodec = /* @__PURE__ */ headerlessCodec({
  name: "kcej-dpcm",
  description: "Konami 8-bit DPCM",
  codes: "bytes",
  expand(byte, state) {
    const exponent = byte & 7;
    const size = exponent === 7 ? (byte & 0x78) << 1 : (0x80 | (byte & 0x78)) << (7 - exponent);
    state[0] += byte & 0x80 ? -size : size;
    return state[0];
  },
});
