import type { FrameCodec } from "../src/core/codec.ts";
import { checkLanes, framedCodec, type Run, signedNibble } from "./framed.ts";

/** Argonaut's ADPCM: a byte of shift and order, then 32 nibbles, the high one first. Samples wrap round. */
export const asf: FrameCodec = /* @__PURE__ */ framedCodec({
  name: "asf",
  description: "Argonaut ASF 4-bit ADPCM",
  framing(_, lanes) {
    checkLanes("ASF", lanes, 1);
    return { frameBytes: 0x11, frameSamples: 32 };
  },
  decodeRun,
});

function decodeRun({ plane, frame, from, to, out, at, stride, state }: Run): void {
  const shift = plane[frame] >> 4;
  const followsSlope = (plane[frame] & 4) !== 0;
  let latest = state[0];
  let earlier = state[1];
  for (let i = from, o = at; i < to; i++, o += stride) {
    const prediction = followsSlope ? latest * 2 - earlier : latest;
    earlier = latest;
    latest = (prediction + (signedNibble(plane, (frame * 2 + 2 + i) ^ 1) << shift)) & 0xffff;
    out[o] = latest;
  }
  state[0] = latest;
  state[1] = earlier;
}
