import { alignUp, ByteWriter } from "../src/core/byte-writer.ts";
import { choose, type Writer, type WriterOptions } from "../src/core/writer.ts";
import { PACKINGS, withBlocks } from "./block-writer.ts";
import { coefsOf, contextAt } from "./dsp-header-writer.ts";
import {
  ALIGNMENT,
  blockFields,
  DATA_HEADER_BYTES,
  encodeWare,
  FILE_HEADER_BYTES,
  matchWare,
  SEEK_ENTRY_BYTES,
  section,
  seekTable,
  type WareStream,
  wareLimits,
} from "./nintendo-ware-writer.ts";

export const brstmWriter: Writer = {
  name: "BRSTM",
  options: ["codec", "byteOrder", "version", "blockSize", "seekTable", "trackTable"],
  limits(options) {
    choose("the version of BRSTM", options.version, ["1.0"]);
    choose("the seek table", options.seekTable, ["full", "short"]);
    choose("the track table", options.trackTable, ["full", "short"]);
    return wareLimits(options, 0xffff);
  },
  write: async (input, options) => write(await encodeWare(input, options, "big"), options),
  match(stream, head) {
    const options = matchWare(stream, head);
    const header = head.byMark(0x04);
    if (header.order === "big" && header.has(0x06, "\0\x01")) return { ...options, version: "0.1" };
    const blocks = Math.ceil(stream.samples / PACKINGS.dsp.samplesIn(options.blockSize ?? Infinity));
    const fullSeekBytes = alignUp(blocks * stream.channels * SEEK_ENTRY_BYTES, ALIGNMENT);
    return {
      ...options,
      seekTable: stream.codec === "dsp" && header.u32(0x1c) > 0 && header.u32(0x1c) < fullSeekBytes ? "short" : "full",
      trackTable: stream.tracks && stream.tracks[0].volume === undefined ? "short" : "full",
    };
  },
};

function write(stream: WareStream, options: WriterOptions): Uint8Array {
  const { input, order, blocks } = stream;
  // The short table was sized by a tool that took the audio's bytes for its samples.
  const shortEntries = Math.floor(PACKINGS.dsp.bytesFor(input.samples) / blocks.samples) + 1;
  const entries = options.seekTable === "short" ? shortEntries : blocks.count;
  const seek = stream.isDsp ? section("ADPC", order, seekTable(stream, order, entries)) : new Uint8Array(0);
  const head = section("HEAD", order, headBody(stream, options.trackTable !== "short"));
  const seekAt = FILE_HEADER_BYTES + head.length;
  const dataAt = seekAt + seek.length;
  const dataBytes = DATA_HEADER_BYTES + blocks.totalBytes;

  const file = new ByteWriter(order).ascii("RSTM").u16(0xfeff).u8(1, 0);
  file.u32(dataAt + dataBytes).u16(FILE_HEADER_BYTES, 2);
  file.u32(FILE_HEADER_BYTES, head.length, stream.isDsp ? seekAt : 0, seek.length, dataAt, dataBytes);
  file.at(FILE_HEADER_BYTES).bytes(head).bytes(seek);
  file
    .ascii("DATA")
    .u32(dataBytes, DATA_HEADER_BYTES - 8)
    .align(ALIGNMENT);
  file.patch(FILE_HEADER_BYTES + 0x30, () => file.u32(dataAt + DATA_HEADER_BYTES));
  return withBlocks(file.finish(), stream.coded.planes, blocks);
}

/** Fills in the reference at `at` to lead to the end of what is written. */
function refer(body: ByteWriter, at: number, dataType: number = 0): void {
  const target = body.length;
  body.patch(at, () => body.u8(1, dataType, 0, 0).u32(target));
}

function headBody({ input, order, codecId, isDsp, coded, blocks, tracks }: WareStream, hasLevels: boolean): ByteWriter {
  const { loop, pcm } = input;
  const body = new ByteWriter(order).fill(3 * 8);
  refer(body, 0x00);
  body.u8(codecId, loop ? 1 : 0, pcm.length, 0).u16(input.sampleRate, 0);
  // The third word is the audio's offset in the file, which is known later.
  body.u32(loop?.start ?? 0, input.samples, 0, ...blockFields(blocks));
  body.u32(isDsp ? blocks.samples : 0, isDsp ? SEEK_ENTRY_BYTES : 0);

  refer(body, 0x08);
  const trackType = hasLevels ? 1 : 0;
  const trackTable = body.u8(tracks.length, trackType, 0, 0).position;
  body.fill(tracks.length * 8);
  for (const [index, { channels, volume, pan }] of tracks.entries()) {
    refer(body, trackTable + index * 8, trackType);
    if (hasLevels) body.u8(volume, pan).fill(6);
    body.u8(channels.length, ...channels).align(4);
  }

  refer(body, 0x10);
  const channelTable = body.u8(pcm.length, 0, 0, 0).position;
  body.fill(pcm.length * 8);
  for (const channel of pcm.keys()) {
    refer(body, channelTable + channel * 8);
    body.u8(1, 0, 0, 0).u32(isDsp ? body.position + 4 : 0);
    if (!isDsp) continue;
    body.u16(...coefsOf(coded, channel), 0);
    body.u16(...contextAt(coded, channel, 0), ...contextAt(coded, channel, loop?.start ?? 0), 0);
  }
  return body;
}
