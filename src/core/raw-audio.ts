import type { ByteSource } from "./byte-source.ts";
import type { Loop, StreamDescriptor } from "./descriptor.ts";
import { RomwaveError } from "./error.ts";
import { RAW_FRAME_CODECS } from "./raw/frame-codecs.ts";
import { RAW_STREAM_CODECS } from "./raw/stream-codecs.ts";

/** Headerless audio, in the terms that GENH and TXTH share. A size of 0 means that it was not given. */
export interface RawAudio {
  /** By its TXTH name, such as "NGC_DSP". */
  readonly codec: string;
  readonly codecMode: number;
  readonly channels: number;
  readonly offset: number;
  readonly interleave: number;
  readonly lastInterleave?: number | undefined;
  readonly firstInterleave?: number | undefined;
  readonly firstSkip?: number | undefined;
  readonly frameSize?: number | undefined;
  /** Bytes of audio, of all channels. */
  readonly dataSize?: number | undefined;
  readonly sampleRate?: number | undefined;
  /** The encoder's delay, if it was given. Only the codecs that ffmpeg decodes heed it. */
  readonly skipSamples?: number | undefined;
}

/** The part of a descriptor that the codec's name and the interleave settle. */
export type RawCoding = Pick<
  StreamDescriptor,
  "codec" | "codecOptions" | "layout" | "carriesHistory" | "skipSamples" | "dataSize"
>;

export interface RawCodec {
  coding(raw: RawAudio): RawCoding;
  /** How many samples a channel there are in `bytes` bytes of all channels. */
  samplesIn(bytes: number, raw: RawAudio): number;
  /** Takes the place of `samplesIn` where frames vary in size. `data` is the bytes to count, from the audio's start. */
  countSamples?(data: ByteSource, raw: RawAudio): Promise<number>;
  /** For XMA, whose loop "in bytes" is two offsets in bits: that loop in samples. `adjust` is TXTH's `loop_adjust`. */
  findLoop?(data: ByteSource, given: Loop, adjust: number): Promise<Loop | undefined>;
  /** The decoder finds the length of a descriptor that gives 0 samples. */
  readonly findsLength?: boolean;
  /** The interleave of a TXTH that gives none. */
  readonly usualInterleave?: number;
  /** Under a TXTH, a mono file may have its other channel in a file beside it. */
  readonly pairs?: boolean;
}

/** The codecs of GENH and TXTH, by their TXTH names. */
const RAW_CODECS: Readonly<Record<string, RawCodec>> = { ...RAW_FRAME_CODECS, ...RAW_STREAM_CODECS };

export function rawCodec(name: string): RawCodec {
  if (!Object.hasOwn(RAW_CODECS, name)) throw new RomwaveError("unsupported", `the codec ${name} is not supported`);
  return RAW_CODECS[name];
}
