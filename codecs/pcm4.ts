import type { FrameCodec } from "../src/core/codec.ts";
import { headerlessCodec } from "./headerless.ts";

/** Each nibble is doubled into a byte, so that the greatest reaches full scale. */
function pcm4Codec(name: string, isUnsigned: boolean, isHighFirst: boolean): FrameCodec {
  return headerlessCodec({
    name,
    description: isUnsigned ? "4-bit unsigned PCM" : "4-bit signed PCM",
    codes: isHighFirst ? "high nibble first" : "low nibble first",
    isStateless: true,
    expand: (nibble) => nibble * 0x1100 - (isUnsigned ? 0x8000 : 0),
  });
}

export const pcm4: FrameCodec = /* @__PURE__ */ pcm4Codec("pcm4", false, false);
export const pcm4High: FrameCodec = /* @__PURE__ */ pcm4Codec("pcm4-high-first", false, true);
export const pcm4Unsigned: FrameCodec = /* @__PURE__ */ pcm4Codec("pcm4-unsigned", true, false);
export const pcm4UnsignedHigh: FrameCodec = /* @__PURE__ */ pcm4Codec("pcm4-unsigned-high-first", true, true);
