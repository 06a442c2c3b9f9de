import type { ByteReader } from "../src/core/byte-reader.ts";
import type { ChannelSetup, Loop } from "../src/core/descriptor.ts";
import type { InputFile } from "../src/core/input-file.ts";

export const DSP_HEADER_BYTES = 0x60;

/** The header that Nintendo's encoder writes for one channel. Many formats embed it. */
export interface DspHeader {
  readonly samples: number;
  /** Counts the two nibbles of each frame's header too. */
  readonly nibbles: number;
  readonly sampleRate: number;
  readonly loop: Loop | undefined;
  readonly setup: ChannelSetup;
  /** A copy of the first frame's header byte. */
  readonly firstPredictor: number;
}

export function readDspHeader(header: ByteReader): DspHeader {
  return {
    samples: header.u32(0x00),
    nibbles: header.u32(0x04),
    sampleRate: header.u32(0x08),
    // The end address is that of the last sample in the loop.
    loop: header.u16(0x0c)
      ? { start: nibblesToSamples(header.u32(0x10)), end: nibblesToSamples(header.u32(0x14)) + 1 }
      : undefined,
    setup: { coefs: header.i16s(0x1c, 16), history: header.i16s(0x40, 2) },
    firstPredictor: header.u16(0x3e),
  };
}

export function nibblesToSamples(nibbles: number): number {
  const rest = nibbles % 16;
  return Math.floor(nibbles / 16) * 14 + (rest > 0 ? rest - 2 : 0);
}

/** Encoders often put the loop's end a sample past the last, and games play it as the last. */
export function loopWithin(file: InputFile, { loop, samples }: DspHeader): Loop | undefined {
  if (!loop || loop.end <= samples) return loop;
  if (loop.end > samples + 1) file.warn(`the loop ends at sample ${loop.end}, past the last; using ${samples}`);
  return { start: loop.start, end: samples };
}
