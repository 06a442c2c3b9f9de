// The Wii's archives. A BRSAR's groups hold its files, each in two parts: the file proper, and its waves.
import { type ByteReader, readUpTo } from "../src/core/byte-reader.ts";
import type { ByteSource } from "../src/core/byte-source.ts";
import { type Entry, type Folder, folderOf } from "../src/core/container.ts";
import type { InputFile } from "../src/core/input-file.ts";
import { checkLimit } from "../src/core/limits.ts";
import { assembleBrwav } from "./brwav.ts";
import {
  archiveFolder,
  listFor,
  numbered,
  type OpenFile,
  optionally,
  partOf,
  readBody,
  readHeader,
  sizeOfPart,
  waveEntries,
} from "./ware-folders.ts";

/** Where INFO has the reference to each table. */
const TABLE = { sounds: 0x00, banks: 0x08, files: 0x18, groups: 0x20 } as const;
const SOUND_TYPE = { stream: 2, wave: 3 } as const;
const FIRST_VERSION = 0x0100;

interface Parts {
  proper(): ByteSource;
  waves(): ByteSource;
}

/** A sound that is one of those in an RWSD. */
interface WaveSound {
  readonly index: number;
  readonly name: string | undefined;
}

/** A reference is a word of type flags, then an offset from the start of the section's body. */
function follow(body: ByteReader, holder: ByteReader, reference: number): ByteReader {
  return body.at(holder.u32(reference + 4));
}

/** The references of a counted table, which is itself referred to from `holder`. */
function referencesAt(body: ByteReader, holder: ByteReader, reference: number): ByteReader[] {
  const table = follow(body, holder, reference);
  return table.table(4, table.u32(0), 8, (at) => table.at(at));
}

function recordsAt(body: ByteReader, holder: ByteReader, reference: number): ByteReader[] {
  return referencesAt(body, holder, reference).map((one) => follow(body, one, 0));
}

export async function openSoundArchive(file: InputFile): Promise<Folder> {
  const header = file.head.byMark(0x04);
  const info = await readBody(file.source, header.u32(0x18), "INFO", header.order);
  const names = (await optionally(file, "the names", () => readNames(file.source, header))) ?? [];
  const places = findFiles(file.source, info);

  const streams: Entry[] = [];
  const waveSounds = new Map<number, WaveSound[]>();
  // The first version has a sound's type in its reference, and its details right after it.
  const isEarly = header.u16(0x06) === FIRST_VERSION;
  for (const [number, reference] of referencesAt(info, info, TABLE.sounds).entries()) {
    const sound = follow(info, reference, 0);
    const [name, id, type] = [names[sound.u32(0x00)], sound.u32(0x04), isEarly ? reference.u8(1) : sound.u8(0x16)];
    const parts = places.get(id);
    if (type === SOUND_TYPE.stream && parts) streams.push({ ...numbered(number, name), open: parts.proper });
    if (type !== SOUND_TYPE.wave) continue;
    listFor(waveSounds, id).push({ name, index: (isEarly ? sound.at(0x1c) : follow(info, sound, 0x18)).u32(0x00) });
  }

  const bankNames = new Map(recordsAt(info, info, TABLE.banks).map((bank) => [bank.u32(0x04), names[bank.u32(0x00)]]));
  const withWaves = recordsAt(info, info, TABLE.files).flatMap((record, id) => (record.u32(0x04) > 0 ? id : []));
  const archives = withWaves.flatMap((id): Entry[] => {
    const parts = places.get(id);
    if (!parts) return [];
    const list = async (): Promise<Entry[]> =>
      waveEntries(
        await readWaves(parts),
        await optionally(file, "the names of some waves", () => nameWaves(parts, waveSounds.get(id))),
      );
    return [
      {
        ...numbered(id, bankNames.get(id)),
        size: sizeOfPart(parts.proper) + sizeOfPart(parts.waves),
        folder: { list },
      },
    ];
  });
  return archiveFolder(file, archives, streams, withWaves.length - archives.length);
}

