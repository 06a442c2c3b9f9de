import { readRange } from "../src/core/byte-reader.ts";
import type { ByteSource } from "../src/core/byte-source.ts";
import { alignUp } from "../src/core/byte-writer.ts";
import { type Entry, type FileEntry, type Folder, folderOf } from "../src/core/container.ts";
import { counted, lookUp, RomwaveError, withPath } from "../src/core/error.ts";
import { withinExpansion } from "../src/core/expansion.ts";
import { firstSibling, type InputFile } from "../src/core/input-file.ts";
import { checkLimit } from "../src/core/limits.ts";
import { indexName, nameKey, safeName, stemOf, UniqueNames } from "../src/core/names.ts";
import { readWaveforms, type Waveform } from "./acb-cues.ts";
import { CriTable } from "./cri-table.ts";
import { BankedWave } from "./cri-wave.ts";

const AWB_HEADER_BYTES = 0x10;
/** What some games add to a cue sheet's name to name its streamed bank. */
const BANK_SUFFIXES = ["", "_streamfiles", "_STR"];
/** Enough to say what a wave is, where hundreds of cues share it. */
const MAX_CUES_IN_TITLE = 32;

interface Bank {
  readonly subkey: number;
  readonly waves: readonly { readonly id: number; readonly open: () => ByteSource }[];
}

/** An AWB by itself, with the names from an ACB beside it. */
export async function openAwb(file: InputFile): Promise<Folder> {
  const bank = await readBank(file.source);
  const waveforms = await streamedWaveforms(file);
  return folderOf(entriesOf(bank, file, waveforms, "streamId"), { subkey: bank.subkey || undefined });
}

/** The waves that an ACB holds, then those of each AWB beside it, in a folder with that file's name. */
export async function openAcb(file: InputFile): Promise<Folder | undefined> {
  const sheet = await CriTable.open(file.source);
  if (!sheet.has("CueTable")) return undefined;
  const waveforms = await orNoNames(file, () => readWaveforms(sheet));
  const memory = sheet.data(0, "AwbFile");
  const bank = memory.size > 0 ? await readBank(memory) : undefined;
  const entries: Entry[] = bank ? entriesOf(bank, file, waveforms, "memoryId") : [];
  const names = await orNoNames(file, () => streamNames(sheet));
  const streamed = waveforms.filter(({ streamId }) => streamId !== undefined);
  const shown = new Set<string>();
  for (const [port, members] of groupBy(streamed, ({ port }) => port)) {
    const stems = [names[port], ...(port === 0 ? BANK_SUFFIXES.map((suffix) => stemOf(file.name) + suffix) : [])];
    const candidates = stems.flatMap((stem) => (stem ? [`${stem}.${file.extension === "acx" ? "awx" : "awb"}`] : []));
    const awb = await firstSibling(file, candidates);
    if (!awb) {
      const waves = counted(members.length, "wave");
      file.warn(`${candidates[0] ?? "an AWB"} is not beside it, and has ${waves} of its cues`);
    } else if (!shown.has(awb.path)) {
      shown.add(awb.path);
      const folder = withinExpansion(streamedFolder(awb, members), awb.source);
      entries.push({ name: stemOf(awb.name), size: 0, folder });
    }
  }
  return folderOf(entries, { name: sheet.string(0, "Name"), subkey: bank?.subkey || undefined });
}

/** AFS2: a table of ids, then one of offsets with an extra one for the end. */
async function readBank(source: ByteSource): Promise<Bank> {
  const header = await readRange(source, 0, AWB_HEADER_BYTES);
  if (header.has(0, "CPK ")) throw new RomwaveError("unsupported", "the waves are in a CPK archive, as in early ACBs");
  header.expect(0x00, "AFS2");
  const offsetBytes = header.u8(0x05);
  const offsetType = lookUp({ 2: "u16", 4: "u32", 8: "u64" } as const, offsetBytes, "size of offset", 0x05);
  const idBytes = lookUp({ 2: 2, 4: 4 }, header.u16(0x06), "size of id", 0x06);
  const count = checkLimit("entries", header.u32(0x08), "waves", 0x08);
  const alignment = header.u16(0x0c) || 1;
  const tables = await readRange(source, AWB_HEADER_BYTES, count * idBytes + (count + 1) * offsetBytes);
  const offsetOf = (index: number): number => tables[offsetType](count * idBytes + index * offsetBytes);
  const waves = tables.table(0, count, idBytes, (at, index) => ({
    id: tables.u16(at),
    open(): ByteSource {
      // An offset is where the wave before ended; the wave itself starts at the next boundary.
      const start = alignUp(offsetOf(index), alignment);
      const size = offsetOf(index + 1) - start;
      if (size <= 0 && size > -alignment) return source.slice(0, 0);
      return source.slice(start, start < source.size ? Math.min(size, source.size - start) : size);
    },
  }));
  return { subkey: header.u16(0x0e), waves };
}

