import type { FrameCodec } from "../src/core/codec.ts";
import { kernelFor } from "../src/core/kernel.ts";
import { WASM_BASE64 } from "./pcm.generated.ts";

/** Samples of all channels in one call of the kernel. */
const BATCH_SAMPLES = 1 << 15;

type PcmKernel = Record<
  "convertOne" | "convertTwo",
  (bytes: number, out: number, isBig: boolean, flip: number) => void
>;

/** Converts the samples at `from`, `from + step` and so on into `out[at]`, `out[at + stride]` and so on. */
export type Convert = (
  plane: Uint8Array,
  from: number,
  step: number,
  out: Int16Array,
  at: number,
  stride: number,
) => void;

/** Converts one plane, or the two of stereo, at once; or says that it cannot. */
type ConvertAll = (planes: readonly Uint8Array[], out: Int16Array) => boolean;

/** A codec with no state, whose samples each take `width` bytes. A plane may hold several channels in turn. */
export function pcmCodec(
  name: string,
  description: string,
  width: number,
  convert: Convert,
  convertAll?: ConvertAll,
): FrameCodec {
  return {
    name,
    description,
    joinsChannels: true,
    framing: (_, channelsPerPlane) => ({
      frameBytes: width * channelsPerPlane,
      frameSamples: 1,
      warmUpFrames: 0,
      // What vgmstream reads past the end of a file.
      fillByte: 0xff,
    }),
    createDecoder: ({ channels }, { channelsPerPlane }) => ({
      isQuick: true,
      decode(planes, _, out) {
        if ((planes.length === 1 || channels === 2) && convertAll?.(planes, out)) return;
        for (let channel = 0; channel < channels; channel++) {
          const plane = planes[Math.floor(channel / channelsPerPlane)];
          convert(plane, (channel % channelsPerPlane) * width, channelsPerPlane * width, out, channel, channels);
        }
      },
      save: () => undefined,
      restore: () => {},
    }),
  };
}

/** For any codec that maps each byte to a sample. */
export function byteCodec(name: string, description: string, expand: (byte: number) => number): FrameCodec {
  let table: Int16Array | undefined;
  return pcmCodec(name, description, 1, (plane, from, step, out, at, stride) => {
    table ??= Int16Array.from({ length: 256 }, (_, byte) => expand(byte));
    const samples = table;
    for (let i = from, o = at; o < out.length; i += step, o += stride) out[o] = samples[plane[i]];
  });
}

function wordCodec(name: string, description: string, highByte: 0 | 1, flip: number): FrameCodec {
  const convert: Convert = (plane, from, step, out, at, stride) => {
    for (let i = from, o = at; o < out.length; i += step, o += stride) {
      out[o] = ((plane[i + highByte] << 8) | plane[i + 1 - highByte]) ^ flip;
    }
  };
  return pcmCodec(name, description, 2, convert, (planes, out) => convertWords(planes, out, highByte === 0, flip));
}

function convertWords(planes: readonly Uint8Array[], out: Int16Array, isBig: boolean, flip: number): boolean {
  const kernel = kernelFor<PcmKernel>(WASM_BASE64, out.length);
  if (!kernel) return false;
  const convert = planes.length === 1 ? kernel.functions.convertOne : kernel.functions.convertTwo;
  const outAt = BATCH_SAMPLES * 2;
  const memory = kernel.reserve(outAt * 2);
  for (let done = 0; done < out.length; done += BATCH_SAMPLES) {
    const count = Math.min(BATCH_SAMPLES, out.length - done);
    const [from, bytes] = [(done * 2) / planes.length, (count * 2) / planes.length];
    for (const [index, plane] of planes.entries()) memory.set(plane.subarray(from, from + bytes), index * bytes);
    convert(bytes, outAt, isBig, flip);
    out.set(kernel.samples.subarray(outAt / 2, outAt / 2 + count), done);
  }
  return true;
}

export const pcm16le: FrameCodec = /* @__PURE__ */ wordCodec("pcm16le", "16-bit Little Endian PCM", 1, 0);
export const pcm16be: FrameCodec = /* @__PURE__ */ wordCodec("pcm16be", "16-bit Big Endian PCM", 0, 0);
export const pcm16leUnsigned: FrameCodec = /* @__PURE__ */ wordCodec(
  "pcm16le-unsigned",
  "16-bit Little Endian unsigned PCM",
  1,
  0x8000,
);
export const pcm8: FrameCodec = /* @__PURE__ */ byteCodec("pcm8", "8-bit signed PCM", (byte) => byte << 8);
export const pcm8Unsigned: FrameCodec = /* @__PURE__ */ byteCodec(
  "pcm8-unsigned",
  "8-bit unsigned PCM",
  (byte) => (byte - 0x80) << 8,
);
export const pcm8SignBit: FrameCodec = /* @__PURE__ */ byteCodec(
  "pcm8-sign-bit",
  "8-bit sign bit PCM",
  (byte) => (byte & 0x80 ? 0x80 - byte : byte) << 8,
);
