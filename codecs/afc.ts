import type { FrameCodec } from "../src/core/codec.ts";
import { clamp16 } from "../src/core/pcm-source.ts";
import { checkLanes, framedCodec, type Run, signedNibble } from "./framed.ts";

/** The weights of the latest and the earlier sample in each of the 16 predictors, in 2048ths. */
const LATEST = [0, 2048, 0, 1024, 4096, 3584, 3072, 4608, 4200, 4800, 5120, 2048, 1024, -1024, -1024, -2048];
const EARLIER = [0, 0, 2048, 1024, -2048, -1536, -1024, -2560, -2248, -2300, -3072, -2048, -1024, 1024, 0, 0];

/** The ADPCM of Nintendo's own GameCube games: a byte of scale and fixed predictor, then 16 nibbles, the high first. */
export const afc: FrameCodec = /* @__PURE__ */ framedCodec({
  name: "afc",
  description: "Nintendo AFC 4-bit ADPCM",
  framing(_, lanes) {
    checkLanes("AFC", lanes, 1);
    return { frameBytes: 9, frameSamples: 16 };
  },
  decodeRun,
});

function decodeRun({ plane, frame, from, to, out, at, stride, state }: Run): void {
  const shift = (plane[frame] >> 4) + 11;
  const latestWeight = LATEST[plane[frame] & 0xf];
  const earlierWeight = EARLIER[plane[frame] & 0xf];
  let latest = state[0];
  let earlier = state[1];
  for (let i = from, o = at; i < to; i++, o += stride) {
    const prediction = latestWeight * latest + earlierWeight * earlier;
    earlier = latest;
    latest = clamp16(((signedNibble(plane, (frame * 2 + 2 + i) ^ 1) << shift) + prediction) >> 11);
    out[o] = latest;
  }
  state[0] = latest;
  state[1] = earlier;
}
