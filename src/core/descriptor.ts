export type Json = string | number | boolean | null | readonly Json[] | { readonly [key: string]: Json | undefined };

/** In samples. `end` is the first sample after the loop. */
export interface Loop {
  readonly start: number;
  readonly end: number;
}

/** Channels that play together, such as one stereo layer of an adaptive song. */
export interface ChannelGroup {
  readonly channels: readonly number[];
  /** 0 to 127, as stored. Decoding does not apply it. */
  readonly volume?: number | undefined;
  /** 0 to 127, with the centre at 64. Decoding does not apply it. */
  readonly pan?: number | undefined;
}

/** What a header tells an ADPCM decoder about one channel. */
export interface ChannelSetup {
  readonly coefs?: readonly number[] | undefined;
  /** The samples before the first, the latest first. */
  readonly history?: readonly number[] | undefined;
  readonly stepIndex?: number | undefined;
}

/**
 * Where the coded bytes are. A layout divides them into planes: runs of whole frames, each of one channel, or of
 * several where the codec itself mixes channels within a frame.
 */
export type Layout = FlatLayout | InterleavedLayout | PlanarLayout | BlockedLayout | GeneratedLayout;

/** One plane with all the channels. */
export interface FlatLayout {
  readonly kind: "flat";
  readonly offset: number;
}

/** The planes take turns, a block at a time. */
export interface InterleavedLayout {
  readonly kind: "interleaved";
  readonly offset: number;
  /** Bytes in a block. Less than a frame splits frames; what is over a whole number of frames is skipped. */
  readonly interleave: number;
  /** Size of the final blocks, when they are not full. */
  readonly lastInterleave?: number | undefined;
  /** Size of each plane's first block, when it differs. */
  readonly firstInterleave?: number | undefined;
  /** Bytes to skip before each plane's first block. */
  readonly firstSkip?: number | undefined;
  /** 1 unless given. */
  readonly channelsPerPlane?: number | undefined;
}

/** Each plane lies whole in a place of its own. `source` is an index into the sound's sources, 0 unless given. */
export interface PlanarLayout {
  readonly kind: "planar";
  readonly planes: readonly { readonly offset: number; readonly source?: number | undefined }[];
}

/** Listed blocks. In each, channel `n` has `size` bytes at `offset + n * stride`. */
export interface BlockedLayout {
  readonly kind: "blocked";
  readonly blocks: readonly { readonly offset: number; readonly size: number; readonly stride: number }[];
}

/** No coded bytes: the sound makes its own PCM, as a sequence or a playlist does. */
export interface GeneratedLayout {
  readonly kind: "generated";
}

/** All that is needed to decode a stream, as plain data. */
export interface StreamDescriptor {
  /** The name of the format that the header was in. */
  readonly format: string;
  readonly sampleRate: number;
  readonly channels: number;
  /** Length in samples a channel, without looping. */
  readonly samples: number;
  readonly loop?: Loop | undefined;
  readonly name?: string | undefined;
  /** The track table of a multi-track stream. */
  readonly tracks?: readonly ChannelGroup[] | undefined;
  /** The numbers of a sequence's tracks, which can be muted or rendered alone. */
  readonly stems?: readonly number[] | undefined;
  /** Speaker positions, as in WAVE_FORMAT_EXTENSIBLE. */
  readonly channelMask?: number | undefined;
  /** The name of a codec. */
  readonly codec: string;
  readonly codecOptions?: { readonly [key: string]: Json | undefined } | undefined;
  readonly channelSetup?: readonly ChannelSetup[] | undefined;
  readonly layout: Layout;
  /** Bytes of coded audio, where the header says so. */
  readonly dataSize?: number | undefined;
  /** Decoded samples to drop before the first: the encoder's delay. */
  readonly skipSamples?: number | undefined;
  /** At the loop, the decoder keeps its history from the loop's end and does not restore that of its start. */
  readonly carriesHistory?: boolean | undefined;
}
