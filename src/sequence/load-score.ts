import { ByteReader } from "../core/byte-reader.ts";
import type { ByteSource } from "../core/byte-source.ts";
import { RomwaveError } from "../core/error.ts";
import type { InputFile } from "../core/input-file.ts";
import type { Score } from "./driver.ts";
import { FileCache } from "./file-cache.ts";
import { type Instruments, instrumentsOf } from "./instruments.ts";
import { findLooseBank } from "./loose-bank.ts";
import { Bank } from "./sbnk.ts";
import { eventBytes } from "./sequence-files.ts";
import { WaveArchive } from "./waves.ts";

const MIB = 1024 * 1024;
const MAX_WARNINGS = 20;

const sequences = /* @__PURE__ */ new FileCache((bytes) => eventBytes(new ByteReader(bytes, "little", 0, true)), MIB);
const banks = /* @__PURE__ */ new FileCache((bytes) => new Bank(bytes), MIB);
/** Decoding makes an archive of IMA waves five times as large. */
const archives = /* @__PURE__ */ new FileCache((bytes) => new WaveArchive(bytes), 12 * MIB);

/** The files of a bank, with what messages call them. */
interface Sources {
  readonly bank: ByteSource;
  readonly bankName: string;
  readonly waves: readonly (ByteSource | undefined)[];
  readonly wavesHint?: string;
}

/** Makes a sequence's score whenever it is needed, so that a track that is only held takes little memory. */
export interface ScoreLoader {
  load(): Promise<Score>;
  /** Why it cannot be heard. Its length and its notes need no bank. */
  readonly noBank: RomwaveError | undefined;
}

export async function scoreLoader(file: InputFile): Promise<ScoreLoader> {
  const { library, settings, startOffset = 0 } = file.link ?? {};
  const sources = await findSources(file);
  const warn = limitedWarnings(file);
  if (settings?.volume === 0) warn("its archive gives it a volume of 0, so it is silent");
  return {
    noBank: sources instanceof RomwaveError ? sources : undefined,
    load: async () => ({
      events: await sequences.load(file.source),
      start: startOffset,
      instruments: sources instanceof RomwaveError ? () => undefined : await loadInstruments(sources, warn),
      volume: settings?.volume ?? 127,
      priority: settings?.channelPriority ?? 64,
      channelMask: (settings && library?.channelMask(settings.player)) ?? 0,
      warn,
    }),
  };
}

async function findSources(file: InputFile): Promise<Sources | RomwaveError> {
  const { library, settings } = file.link ?? {};
  if (library && settings) {
    const files = library.bank(settings.bank);
    if (files) return { bank: files.bank, bankName: `bank ${settings.bank}`, waves: files.waveArchives };
  }
  const { bank, waves } = await findLooseBank(file);
  if (bank) {
    const wavesHint = " (--waves names a SWAR for each slot)";
    return { bank: bank.source, bankName: bank.name, waves: waves.map(({ source }) => source), wavesHint };
  }
  const detail = library
    ? `it plays through bank ${settings?.bank}, which its archive does not have`
    : "a sequence has no instruments of its own, and no bank of its name is beside it";
  return new RomwaveError("missing", detail, { hint: "give an SBNK with --bank, and its SWARs with --waves" });
}

async function loadInstruments(sources: Sources, warn: (message: string) => void): Promise<Instruments> {
  const bank = await banks.load(sources.bank).catch((error: unknown) => {
    if (!(error instanceof RomwaveError)) throw error;
    throw new RomwaveError(error.code, `${sources.bankName} cannot be read as an SBNK: ${error.detail}`);
  });
  const loadArchive = async (source: ByteSource | undefined, slot: number): Promise<WaveArchive | undefined> => {
    try {
      return source && (await archives.load(source));
    } catch (error) {
      if (!(error instanceof RomwaveError) || error.code === "io") throw error;
      warn(`the wave archive in slot ${slot} cannot be read as a SWAR: ${error.detail}`);
      return undefined;
    }
  };
  return instrumentsOf(bank, await Promise.all(sources.waves.map(loadArchive)), warn, sources.wavesHint);
}

/** A sequence with the wrong bank could have a warning for each note. */
function limitedWarnings(file: InputFile): (message: string) => void {
  const seen = new Set<string>();
  return (message) => {
    if (seen.size > MAX_WARNINGS || seen.has(message)) return;
    file.warn(seen.add(message).size > MAX_WARNINGS ? "there are more faults, which are not listed" : message);
  };
}
