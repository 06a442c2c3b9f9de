import type { StreamDescriptor } from "../../src/core/descriptor.ts";
import { counted, hex, lookUp, RomwaveError } from "../../src/core/error.ts";

/** A frame has a block for each channel, or for each pair that is coded together. */
export type BlockKind = "mono" | "stereo" | "lfe";

const LAYOUTS: readonly (readonly BlockKind[])[] = [
  ["mono"],
  ["mono", "mono"],
  ["stereo"],
  ["stereo", "mono", "lfe", "stereo"],
  ["stereo", "mono", "lfe", "stereo", "stereo"],
  ["stereo", "stereo"],
];

/** By the low three bits of the rate's number: 11,025 to 48,000 Hz, or four times that with the fourth bit. */
const FRAME_SAMPLES = [64, 64, 128, 128, 128, 256, 256, 256];

/** What the word that every ATRAC9 container carries says about the stream. */
export interface Config {
  readonly blocks: readonly BlockKind[];
  /** The high rates have fewer bands, and no Huffman codes for coefficients. */
  readonly isHighRate: boolean;
  readonly frameSamples: number;
  /** Frames vary in size, but so many of them, a superframe, always take the same bytes. */
  readonly frames: number;
  readonly superframeBytes: number;
}

export function channelsOf(kind: BlockKind): number {
  return kind === "stereo" ? 2 : 1;
}

/** From `codecOptions.config`. From the top: a sync byte, 4 bits of rate, 3 of layout, a 0, 11 of size, 2 of frames. */
export function readConfig({ codecOptions, channels }: StreamDescriptor): Config {
  const word = Number(codecOptions?.config);
  if (word >>> 24 !== 0xfe || word & 0x10000) {
    throw new RomwaveError("malformed", `${hex(word)} is no ATRAC9 configuration`);
  }
  const blocks = lookUp(LAYOUTS, (word >> 17) & 7, "ATRAC9 channel layout");
  const coded = blocks.reduce((sum, kind) => sum + channelsOf(kind), 0);
  if (coded !== channels) {
    throw new RomwaveError(
      "malformed",
      `the header gives ${counted(channels, "channel")}, but the ATRAC9 has ${coded}`,
    );
  }
  const frames = 1 << ((word >> 3) & 3);
  return {
    blocks,
    isHighRate: (word & 0x800000) !== 0,
    frameSamples: FRAME_SAMPLES[(word >> 20) & 7],
    frames,
    superframeBytes: (((word >> 5) & 0x7ff) + 1) * frames,
  };
}
