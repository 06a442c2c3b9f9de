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
}

export interface FileEntry extends NamedEntry {
  readonly link?: SequenceLink | undefined;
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

/** A ROM, an archive or a compression. */
export interface Container extends FileKind {
  /** `undefined` when a closer look shows that the file is something else. */
  open(file: InputFile): Promise<Folder | Unwrapped | undefined>;
  /** Tried only when nothing else takes the file, and the file is of no kind known to hold no audio. */
  readonly isLastResort?: boolean;
}

export function folderOf(entries: readonly Entry[], details?: Folder["details"]): Folder {
  return { list: () => entries, details };
}
