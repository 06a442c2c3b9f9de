import type { ByteReader } from "./byte-reader.ts";
import type { InputFile, Probe } from "./input-file.ts";
import type { Sound } from "./sound.ts";

/** How to find a kind of file in the middle of another. */
export interface Signature {
  /** The bytes that it starts with, one character each. */
  readonly magic: string;
  /** Its size according to the header (0x200 bytes, or what there is), or `undefined` if that is none of ours. */
  size(head: ByteReader): number | undefined;
}

/** What formats and containers share. */
export interface FileKind {
  /** Short, such as "BRSTM". */
  readonly name: string;
  /** For people. */
  readonly description: string;
  /** In lower case. They break ties between kinds whose `detect` says yes. */
  readonly extensions: readonly string[];
  /** Goes by content; only a kind with no magic should ask the extension to vouch for it. */
  detect(probe: Probe): boolean;
  readonly signature?: Signature;
}

/** An audio format: a header in, a descriptor out. */
export interface Format extends FileKind {
  /** `subsong` counts from 0. Throw a `RomwaveError` for a bad file; the pipeline validates the result. */
  parse(file: InputFile, subsong: number): Promise<Sound>;
  /**
   * Whether this format takes a file on evidence from outside it, as a TXTH beside it is. It is asked unless
   * the file opens as the format that its extension names.
   */
  adopts?(file: InputFile): Promise<boolean>;
  /** Parsing takes real work, so it waits until the track is asked for. Such a format has no subsongs. */
  readonly isCostly?: boolean;
}
