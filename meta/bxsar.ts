// The archives of the 3DS (C), and of the Wii U and the Switch (F), which differ only in their magic.
import type { ByteReader } from "../src/core/byte-reader.ts";
import type { ByteSource } from "../src/core/byte-source.ts";
import { type Entry, type Folder, folderOf } from "../src/core/container.ts";
import type { InputFile } from "../src/core/input-file.ts";
import { checkLimit } from "../src/core/limits.ts";
import { follow, followAll, readSections, requireSection } from "./bxstm.ts";
import {
  archiveFolder,
  listFor,
  numbered,
  optionally,
  partOf,
  readBody,
  readHeader,
  sizeOfPart,
  waveEntries,
} from "./ware-folders.ts";

/** The ids of sections. That of FILE is always the one after that of INFO. */
const SECTION = { names: 0x2000, archiveInfo: 0x2001, wavesInfo: 0x6800, groupInfo: 0x7800 } as const;
const TABLE = { sounds: 0x2100, waveArchives: 0x2103, groups: 0x2105, files: 0x2106 } as const;
const TYPE = { stream: 0x2201, waveSound: 0x2202, innerFile: 0x220c } as const;
/** The offset of what is not there. */
const ABSENT = 0xffffffff;

type Files = Map<number, () => ByteSource>;

/** A file's INFO, and the way to what its FILE section holds. */
interface Contents {
  readonly info: ByteReader;
  /** The file that the type, offset and size at `at` give, if it is here. */
  fileAt(holder: ByteReader, at: number): (() => ByteSource) | undefined;
}

async function readContents(source: ByteSource, infoId: number): Promise<Contents> {
  const header = await readHeader(source);
  const sections = readSections(header);
  return {
    info: await readBody(source, requireSection(sections, infoId, "INFO"), "INFO", header.order),
    fileAt(holder, at) {
      const [offset, size] = [holder.u32(at + 4), holder.u32(at + 8)];
      if (offset === ABSENT || size === ABSENT || size === 0) return undefined;
      return () => partOf(source, requireSection(sections, infoId + 1, "FILE") + 8 + offset, size);
    },
  };
}

export async function openWaveArchive({ source }: InputFile): Promise<Folder> {
  return folderOf(await readWaves(source));
}

/** A group's files go by their numbers in the sound archive, which alone has their names. */
export async function openGroup({ source }: InputFile): Promise<Folder> {
  const files = groupFiles(await readContents(source, SECTION.groupInfo));
  return folderOf([...files].map(([id, open]) => ({ ...numbered(id, undefined), open })));
}

export async function openSoundArchive(file: InputFile): Promise<Folder> {
  const contents = await readContents(file.source, SECTION.archiveInfo);
  const names = (await optionally(file, "the names", () => readNames(file))) ?? [];
  // A word of flags says which optional fields follow it. The first is the number of a name.
  const nameOf = (record: ByteReader, flags: number): string | undefined =>
    record.u32(flags) & 1 ? names[record.u32(flags + 4)] : undefined;
  const files = await findFiles(file, contents);

  const streams: Entry[] = [];
  const waveSounds = new Map<number, [index: number, name: string][]>();
  for (const [number, sound] of records(contents, TABLE.sounds).entries()) {
    const [id, type, name] = [sound.u32(0x00), sound.u16(0x0c), nameOf(sound, 0x14)];
    const open = files.get(id);
    if (type === TYPE.stream && open) streams.push({ ...numbered(number, name), open });
    if (type === TYPE.waveSound && name) listFor(waveSounds, id).push([follow(sound, 0x0c).u32(0x00), name]);
  }
  const waveNames = await nameWaves(file, files, waveSounds);

  const listed = records(contents, TABLE.waveArchives);
  const archives = listed.flatMap((record, index): Entry[] => {
    const open = files.get(record.u32(0x00));
    if (!open) return [];
    const list = async (): Promise<Entry[]> => readWaves(open(), waveNames.get(index));
    return [{ ...numbered(index, nameOf(record, 0x08)), size: sizeOfPart(open), folder: { list } }];
  });
  return archiveFolder(file, archives, streams, listed.length - archives.length);
}

/** INFO starts with eight references, of which these tables are some. */
function records({ info }: Contents, id: number): ByteReader[] {
  const reference = info.table(0, 8, 8, (at) => at).find((at) => info.u16(at) === id);
  return reference === undefined ? [] : followAll(follow(info, reference));
}

async function readNames({ head, source }: InputFile): Promise<string[]> {
  const header = head.byMark(0x04);
  const offset = readSections(header).get(SECTION.names);
  if (!offset || offset === ABSENT) return [];
  const table = follow(await readBody(source, offset, "STRG", header.order), 0x00);
  return table.table(4, table.u32(0), 0x0c, (at) => follow(table, at).name(0));
}

/** By file number: those in the archive's own FILE, and those that only a group within it has. */
async function findFiles(file: InputFile, contents: Contents): Promise<Files> {
  const files: Files = new Map();
  for (const [id, record] of records(contents, TABLE.files).entries()) {
    const open = record.u16(0x00) === TYPE.innerFile && contents.fileAt(follow(record, 0x00), 0x00);
    if (open) files.set(id, open);
  }
  let bytes = 0;
  for (const record of records(contents, TABLE.groups)) {
    const open = files.get(record.u32(0x00));
    await optionally(file, "a group", async () => {
      if (!open) return;
      const group = await readContents(open(), SECTION.groupInfo);
      bytes += group.info.length;
      for (const [id, inner] of groupFiles(group)) if (!files.has(id)) files.set(id, inner);
    });
    checkLimit("tableBytes", bytes, "bytes of tables in groups");
  }
  return files;
}

function groupFiles({ info, fileAt }: Contents): Files {
  const files: Files = new Map();
  for (const item of followAll(info)) {
    const open = fileAt(item, 0x04);
    if (open) files.set(item.u32(0x00), open);
  }
  return files;
}

async function readWaves(source: ByteSource, names?: ReadonlyMap<number, string>): Promise<Entry[]> {
  const { info, fileAt } = await readContents(source, SECTION.wavesInfo);
  return waveEntries(
    info.table(4, info.u32(0), 0x0c, (at) => fileAt(info, at)),
    names,
  );
}

/**
 * By wave archive and wave. A wave sound is one of several in a file, and has a table of notes there. Its first note
 * picks from the file's list of waves.
 */
async function nameWaves(
  file: InputFile,
  files: Files,
  waveSounds: ReadonlyMap<number, readonly [index: number, name: string][]>,
): Promise<Map<number, Map<number, string>>> {
  const archives = new Map<number, Map<number, string>>();
  let bytes = 0;
  for (const [id, sounds] of waveSounds) {
    const open = files.get(id);
    await optionally(file, "the names of some waves", async () => {
      if (!open) return;
      const { info } = await readContents(open(), SECTION.wavesInfo);
      bytes += info.length;
      for (const [index, name] of sounds) {
        const notes = follow(follow(follow(info, 0x08), 4 + index * 8), 0x10);
        if (notes.u32(0) === 0) continue;
        const pair = follow(info, 0x00).at(4 + follow(notes, 4).u32(0x00) * 8);
        // The top byte of an id says what kind of thing it numbers.
        const [archive, wave] = [pair.u32(0x00) & 0xffffff, pair.u32(0x04)];
        const names = archives.get(archive) ?? new Map<number, string>();
        archives.set(archive, names.set(wave, names.get(wave) ?? name));
      }
    });
    checkLimit("tableBytes", bytes, "bytes of tables of wave sounds");
  }
  return archives;
}
