/** Bands in one transform, and the samples that it gives. */
export const BANDS = 128;
/** Transforms in a frame. They share its scale factors. */
export const BLOCKS = 8;
export const FRAME_SAMPLES: number = BANDS * BLOCKS;

/** The `codecOptions` of an HCA stream. */
export type HcaOptions = {
  /** 1, 2 or 3. */
  readonly version: number;
  readonly frameBytes: number;
  /** How many frames the file holds whole. The rest are silent. */
  readonly frames: number;
  readonly minResolution: number;
  readonly maxResolution: number;
  readonly tracks: number;
  readonly channelConfig: number;
  /** From the bottom: bands that every channel codes, bands that a pair shares, then copies up to the total. */
  readonly baseBands: number;
  readonly stereoBands: number;
  readonly totalBands: number;
  /** How many of the copied bands share a scale factor; 0 when none are copied. */
  readonly bandsPerGroup: number;
  /** Whether the threshold of hearing takes resolution from the highest and lowest bands. */
  readonly usesThreshold: boolean;
  /** 0, 1 or 56. */
  readonly cipher: number;
  /** For cipher 56: a 64-bit number in decimal, with any subkey mixed in. */
  readonly key?: string | undefined;
};

/** What one channel's part of a frame holds. */
export interface ChannelRole {
  /** The second of a stereo pair, which takes its upper bands from the channel before. */
  readonly isSecond: boolean;
  readonly codedBands: number;
  /** Groups of copied bands. */
  readonly groups: number;
}

export function channelRoles(options: HcaOptions, channels: number): ChannelRole[] {
  const { tracks, channelConfig, baseBands, stereoBands, totalBands, bandsPerGroup } = options;
  const perTrack = Math.floor(channels / tracks);
  const seconds = stereoBands > 0 ? secondsOfPairs(perTrack, channelConfig) : [];
  const groups = bandsPerGroup > 0 ? Math.ceil((totalBands - baseBands - stereoBands) / bandsPerGroup) : 0;
  return Array.from({ length: channels }, (_, channel) =>
    channel < perTrack * tracks && seconds.includes(channel % perTrack)
      ? { isSecond: true, codedBands: baseBands, groups: 0 }
      : { isSecond: false, codedBands: baseBands + stereoBands, groups },
  );
}

/** The front and the surround channels are pairs; the centre and the bass stand alone. */
function secondsOfPairs(channels: number, config: number): number[] {
  if (channels > 8) return [];
  if (channels === 4) return config === 0 ? [1, 3] : [1];
  if (channels === 5) return config <= 2 ? [1, 4] : [1];
  return [1, 5, 7];
}
