import { areSame, type Contents, checkField, filler, isSame, toSource } from "../src/core/assembly.ts";
import { type ByteReader, readUpTo } from "../src/core/byte-reader.ts";
import { type ByteSource, bytesSource, joinSources } from "../src/core/byte-source.ts";
import { alignUp } from "../src/core/byte-writer.ts";
import { type Archive, slotNumber } from "../src/core/container.ts";
import { RomwaveError } from "../src/core/error.ts";
import { didYouMean, extensionOf, indexName } from "../src/core/names.ts";
import { fileAt } from "./sdat.ts";
import { type Records, writeInfo, writeSymbols } from "./sdat-blocks.ts";
import { assembleSdat, type Block, readLayout, type SdatLayout, USUAL_LAYOUT } from "./sdat-layout.ts";
import { readSdatTables, type SdatTables, type Slot } from "./sdat-tables.ts";

type Fields<Table extends keyof Records> = Omit<NonNullable<Records[Table][number]>, "name" | "file">;
type Named = { name?: string | undefined };
type Filed = Named & { contents: Contents };

/** One slot of a table. An empty one is `undefined`, so that the others keep their numbers. */
export type SdatSlot<Table extends keyof Records> =
  (Fields<Table> & (Table extends "players" | "groups" | "streamPlayers" ? Named : Filed)) | undefined;

/** The tables that hold files, by their folder in paths, with the settings of a file that is added by its path. */
const FOLDERS = {
  seq: {
    table: "sequences",
    magic: "SSEQ",
    settings: { bank: 0, volume: 127, channelPriority: 64, playerPriority: 64, player: 0 },
  },
  seqarc: { table: "sequenceArchives", magic: "SSAR", settings: { names: [] } },
  bank: { table: "banks", magic: "SBNK", settings: { waveArchives: [0] } },
  wavearc: { table: "waveArchives", magic: "SWAR", settings: { flags: 0 } },
  stream: { table: "streams", magic: "STRM", settings: { volume: 127, priority: 64, player: 0, flags: 0 } },
} as const;

type FileKind = (typeof FOLDERS)[keyof typeof FOLDERS];

interface Original {
  readonly source: ByteSource;
  readonly header: ByteReader;
  readonly tables: SdatTables;
  readonly files: readonly ByteSource[];
  readonly layout: SdatLayout;
}

/** An SDAT whose tables and files can be changed and saved. `new Sdat()` is an empty one. */
export class Sdat implements Archive {
  sequences: SdatSlot<"sequences">[] = [];
  /** `names` are those of the archive's effects. */
  sequenceArchives: SdatSlot<"sequenceArchives">[] = [];
  /** `waveArchives` are up to four numbers; 0xFFFF is none. */
  banks: SdatSlot<"banks">[] = [];
  waveArchives: SdatSlot<"waveArchives">[] = [];
  players: SdatSlot<"players">[] = [];
  groups: SdatSlot<"groups">[] = [];
  streamPlayers: SdatSlot<"streamPlayers">[] = [];
  streams: SdatSlot<"streams">[] = [];
  layout: SdatLayout = { ...USUAL_LAYOUT };
  private original: Original | undefined;

  /** Refuses an archive with a damaged record, which a save would lose. */
  static async open(contents: Contents): Promise<Sdat> {
    const source = toSource(contents);
    const header = await readUpTo(source, 0, 0x40);
    header.expect(0, "SDAT");
    const tables = await readSdatTables(source, header, (message) => {
      throw new RomwaveError("malformed", `it cannot be edited safely, as ${message.replace(" and was left out", "")}`);
    });
    const files = tables.files.map(({ size }, id) => (size === 0 ? filler(0) : fileAt(tables, source, id)));
    const layout = await readLayout(source, header, tables.files);
    const { files: _, ...records } = structuredClone(tables);
    const sdat: Sdat = Object.assign(new Sdat(), records, { layout: { ...layout } });
    for (const { table } of Object.values(FOLDERS)) {
      const slots: Slot<{ file: number }>[] = records[table];
      const filed = slots.map((slot) => {
        if (!slot) return undefined;
        const { file, ...settings } = slot;
        return { ...settings, contents: files[file] ?? fileAt(tables, source, file) };
      });
      Object.assign(sdat, { [table]: filed });
    }
    sdat.original = { source, header, tables, files, layout };
    return sdat;
  }

  /** By a path such as "seq/SEQ_TITLE" or "seq/0003". "seq/#3" is the number even where a name looks like one. */
  get(path: string): ByteSource {
    const { slots, index, name } = this.locate(path);
    const slot = slots[index];
    if (slot) return toSource(slot.contents);
    const hint = didYouMean(
      name,
      slots.flatMap((other) => other?.name ?? []),
    );
    throw new RomwaveError("missing", `there is no entry "${path}"`, { hint });
  }

  /** An entry that is replaced keeps its settings. A new one gets usual settings, and bank or wave archive 0. */
  set(path: string, contents: Contents): void {
    const { kind, slots, index, name } = this.locate(path);
    const slot = slots[index];
    if (slot) slot.contents = contents;
    else if (extensionOf(name) === kind.magic.toLowerCase())
      throw new RomwaveError("option", `cannot add "${path}"`, { hint: "names in an SDAT have no extension" });
    else slots[index] = { name: name || undefined, ...structuredClone(kind.settings), contents };
  }

  /** The entries after it keep their numbers. */
  remove(path: string): void {
    this.get(path);
    const { slots, index } = this.locate(path);
    slots[index] = undefined;
  }

