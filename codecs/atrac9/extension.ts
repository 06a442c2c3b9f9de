// Band extension makes up the highs that were not coded, from mirror images of the spectrum below them, or from noise.
import { type Bits, FrameFault } from "./bits.ts";
import type { Block, Channel } from "./block.ts";
import {
  ENVELOPE_FROM_16,
  ENVELOPE_FROM_18,
  ENVELOPE_FROM_20,
  type Envelope,
  FLAT_GAINS,
  SLOPE_STARTS,
  SLOPES,
  STAIR_GAINS,
  STAIRS,
} from "./extension-gains.ts";
import { SCALES, UNIT_STARTS } from "./tables.ts";

const MODE = { envelope: 0, noise: 1, flat: 2, slope: 3, stairs: 4 } as const;
const ONE = 32768;

interface Plan {
  /** The units at which each mirror image ends. */
  readonly ends: readonly number[];
  /** With no envelope, the mode is always stairs. */
  readonly envelope?: Envelope;
  /** By mode: the bits of each of a channel's values. */
  readonly widths: { readonly [mode: number]: readonly number[] };
}

/** By the number of coded units. */
const PLANS: { readonly [units: number]: Plan | undefined } = {
  13: { ends: [16, 21, 22], widths: { 4: [3] } },
  14: { ends: [18, 22], widths: { 4: [3] } },
  15: { ends: [20, 22], widths: { 4: [3] } },
  16: { ends: [21, 22], envelope: ENVELOPE_FROM_16, widths: [[5, 4, 3, 3], [], [6, 6], [4, 4]] },
  18: { ends: [23, 24], envelope: ENVELOPE_FROM_18, widths: [[4, 4, 3, 4], [], [6, 6], [4, 4]] },
  20: { ends: [24], envelope: ENVELOPE_FROM_20, widths: [[4, 5], [], [6], [4, 4]] },
};

function planOf({ units }: Block): Plan {
  const plan = PLANS[units];
  if (!plan) throw new FrameFault("extends a band that cannot be extended");
  return plan;
}

/** Reads a block's fields for band extension, and says whether this frame uses it. */
export function readExtension(bits: Bits, block: Block): boolean {
  if (!block.isExtended) {
    if (bits.flag()) {
      bits.read(2);
      const length = bits.read(5);
      bits.position += length;
    }
    return false;
  }
  const plan = planOf(block);
  const { channels } = block;
  if (channels.length === 2) channels[1].extensionMode = readMode(bits, plan);
  else bits.read(1);
  if (!bits.flag()) return false;
  channels[0].extensionMode = readMode(bits, plan);
  const length = bits.read(5);
  const end = bits.position + length;
  for (const { extensionMode, extensionValues: values } of channels) {
    const widths = plan.widths[extensionMode];
    // With no data the last values stand, though they may be those of another mode.
    for (let n = 0; n < widths.length; n++) {
      values[n] = length > 0 ? bits.read(widths[n]) : values[n] & ((1 << widths[n]) - 1);
    }
  }
  if (bits.position > end) throw new FrameFault("has too little data for its band extension");
  return true;
}

function readMode(bits: Bits, { envelope }: Plan): number {
  const mode = bits.read(2);
  return envelope ? mode : MODE.stairs;
}

export function extendBands(block: Block, channel: Channel): void {
  const { units } = block;
  const { ends, envelope = [] } = planOf(block);
  const { spectrum, extensionMode: mode, extensionValues: values } = channel;
  const top = ends[ends.length - 1];
  if (mode === MODE.noise) {
    for (let unit = units; unit < top; unit++) fillWithNoise(channel, unit, SCALES[channel.factors[unit]]);
    return;
  }
  for (let image = 0, at = UNIT_STARTS[units]; image < ends.length; image++) {
    for (let from = at - 1, end = UNIT_STARTS[ends[image]]; at < end; at++, from--) spectrum[at] = spectrum[from];
  }
  if (mode === MODE.envelope) {
    for (let n = 0; n < envelope.length; n++) {
      amplify(spectrum, units + n, units + n + 1, envelope[n].gains[values[envelope[n].value]] / ONE);
    }
    fillWithNoise(channel, top - 1, SCALES[channel.factors[units]]);
  } else if (mode === MODE.slope) {
    const ratio = 2 ** (SLOPES[values[1]] / ONE);
    let gain = SLOPE_STARTS[values[0]] / ONE;
    for (let at = UNIT_STARTS[units], end = UNIT_STARTS[top]; at < end; at++) {
      gain *= ratio;
      spectrum[at] *= gain;
    }
  } else {
    for (let image = 0; image < ends.length; image++) {
      const gain = mode === MODE.flat ? FLAT_GAINS[values[image]] : (STAIR_GAINS[values[0]] * STAIRS[image]) / ONE;
      amplify(spectrum, image === 0 ? units : ends[image - 1], ends[image], gain / ONE);
    }
  }
}

function amplify(spectrum: Float64Array, fromUnit: number, toUnit: number, gain: number): void {
  for (let at = UNIT_STARTS[fromUnit], end = UNIT_STARTS[toUnit]; at < end; at++) spectrum[at] *= gain;
}

/** The generator is a xorshift of four 16-bit words, seeded from the scale factors of the first frame to use it. */
function fillWithNoise({ spectrum, noise, factors }: Channel, unit: number, scale: number): void {
  if ((noise[0] | noise[1] | noise[2] | noise[3]) === 0) {
    const seed = (543 * (factors[8] + factors[12] + factors[15] + 1)) & 0xffff;
    for (let n = 0; n < 4; n++) noise[n] = 3 - n - 0x4d93 * (seed ^ (seed >> 14));
  }
  let latest = noise[0];
  let second = noise[1];
  let third = noise[2];
  let oldest = noise[3];
  const step = (2 * scale) / 0xffff;
  for (let at = UNIT_STARTS[unit], end = UNIT_STARTS[unit + 1]; at < end; at++) {
    const mixed = (oldest ^ (oldest << 5)) & 0xffff;
    oldest = third;
    third = second;
    second = latest;
    latest ^= (latest >> 9) ^ mixed ^ (mixed >> 4);
    spectrum[at] = latest * step - scale;
  }
  noise[0] = latest;
  noise[1] = second;
  noise[2] = third;
  noise[3] = oldest;
}
