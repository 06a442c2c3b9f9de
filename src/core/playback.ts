import type { Loop } from "./descriptor.ts";

export type Interpolation = "none" | "linear" | "sinc";

/** How to play a track. The defaults are vgmstream's: two loops and a ten-second fade. */
export interface PlaybackOptions {
  /** Passes through the loop: 2 unless given. May be fractional, or `Infinity`. */
  readonly loops?: number | undefined;
  /** 10 unless given. Only a looped track fades. */
  readonly fadeSeconds?: number | undefined;
  /** How long to go on looping before the fade begins. */
  readonly fadeDelaySeconds?: number | undefined;
  /** After the last loop, play what follows it and do not fade. */
  readonly outro?: boolean | undefined;
  /** Play once from start to end. */
  readonly ignoreLoop?: boolean | undefined;
  /** Loop from end to start: when the track has no loop of its own, or always. */
  readonly forceLoop?: "if-missing" | "always" | undefined;
  /** Leave out the play commands of a TXTP, which otherwise win over the options above. */
  readonly ignoreScript?: boolean | undefined;
  /** Begin at this sample of the looped, faded result. */
  readonly startSample?: number | undefined;
  /** Stop after this long at the latest. */
  readonly lengthSeconds?: number | undefined;
  /** Output only these channels, counted from 0, in this order. */
  readonly channels?: readonly number[] | undefined;
  /** Output only the channels of this entry of the track table, counted from 0. */
  readonly track?: number | undefined;
  /** Silence these channels of a stream, or these tracks of a sequence. */
  readonly mute?: readonly number[] | undefined;
  /** Silence all but these channels of a stream, or these tracks of a sequence. */
  readonly solo?: readonly number[] | undefined;
  /** Output rate. A stream is resampled; a sequence is rendered at it. */
  readonly sampleRate?: number | undefined;
  /** For output that is played once and looped by its user: a change of rate then keeps the loop's seam exact. */
  readonly seamless?: boolean | undefined;
  /** How a sequence's samples are pitched. */
  readonly interpolation?: Interpolation | undefined;
}

/** How a file asks to be played, as a TXTP does. Lengths are in samples. */
export interface PlayScript
  extends Pick<PlaybackOptions, "loops" | "fadeSeconds" | "fadeDelaySeconds" | "outro" | "ignoreLoop" | "forceLoop"> {
  /** It loops for ever where the caller can take that, whatever `loops` says. */
  readonly isEndless?: boolean | undefined;
  /** How long it plays before any fade and trim, in place of a count of loops. */
  readonly body?: number | undefined;
  /** Taken off the body's ends. */
  readonly trimStart?: number | undefined;
  readonly trimEnd?: number | undefined;
  /** Silence before and after all else. */
  readonly padStart?: number | undefined;
  readonly padEnd?: number | undefined;
}

/** The shape of some PCM. */
export interface AudioInfo {
  readonly sampleRate: number;
  readonly channels: number;
  /** Samples a channel; `Infinity` when it loops for ever. */
  readonly samples: number;
  /** Where the track's loop first plays within these samples, if it does so whole. */
  readonly loop?: Loop | undefined;
  readonly channelMask?: number | undefined;
}

/** A track being played into the caller's own buffers. */
export interface Playback extends AudioInfo {
  /** The next sample to be read. */
  readonly position: number;
  /** Fills `out` with interleaved samples, and returns how many a channel: fewer only at the end. */
  read(out: Int16Array): Promise<number>;
  seek(sample: number): Promise<void>;
  close(): Promise<void>;
}

/** A stream of interleaved chunks that knows its rate, channels and length. */
export type AudioStream = ReadableStream<Int16Array> & AsyncIterable<Int16Array> & AudioInfo;
