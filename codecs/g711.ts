import type { FrameCodec } from "../src/core/codec.ts";
import { byteCodec } from "./pcm.ts";

// The telephone's two laws, ITU-T G.711: a sign, three bits of exponent and four of mantissa.

const MU_BIAS = 0x84;

export const muLaw: FrameCodec = /* @__PURE__ */ byteCodec("mu-law", "8-bit u-Law", (stored) => {
  const byte = stored ^ 0xff;
  const size = ((((byte & 15) << 3) + MU_BIAS) << ((byte >> 4) & 7)) - MU_BIAS;
  return byte & 0x80 ? -size : size;
});

export const aLaw: FrameCodec = /* @__PURE__ */ byteCodec("a-law", "8-bit a-Law", (stored) => {
  const byte = stored ^ 0x55;
  const exponent = (byte >> 4) & 7;
  const mantissa = ((byte & 15) << 4) + 8;
  const size = exponent === 0 ? mantissa : (0x100 + mantissa) << (exponent - 1);
  return byte & 0x80 ? size : -size;
});
