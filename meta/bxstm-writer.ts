import type { ByteOrder } from "../src/core/byte-reader.ts";
import { ByteWriter } from "../src/core/byte-writer.ts";
import { RomwaveError } from "../src/core/error.ts";
import type { Writer } from "../src/core/writer.ts";
import { withBlocks } from "./block-writer.ts";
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

const TYPE = {
  byteTable: 0x0100,
  table: 0x0101,
  dsp: 0x0300,
  samples: 0x1f00,
  infoSection: 0x4000,
  seekSection: 0x4001,
  dataSection: 0x4002,
  stream: 0x4100,
  track: 0x4101,
  channel: 0x4102,
} as const;
const REGION_BYTES = 0x100;

/** The versions share a major number; these are the minor ones at which INFO changes. */
interface Family {
  readonly magic: string;
  readonly order: ByteOrder;
  readonly major: number;
  readonly minors: { readonly usual: number; readonly first: number; readonly last: number };
  /** Later versions keep the tracks in the sound archive. */
  readonly lastWithTracks: number;
  readonly firstWithRegions: number;
  readonly firstWithOriginalLoop: number;
  readonly firstWithChecksum: number;
}

export const bcstmWriter: Writer = /* @__PURE__ */ streamWriter("BCSTM", {
  magic: "CSTM",
  order: "little",
  major: 2,
  minors: { usual: 1, first: 0, last: 3 },
  lastWithTracks: 1,
  firstWithRegions: 1,
  firstWithOriginalLoop: 3,
  firstWithChecksum: Infinity,
});

export const bfstmWriter: Writer = /* @__PURE__ */ streamWriter("BFSTM", {
  magic: "FSTM",
  order: "big",
  major: 0,
  minors: { usual: 3, first: 1, last: 6 },
  lastWithTracks: 2,
  firstWithRegions: 0,
  firstWithOriginalLoop: 4,
  firstWithChecksum: 5,
});

function streamWriter(name: string, family: Family): Writer {
  return {
    name,
    options: ["codec", "byteOrder", "version", "blockSize"],
    limits(options) {
      versionOf(name, family, options.version);
      return wareLimits(options, 192000);
    },
    async write(input, options) {
      if (family.order === "little" && options.byteOrder === "big")
        input.warn(`the 3DS, and most players, take only little-endian ${name}`);
      return write(await encodeWare(input, options, family.order), family, versionOf(name, family, options.version));
    },
    match(stream, head) {
      const version = head.byMark(0x04).u32(0x08);
      return {
        ...matchWare(stream, head),
        version: [24, 16, 8, 0].map((shift) => (version >>> shift) & 0xff).join("."),
      };
    },
  };
}

/** Up to four numbers with dots between, as a word with a byte for each. */
function versionOf(name: string, { major, minors }: Family, text: string = `${major}.${minors.usual}`): number {
  const parts = /^\d+(\.\d+){1,3}$/.test(text) ? String(text).split(".").map(Number) : [];
  if (parts[0] === major && parts[1] >= minors.first && parts[1] <= minors.last && parts.every((part) => part < 256))
    return parts.reduce((word, part, index) => word | (part << (24 - index * 8)), 0);
  const range = `${major}.${minors.first} to ${major}.${minors.last}`;
  throw new RomwaveError("option", `the version of ${name} must be from ${range}, not ${text}`);
}

function write(stream: WareStream, family: Family, version: number): Uint8Array {
  const { order, blocks } = stream;
  const sections: [number, Uint8Array][] = [
    [TYPE.infoSection, section("INFO", order, infoBody(stream, family, (version >> 16) & 0xff))],
  ];
  // The seek table is little-endian even in a big-endian file.
  if (stream.isDsp)
    sections.push([TYPE.seekSection, section("SEEK", order, seekTable(stream, "little", blocks.count))]);
  const dataBytes = DATA_HEADER_BYTES + blocks.totalBytes;

  const file = new ByteWriter(order).ascii(family.magic).u16(0xfeff, FILE_HEADER_BYTES).u32(version, 0);
  file.u16(sections.length + 1, 0);
  let offset = FILE_HEADER_BYTES;
  for (const [type, bytes] of sections) {
    file.u16(type, 0).u32(offset, bytes.length);
    file.patch(offset, () => file.bytes(bytes));
    offset += bytes.length;
  }
  file.u16(TYPE.dataSection, 0).u32(offset, dataBytes);
  file.at(0x0c).u32(offset + dataBytes);
  file.at(offset).ascii("DATA").u32(dataBytes).align(ALIGNMENT);
  return withBlocks(file.finish(), stream.coded.planes, blocks);
}

/** Writes references that lead nowhere, and returns where the first is. */
function emptyReferences(body: ByteWriter, count: number): number {
  const at = body.position;
  for (let n = 0; n < count; n++) body.u32(0, -1);
  return at;
}

/** Fills in the reference at `at`, in the structure at `base`, to lead to the end of what is written. */
function refer(body: ByteWriter, at: number, base: number, type: number): void {
  const offset = body.length - base;
  body.patch(at, () => body.u16(type, 0).u32(offset));
}

/** Writes a counted table for the reference at `at`, and returns a way to point an entry at what is written next. */
function table(body: ByteWriter, at: number, count: number, type: number): (index: number) => void {
  refer(body, at, 0, TYPE.table);
  const base = body.position;
  const first = emptyReferences(body.u32(count), count);
  return (index) => refer(body, first + index * 8, base, type);
}

function infoBody(stream: WareStream, family: Family, minor: number): ByteWriter {
  const { input, coded, blocks } = stream;
  const { loop, pcm } = input;
  const body = new ByteWriter(stream.order);
  emptyReferences(body, 3);
  refer(body, 0x00, 0, TYPE.stream);
  body.u8(stream.codecId, loop ? 1 : 0, pcm.length, 0).u32(input.sampleRate, loop?.start ?? 0, input.samples);
  body.u32(...blockFields(blocks), SEEK_ENTRY_BYTES, blocks.samples);
  body.u16(TYPE.samples, 0).u32(DATA_HEADER_BYTES - 8);
  if (minor >= family.firstWithRegions) emptyReferences(body.u16(REGION_BYTES, 0), 1);
  if (minor >= family.firstWithOriginalLoop) body.u32(loop?.start ?? 0, input.samples);
  // It ties a stream to the prefetched start of it in a sound archive; a stream by itself has none.
  if (minor >= family.firstWithChecksum) body.u32(0);

  const startTrack = minor <= family.lastWithTracks ? table(body, 0x08, stream.tracks.length, TYPE.track) : undefined;
  const startChannel = table(body, 0x10, pcm.length, TYPE.channel);
  for (const [index, { channels, volume, pan }] of startTrack ? stream.tracks.entries() : []) {
    startTrack?.(index);
    body
      .u8(volume, pan, 0, 0)
      .u16(TYPE.byteTable, 0)
      .u32(0x0c, channels.length)
      .u8(...channels)
      .align(4);
  }
  const records = pcm.map((_, channel) => {
    startChannel(channel);
    return emptyReferences(body, 1);
  });
  for (const [channel, record] of stream.isDsp ? records.entries() : []) {
    refer(body, record, record, TYPE.dsp);
    body.u16(
      ...coefsOf(coded, channel),
      ...contextAt(coded, channel, 0),
      ...contextAt(coded, channel, loop?.start ?? 0),
      0,
    );
  }
  return body;
}
