import type { Decoder, FrameCodec } from "../src/core/codec.ts";
import { ImaChannels } from "./ima-channels.ts";
import { type ImaDelta, standardDelta } from "./ima-steps.ts";

class HeaderlessDecoder extends ImaChannels implements Decoder<Int32Array> {
  decode(planes: readonly Uint8Array[], first: number, out: Int16Array): void {
    const count = out.length / this.channels;
    const sharesBytes = planes.length < this.channels;
    for (let channel = 0; channel < this.channels; channel++) {
      if (sharesBytes) this.expand(channel, planes[0], channel & 1, 2, count, out, 0);
      else this.expand(channel, planes[channel], first & 1, 1, count, out, 0);
    }
  }
}

/** IMA with no headers. A plane has one channel, or two that take a nibble of each byte. */
export function headerlessIma(name: string, description: string, delta: ImaDelta, isHighFirst: boolean): FrameCodec {
  return {
    name,
    description,
    framing: (_, channelsPerPlane) => ({ frameBytes: 1, frameSamples: channelsPerPlane === 1 ? 2 : 1, fillByte: 0xff }),
    createDecoder: (stream) => new HeaderlessDecoder(stream, delta, isHighFirst),
  };
}

/** Camelot's 3DS games (Mario Tennis Open, Mario Golf: World Tour) round once, towards minus infinity. */
function camelotDelta(step: number, nibble: number): number {
  const eighths = step * ((nibble & 7) * 2 + 1);
  return (nibble & 8 ? -eighths : eighths) >> 3;
}

export const ima: FrameCodec = /* @__PURE__ */ headerlessIma("ima", "IMA 4-bit ADPCM", standardDelta, false);
export const dviIma: FrameCodec = /* @__PURE__ */ headerlessIma(
  "dvi-ima",
  "Intel DVI 4-bit IMA ADPCM",
  standardDelta,
  true,
);
export const camelotIma: FrameCodec = /* @__PURE__ */ headerlessIma(
  "camelot-ima",
  "Camelot IMA 4-bit ADPCM",
  camelotDelta,
  false,
);
