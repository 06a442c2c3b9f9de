import type { ByteOrder, ByteReader } from "../src/core/byte-reader.ts";
import { ByteWriter } from "../src/core/byte-writer.ts";
import type { ChannelGroup, StreamDescriptor } from "../src/core/descriptor.ts";
import {
  type CodedAudio,
  choose,
  chooseBlockSize,
  type WriterInput,
  type WriterLimits,
  type WriterOptions,
} from "../src/core/writer.ts";
import { type Blocks, blockSizeOption, codecOption, PACKINGS, planBlocks } from "./block-writer.ts";
import { historyAt } from "./dsp-header-writer.ts";
import { wareCodec } from "./nintendo-ware.ts";

/** The consoles transfer 32 bytes at a time, so every section and block is a multiple of that. */
export const ALIGNMENT = 0x20;
export const FILE_HEADER_BYTES = 0x40;
/** From the start of DATA to its audio. */
export const DATA_HEADER_BYTES = 0x20;
export const SEEK_ENTRY_BYTES = 4;

const CODEC_IDS = { pcm8: 0, pcm16: 1, dsp: 2 } as const;

/** What BRSTM, BCSTM and BFSTM have in common, with the audio encoded. */
export interface WareStream {
  readonly input: WriterInput;
  readonly order: ByteOrder;
  readonly codecId: number;
  readonly isDsp: boolean;
  readonly coded: CodedAudio;
  readonly blocks: Blocks;
  readonly tracks: readonly Required<{ [K in keyof ChannelGroup]: NonNullable<ChannelGroup[K]> }>[];
}

function settingsOf(options: WriterOptions): { codec: keyof typeof CODEC_IDS; blockSize: number } {
  choose("the byte order", options.byteOrder, ["big", "little"]);
  return {
    codec: choose("the codec", options.codec, ["dsp", "pcm16", "pcm8"]),
    blockSize: chooseBlockSize(options, 0x2000, ALIGNMENT),
  };
}

/** The console streams whole blocks, so it can jump only to the start of one, whatever the codec. */
export function wareLimits(options: WriterOptions, sampleRate: number): WriterLimits {
  const { codec, blockSize } = settingsOf(options);
  return { channels: 16, sampleRate, loopAlignment: PACKINGS[codec].samplesIn(blockSize) };
}

export async function encodeWare(
  input: WriterInput,
  options: WriterOptions,
  usualOrder: ByteOrder,
): Promise<WareStream> {
  const { codec, blockSize } = settingsOf(options);
  const order = options.byteOrder ?? usualOrder;
  const channels = input.pcm.map((_, channel) => channel);
  const pairs = channels
    .filter((channel) => channel % 2 === 0)
    .map((left) => ({ channels: channels.slice(left, left + 2) }));
  const tracks: readonly ChannelGroup[] = input.tracks ?? pairs;
  return {
    input,
    order,
    codecId: CODEC_IDS[codec],
    isDsp: codec === "dsp",
    coded: await input.encode(wareCodec(CODEC_IDS[codec], order, 0)),
    blocks: planBlocks(input, PACKINGS[codec], blockSize, ALIGNMENT),
    tracks: tracks.map(({ channels, volume = 127, pan = 64 }) => ({ channels, volume, pan })),
  };
}

/** A section is its magic, its size and its body, padded. Offsets within it count from the start of the body. */
export function section(magic: string, order: ByteOrder, body: ByteWriter): Uint8Array {
  const writer = new ByteWriter(order).ascii(magic).u32(0).bytes(body.finish()).align(ALIGNMENT);
  return writer.patch(4, () => writer.u32(writer.length)).finish();
}

/** Each channel's history at the start of each of the first `entries` blocks. */
export function seekTable({ coded, blocks }: WareStream, order: ByteOrder, entries: number): ByteWriter {
  const table = new ByteWriter(order);
  for (let block = 0; block < entries; block++) {
    for (const channel of coded.planes.keys()) table.u16(...historyAt(coded, channel, block * blocks.samples));
  }
  return table;
}

/** The fields of the stream's info that describe its blocks. */
export function blockFields({ count, bytes, samples, lastBytes, lastSamples, lastPaddedBytes }: Blocks): number[] {
  return [count, bytes, samples, lastBytes, lastSamples, lastPaddedBytes];
}

export function matchWare(stream: StreamDescriptor, head: ByteReader): WriterOptions {
  return {
    codec: codecOption(stream),
    byteOrder: head.byMark(0x04).order,
    blockSize: blockSizeOption(stream, ALIGNMENT),
  };
}