  async save(): Promise<ByteSource> {
    const { original, layout } = this;
    const { records, files } = await this.numberFiles();
    const names = writeSymbols(records);
    let symbols: Block | undefined = names && { ...names, ...(layout.padsSymbolSize && { size: names.bytes.length }) };
    const infoBytes = writeInfo(records);
    let info: Block = { bytes: infoBytes, size: infoBytes.length };
    if (!original) return assembleSdat(symbols, info, files, layout);

    // A block that says what it said before is copied, with whatever else its maker left in it.
    const keepsSymbols =
      layout.padsSymbolSize === original.layout.padsSymbolSize &&
      (await areSame([names && bytesSource(names.bytes)], [symbolsOf(original.tables)]));
    const keepsInfo = await isSame(bytesSource(infoBytes), bytesSource(writeInfo(original.tables)));
    const keepsLayout = JSON.stringify(layout) === JSON.stringify(original.layout);
    if (keepsSymbols && keepsInfo && keepsLayout && (await areSame(files, original.files))) return original.source;
    if (keepsSymbols) symbols = original.header.u32(0x10) ? blockOf(original, 0x10) : undefined;
    if (keepsInfo) info = blockOf(original, 0x18);
    return joinSources([assembleSdat(symbols, info, files, layout), trailerOf(original)]);
  }

  private locate(path: string): { kind: FileKind; slots: (Filed | undefined)[]; index: number; name: string } {
    const [folder, name = "", ...rest] = String(path).split("/");
    if (!Object.hasOwn(FOLDERS, folder) || name === "" || rest.length > 0) {
      const hint = `its files lie directly in ${Object.keys(FOLDERS).join(", ")}`;
      throw new RomwaveError("option", `an SDAT has no place for "${path}"`, { hint });
    }
    const kind = FOLDERS[folder as keyof typeof FOLDERS];
    const slots: (Filed | undefined)[] = this[kind.table];
    const named = name.startsWith("#") ? -1 : slots.findIndex((slot) => slot?.name === name);
    const number = named < 0 ? slotNumber(name.replace(/^#/, "")) : named;
    return { kind, slots, index: number ?? slots.length, name: number === undefined ? name : "" };
  }

  /** Files keep their numbers. One that replaces a file which another entry still uses gets a new number. */
  private async numberFiles(): Promise<{ records: Records; files: ByteSource[] }> {
    const before = this.original?.files ?? [];
    const files = [...before];
    const ids = new Map<Contents, number>(before.map((file, id) => [file, id]));
    const entries = Object.entries(FOLDERS).flatMap(([folder, { table, magic }]) =>
      (this[table] as (Filed | undefined)[]).flatMap((slot, index) => {
        const path = `${folder}/${slot?.name ?? indexName(index)}`;
        return slot ? [{ slot, magic, path, oldId: this.original?.tables[table][index]?.file }] : [];
      }),
    );
    const slotIds = new Map<Filed, number>();
    for (const { slot, oldId } of entries) {
      const isAsBefore = oldId !== undefined && (await isSame(toSource(slot.contents), before[oldId]));
      const id = isAsBefore ? oldId : ids.get(slot.contents);
      if (id !== undefined) slotIds.set(slot, id);
    }
    const used = new Set(slotIds.values());
    for (const { table } of Object.values(FOLDERS))
      for (const slot of this.original?.tables[table] ?? [])
        if (slot && !used.has(slot.file)) files[slot.file] = filler(0);

    for (const { slot, magic, path, oldId } of entries) {
      if (slotIds.has(slot)) continue;
      const source = toSource(slot.contents);
      if (!(await readUpTo(source, 0, 4)).has(0, magic))
        throw new RomwaveError("option", `${path} must be a file of the format ${magic}, and is not`);
      const id = ids.get(slot.contents) ?? (oldId === undefined || used.has(oldId) ? files.length : oldId);
      files[checkField(id, 16, "a file's number")] = source;
      used.add(id);
      ids.set(slot.contents, id);
      slotIds.set(slot, id);
    }
    const named = <T extends Named>(slots: (T | undefined)[]): Slot<T>[] =>
      Array.from(slots, (slot) => slot && { ...slot, name: slot.name });
    const numbered = <T extends Filed>(slots: (T | undefined)[]): Slot<T & { file: number }>[] =>
      named(slots.map((slot) => slot && { ...slot, file: slotIds.get(slot) ?? 0 }));
    const records: Records = {
      sequences: numbered(this.sequences),
      sequenceArchives: numbered(this.sequenceArchives),
      banks: numbered(this.banks),
      waveArchives: numbered(this.waveArchives),
      players: named(this.players),
      groups: named(this.groups),
      streamPlayers: named(this.streamPlayers),
      streams: numbered(this.streams),
    };
    return { records, files };
  }
}

function symbolsOf(tables: SdatTables): ByteSource | undefined {
  const symbols = writeSymbols(tables);
  return symbols && bytesSource(symbols.bytes);
}

function blockOf({ source, header }: Original, field: number): Block {
  const [offset, size] = [header.u32(field), header.u32(field + 4)];
  return { bytes: source.slice(offset, Math.min(alignUp(size, 4), source.size - offset)), size };
}

/** What follows the archive in its file. */
function trailerOf({ source, header, tables }: Original): ByteSource {
  const start = Math.max(header.u32(0x08), header.u32(0x20) + header.u32(0x24));
  const end = tables.files.reduce((last, { offset, size }) => Math.max(last, offset + size), start);
  return source.slice(Math.min(end, source.size));
}
