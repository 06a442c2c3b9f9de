import { checkField } from "../src/core/assembly.ts";
import { ByteWriter } from "../src/core/byte-writer.ts";
import type { SdatTables, Slot } from "./sdat-tables.ts";

export type Records = Omit<SdatTables, "files">;

/** In the order in which SYMB and INFO list them. */
export const TABLES = [
  "sequences",
  "sequenceArchives",
  "banks",
  "waveArchives",
  "players",
  "groups",
  "streamPlayers",
  "streams",
] as const;

const NO_WAVE_ARCHIVE = 0xffff;
const STREAM_CHANNELS = 16;

/** Both blocks start with their size, the offsets of eight tables, and reserved bytes. */
function startBlock(magic: string): ByteWriter {
  return new ByteWriter().ascii(magic).at(0x40);
}

/** Makes the field at `field` hold the offset of what is written next. */
function pointHere(writer: ByteWriter, field: number): void {
  const { position } = writer;
  writer.patch(field, () => writer.u32(position));
}

function endBlock(writer: ByteWriter): Uint8Array {
  pointHere(writer.align(4), 0x04);
  return writer.finish();
}

/** Writes a count and room for that many records, and returns the offset of the first. */
function startList(writer: ByteWriter, count: number, stride: number): number {
  return writer.u32(count).fill(count * stride).position - count * stride;
}

/** The SYMB block and its size without padding, or `undefined` when nothing has a name. */
export function writeSymbols(records: Records): { bytes: Uint8Array; size: number } | undefined {
  const writer = startBlock("SYMB");
  const names: { field: number; name: string }[] = [];
  const note = (field: number, name: string | undefined): void => {
    if (name !== undefined) names.push({ field, name });
  };
  for (const [number, table] of TABLES.entries()) {
    pointHere(writer, 0x08 + number * 4);
    const stride = table === "sequenceArchives" ? 8 : 4;
    const start = startList(writer, records[table].length, stride);
    for (const [index, slot] of records[table].entries()) {
      note(start + index * stride, slot?.name);
      if (!slot || !("names" in slot)) continue;
      pointHere(writer, start + index * stride + 4);
      const effects = startList(writer, slot.names.length, 4);
      for (const [effect, name] of slot.names.entries()) note(effects + effect * 4, name);
    }
  }
  if (names.length === 0) return undefined;
  const encoder = new TextEncoder();
  for (const { field, name } of names) {
    pointHere(writer, field);
    writer.bytes(encoder.encode(name)).u8(0);
  }
  return { size: writer.length, bytes: endBlock(writer) };
}

export function writeInfo(records: Records): Uint8Array {
  const writer = startBlock("INFO");
  let owner = "";
  const field = (bits: 8 | 16 | 32, values: Record<string, number>): void => {
    for (const [name, value] of Object.entries(values)) writer[`u${bits}`](checkField(value, bits, `${owner}.${name}`));
  };
  const padded = (bits: 8 | 16, name: string, values: readonly number[], count: number, unused: number): void => {
    checkField(Math.max(values.length - 1, 0), Math.log2(count), `the last index of ${owner}.${name}`);
    for (let index = 0; index < count; index++) field(bits, { [name]: values[index] ?? unused });
  };
  const table = <T>(name: (typeof TABLES)[number], slots: Slot<T>[], write: (slot: T) => void): void => {
    pointHere(writer, 0x08 + TABLES.indexOf(name) * 4);
    const start = startList(writer, slots.length, 4);
    for (const [index, slot] of slots.entries()) {
      if (!slot) continue;
      owner = `${name}[${index}]`;
      pointHere(writer, start + index * 4);
      write(slot);
      writer.align(4);
    }
  };

  table("sequences", records.sequences, ({ file, bank, volume, channelPriority, playerPriority, player }) => {
    field(32, { file });
    field(16, { bank });
    field(8, { volume, channelPriority, playerPriority, player });
  });
  table("sequenceArchives", records.sequenceArchives, ({ file }) => field(32, { file }));
  table("banks", records.banks, ({ file, waveArchives }) => {
    field(32, { file });
    padded(16, "waveArchives", waveArchives, 4, NO_WAVE_ARCHIVE);
  });
  table("waveArchives", records.waveArchives, ({ file, flags }) => {
    field(16, { file });
    field(8, { reserved: 0, flags });
  });
  table("players", records.players, ({ maxSequences, channelMask, heapSize }) => {
    field(8, { maxSequences, reserved: 0 });
    field(16, { channelMask });
    field(32, { heapSize });
  });
  table("groups", records.groups, ({ members }) => {
    writer.u32(members.length);
    for (const { type, loadFlags, id } of members) {
      field(8, { type, loadFlags });
      writer.u16(0);
      field(32, { id });
    }
  });
  table("streamPlayers", records.streamPlayers, ({ channels }) => {
    writer.u8(channels.length);
    padded(8, "channels", channels, STREAM_CHANNELS, 0xff);
    writer.fill(7);
  });
  table("streams", records.streams, ({ file, volume, priority, player, flags }) => {
    field(32, { file });
    field(8, { volume, priority, player, flags });
    writer.fill(4);
  });
  return endBlock(writer);
}
