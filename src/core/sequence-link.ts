import type { ByteSource } from "./byte-source.ts";

/** How an SDAT or SSAR says that one sequence is to be played. */
export interface SequenceSettings {
  readonly bank: number;
  readonly volume: number;
  readonly channelPriority: number;
  readonly playerPriority: number;
  readonly player: number;
}

/** The instruments of one bank: an SBNK, and the SWARs in its four slots. */
export interface BankFiles {
  readonly bank: ByteSource;
  readonly waveArchives: readonly (ByteSource | undefined)[];
}

/** The part of an SDAT that its sequences draw on. */
export interface SoundLibrary {
  bank(id: number): BankFiles | undefined;
  /** The voices that a player may use, a bit each; 0 means all. */
  channelMask(player: number): number;
}

/** What an archive knows about an SSEQ or SSAR, and the file itself does not. */
export interface SequenceLink {
  readonly library?: SoundLibrary | undefined;
  readonly settings?: SequenceSettings | undefined;
  /** For an SSAR: the names of its effects. */
  readonly names?: readonly (string | undefined)[] | undefined;
  /** For one effect, whose bytes are the whole SSAR: where it starts among the events. */
  readonly startOffset?: number | undefined;
}
