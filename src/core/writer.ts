import type { ByteOrder, ByteReader } from "./byte-reader.ts";
import type { ChannelGroup, ChannelSetup, Loop, StreamDescriptor } from "./descriptor.ts";
import { grouped, RomwaveError } from "./error.ts";
import { didYouMean } from "./names.ts";

/** The choices of all writers. A writer lists those that it takes, and is never given another. */
export interface WriterOptions {
  /** "dsp", "ima", "pcm16" or "pcm8", where the format has a choice. */
  readonly codec?: string | undefined;
  readonly byteOrder?: ByteOrder | undefined;
  /** The header's version, such as "2.1" for BCSTM or "4" for ADX. */
  readonly version?: string | undefined;
  /** Bytes of one channel in each block. */
  readonly blockSize?: number | undefined;
  /** BRSTM: "short" is the cut seek table of Pokémon Battle Revolution and Mario Party 8. */
  readonly seekTable?: "full" | "short" | undefined;
  /** BRSTM: "short" has no volume or pan, as in Super Smash Bros. Brawl. */
  readonly trackTable?: "full" | "short" | undefined;
  /** ADX: how a frame's scale and filter are coded. */
  readonly adxType?: "linear" | "fixed" | "exponential" | undefined;
  /** ADX: bytes in a frame. */
  readonly frameSize?: number | undefined;
  /** ADX: which of the four filters the "fixed" type uses. */
  readonly filter?: number | undefined;
  /** HCA: picks a bit rate to suit the audio. */
  readonly quality?: "highest" | "high" | "middle" | "low" | "lowest" | undefined;
  /** HCA: bits a second, of all channels. It wins over `quality`. */
  readonly bitrate?: number | undefined;
  /** HCA: raise a bit rate that is too low for the audio. */
  readonly limitBitrate?: boolean | undefined;
  /** ADX, HCA: encrypt with this key, written as for decoding. */
  readonly key?: string | undefined;
}

/** Audio as it is to be written: within the format's limits, and with its loop aligned. */
export interface PlanarAudio {
  readonly sampleRate: number;
  /** Samples a channel: at least 1. */
  readonly samples: number;
  /** One array a channel, each `samples` long. They may be shared: do not change them. */
  readonly pcm: readonly Int16Array[];
  readonly loop: Loop | undefined;
  /** The frames that `pcm` was decoded from, if it has not been changed since. An encoder may copy them. */
  readonly stored?: StoredAudio | undefined;
}

/** One plane a channel, as the source has them. */
export interface StoredAudio extends CodedAudio {
  readonly codec: string;
  /** How many samples of the audio they give. Any after those were added to align the loop. */
  readonly samples: number;
}

/** What an encoder makes: the planes, and what a descriptor would need to decode them. */
export interface CodedAudio extends Pick<StreamDescriptor, "codecOptions" | "skipSamples"> {
  /** Whole frames: one plane a channel, or one for all where the codec mixes them within a frame. */
  readonly planes: readonly Uint8Array[];
  readonly channelSetup?: readonly ChannelSetup[] | undefined;
  /** What a decoder makes of each channel, from a codec whose headers must hold its history. */
  readonly decoded?: readonly Int16Array[] | undefined;
}

/** Lies beside its codec. `settings` are whatever it and the writers that use it agree on. */
export type Encoder = (audio: PlanarAudio, settings: NonNullable<StreamDescriptor["codecOptions"]>) => CodedAudio;

/** What a writer is handed. */
export interface WriterInput extends PlanarAudio {
  /** The source's track table, if it has one that still fits the channels. */
  readonly tracks: readonly ChannelGroup[] | undefined;
  /** The audio in the codec that descriptors know by this name. */
  encode(codec: string, settings?: StreamDescriptor["codecOptions"]): Promise<CodedAudio>;
  warn(message: string): void;
}

/** What a format can hold, with the options given. */
export interface WriterLimits {
  readonly channels: number;
  readonly sampleRate: number;
  /** 1 unless given. */
  readonly lowestSampleRate?: number | undefined;
  /** Samples a channel, where the header's fields allow fewer than the general limit. */
  readonly samples?: number | undefined;
  /** The latest sample at which a loop can start. */
  readonly loopStart?: number | undefined;
  /** A loop's start is moved on to a multiple of this, and the audio continued from the loop, so the seam is exact. */
  readonly loopAlignment: number;
  /** The finest alignment that the header can express, for a caller who overrides `loopAlignment`. 1 unless given. */
  readonly finestLoopAlignment?: number | undefined;
  /** A loop is repeated until its length is a multiple of this. 1 unless given. */
  readonly loopLengthAlignment?: number | undefined;
  /** Audio with no loop is padded with silence to a multiple of this. 1 unless given. */
  readonly lengthAlignment?: number | undefined;
  /** The header has a loop end of its own. Otherwise the audio is cut there. */
  readonly keepsOutro?: boolean | undefined;
}

/** Writes one audio format. It lies beside the format's parser. */
export interface Writer {
  /** As in descriptors, such as "BRSTM". */
  readonly name: string;
  /** The options that it takes. */
  readonly options: readonly (keyof WriterOptions)[];
  /** Throws an `option` error for a value that the format cannot have. It is asked before any audio is read. */
  limits(options: WriterOptions, channels: number): WriterLimits;
  write(input: WriterInput, options: WriterOptions): Promise<Uint8Array>;
  /** The options that write a file like this one. `head` is its first bytes. */
  match?(stream: StreamDescriptor, head: ByteReader): WriterOptions;
}

/** `value` if it is one of `choices`, and the first of those if it is not given. */
export function choose<const T extends string | number>(what: string, value: unknown, choices: readonly T[]): T {
  const choice = value === undefined ? choices[0] : choices.find((candidate) => candidate === value);
  if (choice !== undefined) return choice;
  const list = choices.join(", ").replace(/, ([^,]*)$/, " or $1");
  const hint = typeof value === "string" && value.length > 3 ? didYouMean(value, choices.map(String)) : undefined;
  throw new RomwaveError("option", `${what} must be ${list}, not ${String(value)}`, { hint });
}

/** The block size that the options ask for, which must be a multiple of `unit`. */
export function chooseBlockSize(
  { blockSize }: WriterOptions,
  usual: number,
  unit: number,
  most: number = 1 << 20,
): number {
  if (blockSize === undefined) return usual;
  if (blockSize > 0 && blockSize <= most && blockSize % unit === 0) return blockSize;
  throw new RomwaveError(
    "option",
    `the block size must be a multiple of ${unit} up to ${grouped(most)}, not ${blockSize}`,
  );
}
