// What the sound archives of the Wii and of its successors share: they are shown as an SDAT is.
import { type ByteOrder, type ByteReader, readRange, readUpTo } from "../src/core/byte-reader.ts";
import type { ByteSource } from "../src/core/byte-source.ts";
import { type Entry, type FileEntry, type Folder, folderOf } from "../src/core/container.ts";
import { counted, RomwaveError } from "../src/core/error.ts";
import type { InputFile } from "../src/core/input-file.ts";
import { indexName } from "../src/core/names.ts";

export type OpenFile = FileEntry["open"];

/** Something that goes by its name if it has one, and always answers to its number. */
export function numbered(index: number, name: string | undefined): { name: string; alias: string } {
  return { name: name || indexName(index), alias: indexName(index) };
}

/** Waves have no names of their own. `names` has, by wave, that of the first sound to play it. */
export function waveEntries(waves: readonly (OpenFile | undefined)[], names?: ReadonlyMap<number, string>): Entry[] {
  return waves.flatMap((open, index) => (open ? { ...numbered(index, names?.get(index)), open } : []));
}

/** The size of a part of an archive, or 0 if it does not lie there. */
export function sizeOfPart(open: () => ByteSource): number {
  try {
    return open().size;
  } catch (error) {
    if (error instanceof RomwaveError) return 0;
    throw error;
  }
}

/** `elsewhere` counts the wave archives that the file lists but does not hold. */
export function archiveFolder(file: InputFile, waveArchives: Entry[], streams: Entry[], elsewhere: number): Folder {
  if (elsewhere > 0) {
    file.warn(`other files hold ${counted(elsewhere, "more wave archive")}, which can be opened by themselves`);
  }
  const folders = Object.entries({ wavearc: waveArchives, stream: streams });
  return folderOf(
    folders.flatMap(([name, entries]) => (entries.length > 0 ? { name, folder: folderOf(entries) } : [])),
  );
}

/** A file that the archive's end cuts short is given as far as it goes: its own format says what is lost. */
export function partOf(source: ByteSource, offset: number, size: number): ByteSource {
  return source.slice(offset, offset < source.size ? Math.min(size, source.size - offset) : size);
}

/** The header of a file within an archive, in its own byte order. */
export async function readHeader(source: ByteSource): Promise<ByteReader> {
  return (await readUpTo(source, 0, 0x40)).byMark(0x04);
}

/** What follows a section's magic and size, from which most of its offsets count. */
export async function readBody(
  source: ByteSource,
  offset: number,
  magic: string,
  order: ByteOrder,
): Promise<ByteReader> {
  const head = await readRange(source, offset, 8, order);
  head.expect(0x00, magic);
  return (await readUpTo(source, offset, head.u32(0x04), order)).at(8);
}

/** The waves can be played without `what`, so damage to it is only warned of. */
export async function optionally<T>(file: InputFile, what: string, read: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof RomwaveError) || error.code === "io") throw error;
    file.warn(`${what} could not be read: ${error.detail}`);
    return undefined;
  }
}

/** The list that `map` has for `key`, which is started if need be. */
export function listFor<T>(map: Map<number, T[]>, key: number): T[] {
  const list = map.get(key) ?? [];
  map.set(key, list);
  return list;
}
