import type { FrameCodec } from "../src/core/codec.ts";
import { clamp16 } from "../src/core/pcm-source.ts";
import { pcmCodec } from "./pcm.ts";

/** Integers of over 16 bits keep their top two bytes. */
function integerCodec(name: string, description: string, width: number, high: number, low: number): FrameCodec {
  return pcmCodec(name, description, width, (plane, from, step, out, at, stride) => {
    for (let i = from, o = at; o < out.length; i += step, o += stride) out[o] = (plane[i + high] << 8) | plane[i + low];
  });
}

/** Scales -1 to 1 as vgmstream does: by 32767, in 32-bit floats and towards zero. */
export function floatToSample(value: number): number {
  return clamp16(Math.fround(value * 32767)) | 0;
}

function floatCodec(name: string, description: string, width: 4 | 8): FrameCodec {
  return pcmCodec(name, description, width, (plane, from, step, out, at, stride) => {
    const view = new DataView(plane.buffer, plane.byteOffset, plane.length);
    for (let i = from, o = at; o < out.length; i += step, o += stride) {
      out[o] = floatToSample(width === 4 ? view.getFloat32(i, true) : view.getFloat64(i, true));
    }
  });
}

export const pcm24le: FrameCodec = /* @__PURE__ */ integerCodec("pcm24le", "24-bit Little Endian PCM", 3, 2, 1);
export const pcm24be: FrameCodec = /* @__PURE__ */ integerCodec("pcm24be", "24-bit Big Endian PCM", 3, 0, 1);
export const pcm32le: FrameCodec = /* @__PURE__ */ integerCodec("pcm32le", "32-bit Little Endian PCM", 4, 3, 2);
export const float32le: FrameCodec = /* @__PURE__ */ floatCodec("float32le", "32-bit float PCM", 4);
export const float64le: FrameCodec = /* @__PURE__ */ floatCodec("float64le", "64-bit float PCM", 8);
