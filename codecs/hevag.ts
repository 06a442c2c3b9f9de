import type { FrameCodec } from "../src/core/codec.ts";
import { clamp16 } from "../src/core/pcm-source.ts";
import { FramedDecoder, type Run, signedNibble, truncate32 } from "./framed.ts";
import { PSX_SILENT_FLAG, psxFraming } from "./psx.ts";

const FILTERS = 128;

/** The PS Vita's successor to PS-ADPCM: the same frames, with 128 filters over four samples of history. */
export const hevag: FrameCodec = {
  name: "hevag",
  description: "Sony HE-VAG 4-bit ADPCM",
  framing: psxFraming,
  async createDecoder(stream, { channelsPerPlane }) {
    const { HEVAG_FILTERS } = await import("./hevag-filters.ts");
    // vgmstream has them to eight digits, which moves five of them by the last bit of a float.
    const weights = Float32Array.from(HEVAG_FILTERS, (weight) => Number((weight / 8192).toPrecision(8)));
    return new FramedDecoder(stream.channels, psxFraming(stream, channelsPerPlane), (run) => decodeRun(run, weights));
  },
};

function decodeRun({ plane, frame, from, to, out, at, stride, state }: Run, weights: Float32Array): void {
  // The upper half of the byte of flags holds the upper half of the filter's number.
  const filter = (plane[frame + 1] & 0xf0) | (plane[frame] >> 4);
  const row = filter < FILTERS ? filter * 4 : 0;
  const shift = plane[frame] & 15;
  const isSilent = (plane[frame + 1] & 15) >= PSX_SILENT_FLAG;
  const { fround } = Math;
  let latest = state[0];
  let second = state[1];
  let third = state[2];
  let fourth = state[3];
  for (let i = from, o = at; i < to; i++, o += stride) {
    let prediction = fround(fround(latest) * weights[row]);
    prediction = fround(prediction + fround(fround(second) * weights[row + 1]));
    prediction = fround(prediction + fround(fround(third) * weights[row + 2]));
    prediction = fround(prediction + fround(fround(fourth) * weights[row + 3]));
    fourth = third;
    third = second;
    second = latest;
    latest = isSilent ? 0 : (((signedNibble(plane, frame * 2 + 4 + i) << 12) >> shift) + truncate32(prediction)) | 0;
    out[o] = clamp16(latest);
  }
  state[0] = latest;
  state[1] = second;
  state[2] = third;
  state[3] = fourth;
}
