import type { ByteSource } from "../src/core/byte-source.ts";
import { type Container, type Entry, type Folder, folderOf } from "../src/core/container.ts";
import type { Json } from "../src/core/descriptor.ts";
import { RomwaveError } from "../src/core/error.ts";
import type { InputFile } from "../src/core/input-file.ts";
import { indexName } from "../src/core/names.ts";
import type { SequenceLink, SoundLibrary } from "../src/core/sequence-link.ts";
import { hasOrderMark } from "./nintendo-ware.ts";
import { readSdatTables, type SdatTables, type Slot } from "./sdat-tables.ts";

/** SDAT: a DS game's sound archive. Games also name it .sbin or .bin. */
export const sdat: Container = {
  name: "SDAT",
  description: "DS sound archive",
  extensions: ["sdat", "sbin"],
  detect: ({ head }) => head.has(0, "SDAT") && hasOrderMark(head),
  signature: {
    magic: "SDAT",
    size: (head) => (head.has(4, "\xff\xfe\0\x01") && head.length >= 0x30 ? head.u32(0x08) : undefined),
  },
  open,
  edit: async ({ source }) => (await import("./sdat-file.ts")).Sdat.open(source),
};

async function open(file: InputFile): Promise<Folder> {
  const tables = await readSdatTables(file.source, file.head, (message) => file.warn(message));
  const library = libraryOf(tables, file.source);
  const folder = <T extends { file: number }>(
    name: string,
    slots: Slot<T>[],
    link?: (slot: T) => SequenceLink,
  ): Entry[] => {
    const entries = slots.flatMap((slot, index): Entry[] => {
      if (!slot) return [];
      const alias = indexName(index);
      const stored = { key: `${name}/#${index}`, offset: tables.files[slot.file]?.offset ?? 0, structural: 0x10 };
      const open = (): ByteSource => fileAt(tables, file.source, slot.file);
      return [{ name: slot.name || alias, alias, link: link?.(slot), stored, open }];
    });
    return entries.length > 0 ? [{ name, folder: folderOf(entries) }] : [];
  };
  const folders = [
    ...folder("seq", tables.sequences, (settings) => ({ library, settings })),
    ...folder("seqarc", tables.sequenceArchives, ({ names }) => ({ library, names })),
    ...folder("bank", tables.banks),
    ...folder("wavearc", tables.waveArchives),
    ...folder("stream", tables.streams),
  ];
  return {
    list: () => folders,
    get details() {
      // JSON has no `undefined`, so this turns empty slots into nulls.
      return JSON.parse(JSON.stringify(tables)) as Record<string, Json>;
    },
  };
}

/** A file that the archive's end cuts short is given as far as it goes: its own format says what is lost. */
export function fileAt({ files }: SdatTables, source: ByteSource, id: number): ByteSource {
  if (id >= files.length)
    throw new RomwaveError("malformed", `the entry is file ${id}, but the archive has ${files.length}`);
  const { offset, size } = files[id];
  return source.slice(offset, offset < source.size ? Math.min(size, source.size - offset) : size);
}

function libraryOf(tables: SdatTables, source: ByteSource): SoundLibrary {
  // The same file is always the same source, so that the synthesiser can cache by it.
  const opened = new Map<number, ByteSource>();
  const sourceOf = (slot: Slot<{ file: number }>): ByteSource | undefined => {
    if (!slot || !(tables.files[slot.file]?.offset < source.size)) return undefined;
    if (!opened.has(slot.file)) opened.set(slot.file, fileAt(tables, source, slot.file));
    return opened.get(slot.file);
  };
  return {
    bank(id) {
      const slot = tables.banks[id];
      const bank = sourceOf(slot);
      return slot && bank && { bank, waveArchives: slot.waveArchives.map((n) => sourceOf(tables.waveArchives[n])) };
    },
    channelMask: (player) => tables.players[player]?.channelMask ?? 0,
  };
}
