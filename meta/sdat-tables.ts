import { type ByteReader, readUpTo } from "../src/core/byte-reader.ts";
import type { ByteSource } from "../src/core/byte-source.ts";
import { RomwaveError } from "../src/core/error.ts";
import { checkLimit } from "../src/core/limits.ts";

/** One slot of a table. Empty slots are `undefined`, so that the others keep their numbers. */
export type Slot<T> = (T & { readonly name: string | undefined }) | undefined;

/** An SDAT's eight tables, and the files that they number. */
export type SdatTables = {
  readonly sequences: Slot<{
    file: number;
    bank: number;
    volume: number;
    channelPriority: number;
    playerPriority: number;
    player: number;
  }>[];
  readonly sequenceArchives: Slot<{ file: number; names: (string | undefined)[] }>[];
  /** A bank's unused wave archive slots hold 0xFFFF. */
  readonly banks: Slot<{ file: number; waveArchives: number[] }>[];
  /** Flag 1 has the game load each wave by itself. */
  readonly waveArchives: Slot<{ file: number; flags: number }>[];
  readonly players: Slot<{ maxSequences: number; channelMask: number; heapSize: number }>[];
  readonly groups: Slot<{ members: { type: number; loadFlags: number; id: number }[] }>[];
  readonly streamPlayers: Slot<{ channels: number[] }>[];
  /** Flag 1 plays a mono stream on two channels. */
  readonly streams: Slot<{ file: number; volume: number; priority: number; player: number; flags: number }>[];
  readonly files: { readonly offset: number; readonly size: number }[];
};

const SEQUENCE_ARCHIVES = 1;

/** Reads the SYMB, INFO and FAT blocks. A damaged record or name is reported to `warn` and left out. */
export async function readSdatTables(
  source: ByteSource,
  header: ByteReader,
  warn: (message: string) => void,
): Promise<SdatTables> {
  const block = async (field: number, magic: string): Promise<ByteReader> => {
    // Some tools leave the padding, or the last terminator, out of a block's size.
    const reader = await readUpTo(source, header.u32(field), header.u32(field + 4) + 4);
    reader.expect(0, magic);
    return reader;
  };
  const tolerate = (what: string, error: unknown): undefined => {
    if (!(error instanceof RomwaveError) || error.code === "limit") throw error;
    warn(`${what} is damaged and was left out: ${error.detail}`);
  };
  const info = await block(0x18, "INFO");
  const fat = await block(0x20, "FAT ");
  const symbols = header.u32(0x10)
    ? await block(0x10, "SYMB").catch((error) => tolerate("the block of names", error))
    : undefined;

  // Records may share their lists, so the limit applies to all lists together.
  let listed = 0;
  const list = <T>(reader: ByteReader, at: number, stride: number, read: (at: number, index: number) => T): T[] => {
    const records = reader.table(at + 4, reader.u32(at), stride, read);
    listed = checkLimit("entries", listed + records.length / 4, "entries in the tables", reader.origin + at);
    return records;
  };
  const nameAt = (at: number): string | undefined => (symbols?.u32(at) ? symbols.name(symbols.u32(at)) : undefined);
  /** The place in SYMB of a slot's name; for an SSAR, the offset of its effects' names follows. */
  const symbolOf = (table: number, index: number): number | undefined => {
    const start = symbols?.u32(0x08 + table * 4);
    if (!start || !symbols || index >= symbols.u32(start)) return undefined;
    return start + 4 + index * (table === SEQUENCE_ARCHIVES ? 8 : 4);
  };
  const named = <T>(table: number, index: number, read: (symbol: number) => T): T | undefined => {
    try {
      const symbol = symbolOf(table, index);
      return symbol === undefined ? undefined : read(symbol);
    } catch (error) {
      return tolerate(`the name of entry ${index} in table ${table}`, error);
    }
  };
  const slots = <T>(table: number, read: (record: ByteReader, index: number) => T): Slot<T>[] => {
    const start = info.u32(0x08 + table * 4);
    if (start === 0) return [];
    return list(info, start, 4, (at, index) => {
      try {
        return info.u32(at) ? { name: named(table, index, nameAt), ...read(info.at(info.u32(at)), index) } : undefined;
      } catch (error) {
        return tolerate(`entry ${index} in table ${table}`, error);
      }
    });
  };
  const effectNames = (symbol: number): (string | undefined)[] =>
    symbols?.u32(symbol + 4) ? list(symbols, symbols.u32(symbol + 4), 4, nameAt) : [];

  return {
    sequences: slots(0, (record) => {
      const [volume, channelPriority, playerPriority, player] = record.range(0x06, 4);
      return { file: record.u16(0x00), bank: record.u16(0x04), volume, channelPriority, playerPriority, player };
    }),
    sequenceArchives: slots(SEQUENCE_ARCHIVES, (record, index) => ({
      file: record.u16(0x00),
      names: named(SEQUENCE_ARCHIVES, index, effectNames) ?? [],
    })),
    banks: slots(2, (record) => ({
      file: record.u16(0x00),
      waveArchives: record.table(0x04, 4, 2, (at) => record.u16(at)),
    })),
    waveArchives: slots(3, (record) => ({ file: record.u16(0x00), flags: record.u8(0x03) })),
    players: slots(4, (record) => ({
      maxSequences: record.u8(0x00),
      channelMask: record.u16(0x02),
      heapSize: record.u32(0x04),
    })),
    groups: slots(5, (record) => ({
      members: list(record, 0, 8, (at) => ({
        type: record.u8(at),
        loadFlags: record.u8(at + 1),
        id: record.u32(at + 4),
      })),
    })),
    streamPlayers: slots(6, (record) => ({ channels: [...record.range(0x01, record.u8(0x00))] })),
    streams: slots(7, (record) => ({
      file: record.u16(0x00),
      volume: record.u8(0x04),
      priority: record.u8(0x05),
      player: record.u8(0x06),
      flags: record.u8(0x07),
    })),
    files: list(fat, 0x08, 0x10, (at) => ({ offset: fat.u32(at), size: fat.u32(at + 4) })),
  };
}
