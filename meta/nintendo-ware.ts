import type { ByteOrder, ByteReader } from "../src/core/byte-reader.ts";
import type { ChannelGroup, Layout } from "../src/core/descriptor.ts";
import { grouped, lookUp, RomwaveError } from "../src/core/error.ts";
import type { Signature } from "../src/core/format.ts";
import type { InputFile } from "../src/core/input-file.ts";

/** The codec numbers of the Wii, 3DS, Wii U and Switch sound libraries. */
export function wareCodec(id: number, order: ByteOrder, offset: number): string {
  return lookUp(["pcm8", order === "big" ? "pcm16be" : "pcm16le", "dsp"], id, "codec", offset);
}

/** These files have a byte-order mark at 0x04, and their own size at `sizeOffset`. */
export function wareSignature(magic: string, sizeOffset: number): Signature {
  return {
    magic,
    size: (head) =>
      hasOrderMark(head) && head.length >= sizeOffset + 4 ? head.byMark(0x04).u32(sizeOffset) : undefined,
  };
}

export function hasOrderMark(head: ByteReader): boolean {
  return head.has(0x04, "\xfe\xff") || head.has(0x04, "\xff\xfe");
}

/** A file that is too short is left to the check of its audio, which can say how much is lost. */
export function noteExtraBytes(file: InputFile, statedSize: number): void {
  if (statedSize >= file.size) return;
  file.warn(`the header gives a size of ${grouped(statedSize)} bytes, but the file has ${grouped(file.size)}`);
}

/** Decoding does not need the track table, so a damaged one is dropped with a warning. */
export function optionalTracks(file: InputFile, read: () => ChannelGroup[]): ChannelGroup[] | undefined {
  try {
    const tracks = read();
    return tracks.length > 0 ? tracks : undefined;
  } catch (error) {
    if (!(error instanceof RomwaveError)) throw error;
    file.warn(`the track table is damaged and was ignored: ${error.detail}`);
    return undefined;
  }
}

/** The layout of channels that each lie whole at an offset. A lone one is flat, so that it can be paired. */
export function channelsAt(offsets: readonly number[]): Layout {
  if (offsets.length === 1) return { kind: "flat", offset: offsets[0] };
  return { kind: "planar", planes: offsets.map((offset) => ({ offset })) };
}
