import type { ByteSource } from "./byte-source.ts";
import type { StreamDescriptor } from "./descriptor.ts";
import type { PcmSource } from "./pcm-source.ts";

/** How one plane divides into frames. */
export interface Framing {
  readonly frameBytes: number;
  /** Samples a channel in one frame. */
  readonly frameSamples: number;
  /**
   * How many earlier frames bring a new decoder to the exact state: 0 when frames stand alone. Leave it out when
   * state never settles; seeking then decodes from the start.
   */
  readonly warmUpFrames?: number | undefined;
  /** The byte that stands in for data past the end of the file. 0 unless given. */
  readonly fillByte?: number | undefined;
}

/** Turns frames into PCM. It is synchronous, does no I/O and knows nothing of loops. */
export interface Decoder<State = unknown> {
  /**
   * Fills `out` with interleaved samples, starting at sample `first` of the stream. Each plane begins with the
   * frame that holds that sample, and has whole frames up to the last sample. A call may start and end in
   * mid-frame; the state is then that after the sample before.
   */
  decode(planes: readonly Uint8Array[], first: number, out: Int16Array): void;
  /** A copy of the state, which later decoding leaves alone. */
  save(): State;
  /** May be given the same state many times. */
  restore(state: State): void;
  /** True when decoding costs little more than copying, so that a long loop is not worth keeping in memory. */
  readonly isQuick?: boolean;
}

/** What a decoder may need beside its descriptor. */
export interface DecodeContext {
  readonly channelsPerPlane: number;
  /** Turn damaged frames into silence rather than fail. */
  readonly salvage: boolean;
  warn(message: string): void;
}

interface NamedCodec {
  /** What descriptors call it. */
  readonly name: string;
  /** For people. */
  readonly description: string;
}

/** A codec whose frames have a fixed size. */
export interface FrameCodec extends NamedCodec {
  /** True when a frame of several channels is just a frame of each in turn, so that those need not be pulled apart. */
  readonly joinsChannels?: boolean;
  /** Throws when the descriptor's options or channels do not suit the codec. */
  framing(stream: StreamDescriptor, channelsPerPlane: number): Framing;
  /** May return a promise, to load large tables or a kernel first. */
  createDecoder(stream: StreamDescriptor, context: DecodeContext): Decoder | Promise<Decoder>;
}

/** A decoder that finds its own frames, such as an outside library or program. Its layout is flat. */
export interface StreamCodec extends NamedCodec {
  /** `data` is the coded audio alone. The pipeline drops `skipSamples`. */
  open(stream: StreamDescriptor, data: ByteSource, context: DecodeContext): Promise<PcmSource>;
  /** Finds the length, without `skipSamples`, of a descriptor that gives 0 samples. */
  measure?(stream: StreamDescriptor, data: ByteSource): Promise<number>;
}

export type Codec = FrameCodec | StreamCodec;
