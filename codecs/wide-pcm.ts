import type { FrameCodec } from "../src/core/codec.ts";
import { clamp16 } from "../src/core/pcm-source.ts";
import { pcmCodec } from "./pcm.ts";

/** PCM of over 16 bits. `read` gives the 16-bit sample for the one stored at a place. */
function wideCodec(
  name: string,
  description: string,
  width: number,
  read: (view: DataView, at: number) => number,
): FrameCodec {
  return pcmCodec(name, description, width, (plane, from, step, out, at, stride) => {
    const view = new DataView(plane.buffer, plane.byteOffset, plane.length);
    for (let i = from, o = at; o < out.length; i += step, o += stride) out[o] = read(view, i);
  });
}

/** The usual scale, by which 16-bit audio that was stored as floats comes back as it was. */
export function floatToSample(value: number): number {
  return clamp16(Math.round(value * 32768));
}

/** vgmstream's scale, which its 24-bit samples go through too: by 32767, in 32-bit floats and towards zero. */
function narrowed(value: number): number {
  return clamp16(Math.fround(Math.fround(value) * 32767));
}

const UNIT_24 = /* @__PURE__ */ Math.fround(1 / 0x7fffff);

export const WIDE_PCM_CODECS: readonly FrameCodec[] = /* @__PURE__ */ (() => [
  wideCodec("pcm24le", "24-bit Little Endian PCM", 3, (view, at) => view.getInt16(at + 1, true)),
  wideCodec("pcm32le", "32-bit Little Endian PCM", 4, (view, at) => view.getInt16(at + 2, true)),
  wideCodec("float32le", "32-bit float PCM", 4, (view, at) => floatToSample(view.getFloat32(at, true))),
  wideCodec("float64le", "64-bit float PCM", 8, (view, at) => floatToSample(view.getFloat64(at, true))),
  wideCodec("pcm24le-32767", "24-bit Little Endian PCM", 3, (view, at) =>
    narrowed(((view.getInt16(at + 1, true) << 8) | view.getUint8(at)) * UNIT_24),
  ),
  wideCodec("pcm24be-32767", "24-bit Big Endian PCM", 3, (view, at) =>
    narrowed(((view.getInt16(at) << 8) | view.getUint8(at + 2)) * UNIT_24),
  ),
  wideCodec("float32le-32767", "32-bit float PCM", 4, (view, at) => narrowed(view.getFloat32(at, true))),
])();
