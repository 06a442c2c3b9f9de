import type { Contents } from "./assembly.ts";
import type { ByteSource } from "./byte-source.ts";
import type { Json } from "./descriptor.ts";
import type { FileKind } from "./format.ts";
import type { InputFile } from "./input-file.ts";
import type { SequenceLink } from "./sequence-link.ts";

interface NamedEntry {
  /** As stored. The pipeline makes it safe and unique. */
  readonly name: string;
  /** Another name that it answers to, such as its index. */
  readonly alias?: string | undefined;
  /**
   * The bytes of its container that it stands for, where finding out would take a read. Without this, a file is opened
   * and a folder listed when the container is. 0 for one whose bytes are counted elsewhere.
   */
  readonly size?: number | undefined;
}

/** A run of bytes in a file. */
export interface Extent {
  readonly offset: number;
  readonly size: number;
}

/** What a container that can be written says about each of its files. */
export interface Stored {
  /** How the container's `Archive` refers to the file. */
  readonly key: string | number;
  /** Where it lies in the container. */
  readonly offset: number;
  /** How many bytes the entry has in front of those that lie there, such as the header given to a SWAR's wave. */
  readonly preamble?: number | undefined;
  /** How many of the first stored bytes the container itself reads, such as all of a ROM's header. */
  readonly structural?: number | undefined;
}

export interface FileEntry extends NamedEntry {
  readonly link?: SequenceLink | undefined;
  readonly stored?: Stored | undefined;
  /** A damaged entry throws here, so that it does not hide its siblings. */
  open(): ByteSource | Promise<ByteSource>;
}

export interface FolderEntry extends NamedEntry {
  readonly folder: Folder;
}

export type Entry = FileEntry | FolderEntry;

/** A folder on disk, the inside of a container, or a folder within one. */
export interface Folder {
  list(): readonly Entry[] | Promise<readonly Entry[]>;
  /** A file system's own look-up of an exact name, or of "..". The names of such a folder are used as they are. */
  find?(name: string): Entry | undefined;
  /** What `info` shows about a container beside its entries. */
  readonly details?: { readonly [key: string]: Json | undefined };
}

/** The contents of a compressed file, which take its place and keep its name. */
export interface Unwrapped {
  readonly unwrapped: ByteSource;
}

/** A container that is open for changes. A file is given by its path, or by its number where the format has one. */
export interface Archive {
  /** Replaces a file, or adds one. */
  set(file: string | number, contents: Contents): void;
  remove(file: string | number): void;
  /** The container as it now is. Unchanged parts are read from the original, as they are needed. */
  save(): Promise<ByteSource>;
}

/** A ROM, an archive or a compression. */
export interface Container extends FileKind {
  /** `undefined` when a closer look shows that the file is something else. */
  open(file: InputFile): Promise<Folder | Unwrapped | undefined>;
  /** Tried only when nothing else takes the file, and the file is of no kind known to hold no audio. */
  readonly isLastResort?: boolean;
  /** Opens the file for changes, if this kind can be written. Its entries then have `stored`. */
  edit?(file: InputFile): Promise<Archive>;
  /** For a compression that can be written: compresses `contents` in the way that `original` is. */
  wrap?(contents: ByteSource, original: InputFile): Promise<ByteSource>;
  /** What to tell someone who finds no audio in a container of this kind. */
  readonly noAudioHint?: string;
}

/** The number in the name of an unnamed entry, or `undefined` if the name is not one. */
export function slotNumber(name: string | number): number | undefined {
  return /^\d{1,5}$/.test(String(name)) ? Number(name) : undefined;
}

export function folderOf(entries: readonly Entry[], details?: Folder["details"]): Folder {
  return { list: () => entries, details };
}
