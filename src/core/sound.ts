import type { ByteSource } from "./byte-source.ts";
import type { StreamDescriptor } from "./descriptor.ts";
import type { PcmSource } from "./pcm-source.ts";
import type { PlaybackOptions, PlayScript } from "./playback.ts";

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
  readonly script?: PlayScript | undefined;
  /** A mix that follows the looping, as it may change from pass to pass. `generate` then makes its `inputs` channels. */
  readonly mix?: { readonly inputs: number; apply(source: PcmSource): PcmSource } | undefined;
  /** For a generated layout: makes the PCM. */
  generate?(): Promise<PcmSource>;
  /** For a generated sound that depends on how it is played, as a sequence does on the rate, mute and solo. */
  adapt?(options: PlaybackOptions): Sound;
  /** For a sequence: its notes as a standard MIDI file. */
  toMidi?(): Promise<Uint8Array>;
}