/** Each wave is named after the first cue that plays it, and answers to its index too. */
function entriesOf(
  { subkey, waves }: Bank,
  bank: InputFile,
  waveforms: readonly Waveform[],
  idField: "memoryId" | "streamId",
  isSecondPath: boolean = false,
): FileEntry[] {
  const byId = groupBy(waveforms, (waveform) => waveform[idField]);
  const cuesById = new Map([...byId].map(([id, uses]) => [id, [...new Set(uses.flatMap(({ cues }) => cues))]]));
  const prefetched = new Set(
    waveforms.map(({ memoryId, streamId }) => (streamId === undefined ? undefined : memoryId)),
  );
  const unique = new UniqueNames();
  return waves.map(({ id, open }, index) => {
    const cues = cuesById.get(id) ?? [];
    const isPrefetch = idField === "memoryId" && prefetched.has(id);
    const mark = isPrefetch ? " [pre]" : "";
    const name = unique.claim(safeName(cues.length > 0 ? cues[0] + mark : indexName(index)));
    const title =
      cues
        .slice(0, MAX_CUES_IN_TITLE)
        .map((cue) => cue + mark)
        .join("; ") || undefined;
    const sameAs = isSecondPath ? `${bank.path}/${name}` : undefined;
    return {
      name,
      alias: indexName(index),
      open: () => new BankedWave(open(), { bank, subkey, name: title, isPrefetch, sameAs }),
    };
  });
}

function streamedFolder(awb: InputFile, waveforms: readonly Waveform[]): Folder {
  return {
    async list() {
      try {
        return entriesOf(await readBank(awb.source), awb, waveforms, "streamId", true);
      } catch (error) {
        throw withPath(error, awb.path);
      } finally {
        awb.source.release();
      }
    },
  };
}

/** What the ACB beside an AWB says about that bank's waves. */
async function streamedWaveforms(awb: InputFile): Promise<Waveform[]> {
  const stem = stemOf(awb.name);
  const suffixes = BANK_SUFFIXES.filter((suffix) => nameKey(stem).endsWith(nameKey(suffix)));
  const extension = awb.extension === "awx" ? "acx" : "acb";
  const acb = await firstSibling(
    awb,
    suffixes.map(({ length }) => `${stem.slice(0, stem.length - length)}.${extension}`),
  );
  if (!acb) return [];
  return orNoNames(awb, async () => {
    const sheet = await CriTable.open(acb.source);
    const port = Math.max(0, (await streamNames(sheet)).map(nameKey).indexOf(nameKey(stem)));
    return (await readWaveforms(sheet)).filter((waveform) => waveform.port === port);
  }).finally(() => acb.source.release());
}

/** The names of the streamed banks, by port. Early sheets have a bare hash here, for their one bank. */
async function streamNames(sheet: CriTable): Promise<string[]> {
  const table = await sheet.inner("StreamAwbHash");
  return table ? Array.from({ length: table.rows }, (_, row) => safeName(table.string(row, "Name") ?? "")) : [];
}

/** Damage to the cues costs the names, not the audio. */
async function orNoNames<T>(file: InputFile, read: () => Promise<T[]>): Promise<T[]> {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof RomwaveError)) throw error;
    file.warn(`the ACB's cue names could not be read: ${error.detail}`);
    return [];
  }
}

function groupBy<T, Key>(items: readonly T[], keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
