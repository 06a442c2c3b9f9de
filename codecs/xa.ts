import type { FrameCodec, Framing } from "../src/core/codec.ts";
import { clamp16 } from "../src/core/pcm-source.ts";
import { checkLanes, framedCodec, type Run, signedNibble } from "./framed.ts";
import { XA_FILTERS, xaShift } from "./xa-filters.ts";

const UNITS = 8;
const UNIT_SAMPLES = 28;

/** The 16 filters of EA's Saturn games, in 256ths. */
// biome-ignore format: a table
const SATURN_FILTERS: readonly number[] = [
  0, 0, 240, 0, 460, -208, 392, -220, 488, -240, 328, -208, 440, -168, 420, -188,
  432, -176, 240, -16, 416, -192, 424, -160, 288, -8, 436, -188, 224, -1, 272, -16,
];

/**
 * A sound group: 16 bytes with the headers of eight units at 4, then 28 words with one nibble of each unit. In
 * stereo the channels take the units in turn.
 */
function framing(_: unknown, lanes: number): Framing {
  checkLanes("XA", lanes, 2);
  return { frameBytes: 0x80, frameSamples: (UNITS * UNIT_SAMPLES) / lanes };
}

function decodeRun({ plane, frame, lanes, lane, from, to, out, at, stride, state }: Run, isSaturn: boolean): void {
  let latest = state[0];
  let earlier = state[1];
  for (let i = from, o = at; i < to; ) {
    const turn = Math.floor(i / UNIT_SAMPLES);
    const unit = turn * lanes + lane;
    const header = plane[frame + 4 + unit];
    const filter = isSaturn || header >> 4 < 4 ? header >> 4 : 0;
    const filters = isSaturn ? SATURN_FILTERS : XA_FILTERS;
    const latestWeight = filters[filter * 2];
    const earlierWeight = filters[filter * 2 + 1];
    const shift = 12 - xaShift(header);
    let nibble = (frame + 0x10) * 2 + (i % UNIT_SAMPLES) * UNITS + unit;
    for (const end = Math.min(to, (turn + 1) * UNIT_SAMPLES); i < end; i++, o += stride, nibble += UNITS) {
      const residual = signedNibble(plane, nibble) << shift;
      const prediction = Math.imul(latestWeight, latest) + Math.imul(earlierWeight, earlier);
      earlier = latest;
      latest = isSaturn ? clamp16(residual + (prediction >> 8)) : residual + ((prediction + 32) >> 6);
      out[o] = clamp16(latest);
    }
  }
  state[0] = latest;
  state[1] = earlier;
}

export const xa: FrameCodec = /* @__PURE__ */ framedCodec({
  name: "xa",
  description: "CD-ROM XA 4-bit ADPCM",
  framing,
  decodeRun: (run) => decodeRun(run, false),
});

/** EA's variant for the Saturn has more filters, does not round, and clamps its history. */
export const saturnXa: FrameCodec = /* @__PURE__ */ framedCodec({
  name: "xa-ea",
  description: "Electronic Arts XA 4-bit ADPCM",
  framing,
  decodeRun: (run) => decodeRun(run, true),
});
