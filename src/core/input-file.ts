import type { ByteReader } from "./byte-reader.ts";
import type { ByteSource } from "./byte-source.ts";
import type { Container } from "./container.ts";
import type { Format } from "./format.ts";
import type { PcmSource } from "./pcm-source.ts";
import type { Playback, PlaybackOptions } from "./playback.ts";
import type { SequenceLink } from "./sequence-link.ts";
import type { Sound } from "./sound.ts";

/** Bytes with the name to show for them. */
export interface NamedSource {
  readonly name: string;
  readonly source: ByteSource;
}

/** Something irregular that did not stop a file from opening. */
export interface Warning {
  readonly path: string;
  /** Line in a text file, from 1. */
  readonly line?: number | undefined;
  readonly message: string;
}

/** What the caller knows about the files, beyond their bytes. */
export interface ReadOptions {
  /** Decode what is there of a truncated or damaged stream. */
  readonly salvage?: boolean | undefined;
  /** The key of an encrypted HCA or ADX. */
  readonly key?: string | undefined;
  /** A TXTH to read the file by, whatever header it has. */
  readonly txth?: NamedSource | InputFile | undefined;
  /** The SBNK for a loose sequence. */
  readonly bank?: NamedSource | undefined;
  /** The SWARs for a loose sequence, in the order of the bank's slots. */
  readonly waves?: readonly NamedSource[] | undefined;
  readonly onWarning?: ((warning: Warning) => void) | undefined;
}

/** What detection may look at. */
export interface Probe {
  /** The first 0x200 bytes, or all of a smaller file, little-endian. */
  readonly head: ByteReader;
  readonly size: number;
  /** In lower case, without the dot. */
  readonly extension: string;
  readonly link?: SequenceLink | undefined;
}

/** A file as a format or container sees it, wherever it lies. */
export interface InputFile extends Probe, NamedSource {
  readonly path: string;
  readonly options: ReadOptions;
  /** The formats and containers in use. */
  readonly kinds: readonly (Format | Container)[];
  warn(message: string, place?: { readonly path?: string; readonly line?: number }): void;
  /** A file by its path from this one's folder. Letter case is ignored if need be, and either slash works. */
  sibling(path: string): Promise<InputFile | undefined>;
  /** Whether its folder has this name. On disk the spelling must be exact, which spares listing the folder. */
  hasSibling(name: string): Promise<boolean>;
  /** Runs `make` once for all the files of this folder that ask with the same key. */
  shared<T>(key: string, make: () => Promise<T>): Promise<T>;
  /** The names in this file's folder. */
  siblingNames(): Promise<string[]>;
  /** Other bytes as a file in this one's place, one level of nesting deeper. */
  derive(name: string, source: ByteSource): Promise<InputFile>;
  /** Detects, parses and checks this file. `subsong` counts from 0, through containers too. */
  openSound(subsong?: number): Promise<Sound>;
  /** The PCM of a sound that `openSound` gave, once through. */
  openSource(sound: Sound): Promise<PcmSource>;
  /** Plays such a sound, or a generated one. */
  play(sound: Sound, options: PlaybackOptions): Playback;
}

/** The first of these files that lies beside `file`. */
export async function firstSibling(file: InputFile, names: readonly string[]): Promise<InputFile | undefined> {
  for (const name of names) {
    const found = await file.sibling(name);
    if (found) return found;
  }
  return undefined;
}
