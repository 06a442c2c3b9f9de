import { alignUp } from "../src/core/byte-writer.ts";
import type { StreamDescriptor } from "../src/core/descriptor.ts";

/** Each channel's audio, cut into blocks that take turns. */
export interface Blocks {
  readonly count: number;
  readonly bytes: number;
  readonly samples: number;
  readonly lastSamples: number;
  readonly lastBytes: number;
  readonly lastPaddedBytes: number;
  /** Of all channels, with the padding. */
  readonly totalBytes: number;
}

/** How a codec's samples and bytes correspond, from the start of a block. */
export interface Packing {
  samplesIn(bytes: number): number;
  bytesFor(samples: number): number;
}

export const PACKINGS: Readonly<Record<"dsp" | "ima" | "pcm16" | "pcm8", Packing>> = {
  dsp: {
    samplesIn: (bytes) => (bytes / 8) * 14,
    bytesFor: (samples) => Math.ceil(samples / 14) + Math.ceil(samples / 2),
  },
  ima: { samplesIn: (bytes) => (bytes - 4) * 2, bytesFor: (samples) => 4 + Math.ceil(samples / 2) },
  pcm16: { samplesIn: (bytes) => bytes / 2, bytesFor: (samples) => samples * 2 },
  pcm8: { samplesIn: (bytes) => bytes, bytesFor: (samples) => samples },
};

/** The last block is padded to a multiple of `padding`. */
export function planBlocks(
  audio: { readonly samples: number; readonly pcm: readonly unknown[] },
  packing: Packing,
  bytes: number,
  padding: number,
): Blocks {
  const samples = packing.samplesIn(bytes);
  const count = Math.ceil(audio.samples / samples);
  const lastSamples = audio.samples - (count - 1) * samples;
  const lastBytes = packing.bytesFor(lastSamples);
  // Where the first block is also the last, vgmstream looks for the second channel a whole block on.
  const lastPaddedBytes = count === 1 && audio.pcm.length > 1 ? bytes : alignUp(lastBytes, padding);
  const totalBytes = ((count - 1) * bytes + lastPaddedBytes) * audio.pcm.length;
  return { count, bytes, samples, lastSamples, lastBytes, lastPaddedBytes, totalBytes };
}

/** A whole file: its header, then the planes in blocks. */
export function withBlocks(header: Uint8Array, planes: readonly Uint8Array[], blocks: Blocks): Uint8Array {
  const file = new Uint8Array(header.length + blocks.totalBytes);
  file.set(header);
  for (let block = 0, at = header.length; block < blocks.count; block++) {
    const size = block === blocks.count - 1 ? blocks.lastPaddedBytes : blocks.bytes;
    for (const plane of planes) {
      file.set(plane.subarray(block * blocks.bytes, block * blocks.bytes + size), at);
      at += size;
    }
  }
  return file;
}

/** The `codec` option that gives a stream's codec: the same name, less any byte order or framing. */
export function codecOption({ codec }: StreamDescriptor): string {
  return codec.replace(/^(pcm16)[lb]e$|^ds-(ima)$/, "$1$2");
}

/** The block size of a stream, where it has blocks and they are a multiple of `unit`. */
export function blockSizeOption({ layout }: StreamDescriptor, unit: number): number | undefined {
  return (layout.kind === "interleaved" && layout.interleave % unit === 0 && layout.interleave) || undefined;
}
