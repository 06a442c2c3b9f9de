import type { FrameCodec } from "../src/core/codec.ts";
import { clamp16 } from "../src/core/pcm-source.ts";
import { checkLanes, framedCodec, type Run, signedNibble } from "./framed.ts";

/** In 256ths. Filter `n` has the weights at `n` and `n + 4`; only damaged data goes past the fourth. */
const WEIGHTS: readonly number[] = [0, 240, 460, 392, 0, 0, -208, -220, 0, 1, 3, 4, 7, 8, 10, 11, 0, -1, -3, -4];

/** EA-XA version 1. A frame is all nibbles, the high one first: a filter, a shift and 28 samples, channels in turn. */
export const eaXa: FrameCodec = /* @__PURE__ */ framedCodec({
  name: "ea-xa",
  description: "Electronic Arts EA-XA 4-bit ADPCM v1",
  framing(_, lanes) {
    checkLanes("EA-XA", lanes, 2);
    return { frameBytes: 15 * lanes, frameSamples: 28, fillByte: 0xff };
  },
  decodeRun,
});

function decodeRun({ plane, frame, lanes, lane, from, to, out, at, stride, state }: Run): void {
  const start = frame * 2 + lane;
  const filter = signedNibble(plane, start ^ 1) & 15;
  const shift = 20 - (signedNibble(plane, (start + lanes) ^ 1) & 15);
  let latest = state[0];
  let earlier = state[1];
  for (let i = from, o = at; i < to; i++, o += stride) {
    const residual = signedNibble(plane, (start + (i + 2) * lanes) ^ 1) << shift;
    const prediction = WEIGHTS[filter] * latest + WEIGHTS[filter + 4] * earlier;
    earlier = latest;
    latest = clamp16((residual + prediction + 128) >> 8);
    out[o] = latest;
  }
  state[0] = latest;
  state[1] = earlier;
}
