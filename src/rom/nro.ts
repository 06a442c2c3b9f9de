import { type ByteReader, readRange, readUpTo } from "../core/byte-reader.ts";
import type { ByteSource } from "../core/byte-source.ts";
import { type Entry, type Extent, type Folder, folderOf } from "../core/container.ts";
import { RomwaveError } from "../core/error.ts";
import type { InputFile } from "../core/input-file.ts";
import { checkLimit } from "../core/limits.ts";
import { sliceOf } from "./extent.ts";

const SEGMENTS = ["text", "rodata", "data"] as const;
const NACP_BYTES = 0x3070;
const NONE = 0xffffffff;

/** A Switch homebrew program: three segments, then perhaps assets, which are an icon, its titles and a RomFS. */
export async function openNro({ head, source, warn }: InputFile): Promise<Folder> {
  const file = (name: string, extent: Extent): Entry[] =>
    extent.size > 0 ? [{ name, open: () => sliceOf(source, extent) }] : [];
  const segments = SEGMENTS.map((name, index) => ({
    name,
    offset: head.u32(0x20 + index * 8),
    size: head.u32(0x24 + index * 8),
  }));
  const entries = segments.flatMap((segment) => file(`${segment.name}.bin`, segment));
  const buildId = Array.from(head.range(0x40, 0x20), (byte) => byte.toString(16).padStart(2, "0")).join("");
  const details = { buildId: buildId.replace(/(0{8})+$/, ""), bssSize: head.u32(0x38), segments };

  const start = head.u32(0x18);
  const assets = await readUpTo(source, Math.min(start, source.size), 0x38);
  if (!assets.has(0, "ASET")) return folderOf(entries, details);
  const [icon, nacp, romfs] = assets.table(8, 3, 16, (at) => ({
    offset: start + assets.u64(at),
    size: assets.u64(at + 8),
  }));
  entries.push(...file("icon.jpg", icon), ...file("control.nacp", nacp));
  if (romfs.size > 0) entries.push({ name: "romfs", folder: { list: () => readRomFs(source, romfs.offset, warn) } });
  if (nacp.size < NACP_BYTES || nacp.offset + NACP_BYTES > source.size) return folderOf(entries, details);
  const titles = await readRange(source, nacp.offset, NACP_BYTES);
  const about = { title: titles.name(0, 0x200), author: titles.name(0x200, 0x100), version: titles.name(0x3060, 0x10) };
  return folderOf(entries, { ...about, ...details });
}

/** Folders and files are records in two tables, each with the offset of its next sibling. */
async function readRomFs(source: ByteSource, start: number, warn: (message: string) => void): Promise<Entry[]> {
  const header = await readRange(source, start, 0x50);
  if (header.u64(0) !== 0x50) throw new RomwaveError("malformed", "the RomFS does not start with its header's size");
  const folders = await readRange(source, start + header.u64(0x18), header.u64(0x20));
  const files = await readRange(source, start + header.u64(0x38), header.u64(0x40));
  const seen = new Map([
    [folders, new Set([0])],
    [files, new Set<number>()],
  ]);
  let count = 0;
  const chain = (table: ByteReader, first: number, read: (record: ByteReader) => Entry): Entry[] => {
    const entries: Entry[] = [];
    try {
      for (let at = first; at !== NONE; at = table.u32(at + 4)) {
        if (seen.get(table)?.has(at))
          throw new RomwaveError("malformed", "it leads back to an earlier entry (a cycle)");
        seen.get(table)?.add(at);
        checkLimit("entries", ++count, "entries");
        entries.push(read(table.at(at)));
      }
    } catch (error) {
      if (!(error instanceof RomwaveError) || error.code === "limit") throw error;
      warn(`a folder of the RomFS is damaged, and the rest of it was left out: ${error.detail}`);
    }
    return entries;
  };
  const nameOf = (record: ByteReader, at: number): string => record.name(at + 4, Math.min(record.u32(at), 0x300));
  const inside = (folder: ByteReader, depth: number): Entry[] => {
    checkLimit("folderDepth", depth, "folders inside each other");
    const ownFiles = chain(files, folder.u32(0x0c), (record) => {
      const extent = { offset: start + header.u64(0x48) + record.u64(0x08), size: record.u64(0x10) };
      return { name: nameOf(record, 0x1c), open: () => sliceOf(source, extent) };
    });
    const subfolders = chain(folders, folder.u32(0x08), (record) => ({
      name: nameOf(record, 0x14),
      folder: folderOf(inside(record, depth + 1)),
    }));
    return [...ownFiles, ...subfolders];
  };
  return inside(folders, 0);
}