export async function openWaveArchive({ source }: InputFile): Promise<Folder> {
  return folderOf(waveEntries(await readWaveArchive(source)));
}

/** Tools that take an RWSD or an RBNK out of its archive put its waves after it, and may put labels between. */
export async function openLooseSet({ head, source }: InputFile): Promise<Folder> {
  const header = head.byMark(0x04);
  const size = header.u32(0x08);
  if (size === source.size) return folderOf([]);
  const next = await readUpTo(source, size, 8, header.order);
  const waves = source.slice(size + (next.has(0, "LABL") ? next.u32(0x04) : 0));
  return folderOf(waveEntries(await readWaves({ proper: () => source, waves: () => waves })));
}

async function readNames(source: ByteSource, header: ByteReader): Promise<string[]> {
  if (header.u32(0x14) === 0) return [];
  const body = await readBody(source, header.u32(0x10), "SYMB", header.order);
  const table = body.at(body.u32(0x00));
  return table.table(4, table.u32(0), 4, (at) => body.name(table.u32(at)));
}

/** By file number. Several groups may have a copy of a file, and a group with a path lies in a file of its own. */
function findFiles(source: ByteSource, info: ByteReader): Map<number, Parts> {
  const places = new Map<number, Parts>();
  let count = 0;
  for (const group of recordsAt(info, info, TABLE.groups)) {
    if (group.u32(0x0c) !== 0) continue;
    for (const item of recordsAt(info, group, 0x20)) {
      checkLimit("entries", ++count, "files in groups");
      if (places.has(item.u32(0x00))) continue;
      places.set(item.u32(0x00), {
        proper: () => partOf(source, group.u32(0x10) + item.u32(0x04), item.u32(0x08)),
        waves: () => partOf(source, group.u32(0x18) + item.u32(0x0c), item.u32(0x10)),
      });
    }
  }
  return places;
}

async function readWaveArchive(source: ByteSource): Promise<OpenFile[]> {
  const header = await readHeader(source);
  const table = await readBody(source, header.u32(0x10), "TABL", header.order);
  const data = header.u32(0x18);
  return table.table(4, table.u32(0), 0x0c, (at) => () => partOf(source, data + table.u32(at + 4), table.u32(at + 8)));
}

/** A file's waves are an RWAR. In early archives they are bare samples, which the file's WAVE section describes. */
async function readWaves(parts: Parts): Promise<OpenFile[]> {
  const [proper, waves] = [parts.proper(), parts.waves()];
  if ((await readUpTo(waves, 0, 4)).has(0, "RWAR")) return readWaveArchive(waves);
  const header = await readHeader(proper);
  const body = await readBody(proper, header.u32(0x18), "WAVE", header.order);
  return waveOffsets(header, body).map((offset) => () => assembleBrwav(body.at(offset), waves));
}

function waveOffsets(header: ByteReader, body: ByteReader): number[] {
  if (header.has(0, "RBNK")) return body.table(4, body.u32(0), 8, (at) => body.u32(at + 4));
  // An RWSD's offsets count from before the body. The first version has no count: the first wave ends the table.
  const offsetAt = (at: number): number => body.u32(at) - 8;
  if (header.u16(0x06) === FIRST_VERSION) return body.table(0, Math.floor(offsetAt(0) / 4), 4, offsetAt);
  return body.table(4, body.u32(0), 4, offsetAt);
}

/** Each sound of an RWSD has a table of notes, and the first of those has the number of its wave. */
async function nameWaves(parts: Parts, sounds: readonly WaveSound[] = []): Promise<Map<number, string>> {
  const names = new Map<number, string>();
  if (sounds.length === 0) return names;
  const header = await readHeader(parts.proper());
  const body = await readBody(parts.proper(), header.u32(0x10), "DATA", header.order);
  for (const { index, name } of sounds) {
    const notes = follow(body, follow(body, body, 4 + index * 8), 0x10);
    if (!name || notes.u32(0) === 0) continue;
    const wave = follow(body, notes, 4).i32(0x00);
    if (!names.has(wave)) names.set(wave, name);
  }
  return names;
}
