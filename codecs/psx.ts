import type { FrameCodec, Framing } from "../src/core/codec.ts";
import { clamp16 } from "../src/core/pcm-source.ts";
import { checkLanes, type DecodeRun, FramedDecoder, type Run, signedNibble } from "./framed.ts";
import { LaneDecoder } from "./lanes.ts";
import { WASM_BASE64 } from "./psx.generated.ts";
import { XA_FILTERS, xaShift } from "./xa-filters.ts";

/** A frame with this flag, or a greater one, is silence. */
export const PSX_SILENT_FLAG = 7;

/** A byte of filter and shift, a byte of flags, and 28 nibbles, the low one first. */
export function psxFraming(_: unknown, lanes: number): Framing {
  checkLanes("PS-ADPCM", lanes, 1);
  return { frameBytes: 16, frameSamples: 28 };
}

/** The prediction is made in 32-bit floats, as Sony's tools make it, from history that is not clamped. */
function decodeRun({ plane, frame, from, to, out, at, stride, state }: Run, heedsFlags: boolean): void {
  const filter = plane[frame] >> 4 > 4 ? 0 : plane[frame] >> 4;
  const latestWeight = XA_FILTERS[filter * 2] * 4;
  const earlierWeight = XA_FILTERS[filter * 2 + 1] * 4;
  const shift = 20 - xaShift(plane[frame]);
  const isSilent = heedsFlags && plane[frame + 1] >= PSX_SILENT_FLAG;
  let latest = state[0];
  let earlier = state[1];
  for (let i = from, o = at; i < to; i++, o += stride) {
    const prediction = Math.fround(Math.fround(latestWeight * latest) + Math.fround(earlierWeight * earlier)) | 0;
    earlier = latest;
    latest = isSilent ? 0 : ((signedNibble(plane, frame * 2 + 4 + i) << shift) + prediction) >> 8;
    out[o] = clamp16(latest);
  }
  state[0] = latest;
  state[1] = earlier;
}

/** The rows that psx.as.ts looks up. */
function kernelTable(heedsFlags: boolean): Int16Array {
  const table = new Uint8Array(0x50);
  for (let nibble = 0; nibble < 16; nibble++) {
    const scale = 1 << (12 - xaShift(nibble));
    table[0x00 + nibble] = XA_FILTERS[nibble * 2] ?? 0;
    table[0x10 + nibble] = -(XA_FILTERS[nibble * 2 + 1] ?? 0);
    table[0x20 + nibble] = scale & 0xff;
    table[0x30 + nibble] = scale >> 8;
  }
  table[0x40] = heedsFlags ? PSX_SILENT_FLAG - 1 : 0xff;
  return new Int16Array(table.buffer);
}

function psxCodec(name: string, description: string, heedsFlags: boolean): FrameCodec {
  const decode: DecodeRun = (run) => decodeRun(run, heedsFlags);
  let table: Int16Array | undefined;
  return {
    name,
    description,
    framing: psxFraming,
    createDecoder(stream, { channelsPerPlane }) {
      const framing = psxFraming(stream, channelsPerPlane);
      table ??= kernelTable(heedsFlags);
      const tables = new Array<Int16Array>(stream.channels).fill(table);
      return new LaneDecoder(new FramedDecoder(stream.channels, framing, decode), {
        ...framing,
        wasm: WASM_BASE64,
        tables,
      });
    },
  };
}

export const psx: FrameCodec = /* @__PURE__ */ psxCodec("psx", "Playstation 4-bit ADPCM", true);
/** For games that keep something else in the byte of flags. */
export const psxBadFlags: FrameCodec = /* @__PURE__ */ psxCodec(
  "psx-bad-flags",
  "Playstation 4-bit ADPCM (bad flags)",
  false,
);
