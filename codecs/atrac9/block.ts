import { type BlockKind, channelsOf } from "./config.ts";
import { MAX_UNITS, UNIT_STARTS } from "./tables.ts";

export interface Channel {
  /** For each unit, 0 to 31. Those of one frame are the base for those of the next. */
  readonly factors: Int32Array;
  /** The frame's coefficients, and after the transform its samples. */
  readonly spectrum: Float64Array;
  readonly overlap: Float64Array;
  extensionMode: number;
  /** A frame may leave these as they were. */
  readonly extensionValues: Int32Array;
  /** The state of the noise generator, the latest word first. It is all zeros until its first use. */
  readonly noise: Uint16Array;
}

/** One or two channels, with the band limits that later frames may reuse. */
export interface Block {
  readonly kind: BlockKind;
  readonly channels: readonly Channel[];
  /** Units that have coefficients. */
  units: number;
  /** Units that have them for both channels. Above that, one channel's serve for the two. */
  stereoUnits: number;
  /** Units that have scale factors: with band extension, more than have coefficients. */
  scaledUnits: number;
  /** `scaledUnits` of the frame before. */
  earlierUnits: number;
  isExtended: boolean;
}

export function createBlock(kind: BlockKind, frameSamples: number): Block {
  const channels = Array.from({ length: channelsOf(kind) }, () => ({
    factors: new Int32Array(MAX_UNITS),
    spectrum: new Float64Array(UNIT_STARTS[MAX_UNITS]),
    overlap: new Float64Array(frameSamples / 2),
    extensionMode: 0,
    extensionValues: new Int32Array(4),
    noise: new Uint16Array(4),
  }));
  return { kind, channels, units: 0, stereoUnits: 0, scaledUnits: 0, earlierUnits: 0, isExtended: false };
}
