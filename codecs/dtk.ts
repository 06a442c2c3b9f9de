import type { FrameCodec } from "../src/core/codec.ts";
import { clamp16 } from "../src/core/pcm-source.ts";
import { checkLanes, framedCodec, type Run, signedNibble } from "./framed.ts";
import { XA_FILTERS } from "./xa-filters.ts";

/** History has six bits of fraction. */
const FULL_SCALE = 0x8000 << 6;

/** The GameCube drive's own streams: a header a channel, both again, then 28 bytes with the left nibble low. */
export const dtk: FrameCodec = /* @__PURE__ */ framedCodec({
  name: "dtk",
  description: "Nintendo DTK 4-bit ADPCM",
  framing(_, lanes) {
    checkLanes("DTK", lanes, 2);
    return { frameBytes: 0x20, frameSamples: 28 };
  },
  decodeRun,
});

function decodeRun({ plane, frame, lane, from, to, out, at, stride, state }: Run): void {
  const header = plane[frame + lane];
  const filter = header >> 4 < 4 ? header >> 4 : 0;
  const latestWeight = XA_FILTERS[filter * 2];
  const earlierWeight = XA_FILTERS[filter * 2 + 1];
  let latest = state[0];
  let earlier = state[1];
  for (let i = from, o = at; i < to; i++, o += stride) {
    const residual = (signedNibble(plane, (frame + 4 + i) * 2 + lane) << 12) >> (header & 15);
    const prediction = (latestWeight * latest + earlierWeight * earlier + 32) >> 6;
    earlier = latest;
    latest = (residual << 6) + Math.max(-FULL_SCALE, Math.min(FULL_SCALE - 1, prediction));
    out[o] = clamp16(latest >> 6);
  }
  state[0] = latest;
  state[1] = earlier;
}
