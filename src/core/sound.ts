import type { ByteSource } from "./byte-source.ts";
import type { StreamDescriptor } from "./descriptor.ts";
import type { PcmSource } from "./pcm-source.ts";
import type { PlaybackOptions } from "./playback.ts";

/** What a format makes of a file: a descriptor, and what cannot be plain data. */
export interface Sound {
  readonly descriptor: StreamDescriptor;
  /** The bytes that the layout's offsets point into: the file itself unless given. */
  readonly sources?: readonly ByteSource[] | undefined;
  /** How many subsongs the file has, when more than one. */
  readonly subsongs?: number | undefined;
  /** The length stands even where the data ends before it. */
  readonly trustsLength?: boolean | undefined;
  /** A mono sound that may have its other channel in a file of a matching name, if the two agree this closely. */
  readonly pairing?: { readonly lengthSlack: number; readonly loopSlack: number } | undefined;
  /** The path of another file that gives this same audio, so that an export needs only one of them. */
  readonly sameAs?: string | undefined;
  /** For a generated layout: makes the PCM. */
  generate?(): Promise<PcmSource>;
  /** For a synthesised sound: the same music with the rate, interpolation, mute and solo of `options`. */
  adapt?(options: PlaybackOptions): Sound;
  /** For a sequence: its notes as a standard MIDI file. */
  toMidi?(): Promise<Uint8Array>;
}
