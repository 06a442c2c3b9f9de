import { Allocation, findPeaks } from "./allocation.ts";
import { Bits, FrameFault } from "./bits.ts";
import type { Block, Channel } from "./block.ts";
import { MAX_CODED_BITS, readCoefficients } from "./coefficients.ts";
import type { Config } from "./config.ts";
import { extendBands, readExtension } from "./extension.ts";
import { readScaleFactors } from "./scale-factors.ts";
import { SCALES, UNIT_STARTS, UNITS_IN_BANDS } from "./tables.ts";

const LFE_UNITS = 2;

/** Turns the blocks of a superframe into spectra, one after another. */
export class Unpacker {
  private readonly config: Config;
  private readonly bits: Bits;
  private readonly allocation: Allocation = new Allocation();

  constructor(config: Config) {
    this.config = config;
    this.bits = new Bits(config.superframeBytes);
  }

  load(plane: Uint8Array, at: number): void {
    this.bits.load(plane, at);
  }

  /** `frame` counts within the superframe. Throws a `FrameFault` for nonsense. */
  unpack(block: Block, frame: number): void {
    const { bits } = this;
    const startsSuperframe = !bits.flag();
    if (startsSuperframe && frame > 0) throw new FrameFault("has a part out of order");
    if (block.kind === "lfe") this.readLfe(block.channels[0]);
    else {
      const reusesBands = bits.flag();
      if (!reusesBands) this.readBands(block);
      else if (startsSuperframe || block.units === 0) throw new FrameFault("builds on bands that came before it");
      this.readChannels(block, startsSuperframe);
    }
    bits.endBlock();
  }

  private readLfe(channel: Channel): void {
    const { bits } = this;
    const { widths } = this.allocation;
    widths.fill(bits.flag() ? 9 : 5, 0, LFE_UNITS);
    for (let unit = 0; unit < LFE_UNITS; unit++) channel.factors[unit] = bits.read(5);
    readCoefficients(bits, channel, LFE_UNITS, widths, 0, 0);
  }

  private readBands(block: Block): void {
    const { bits, config } = this;
    const fewestBands = config.isHighRate ? 1 : 3;
    const units = UNITS_IN_BANDS[bits.read(4) + fewestBands];
    const stereoUnits = block.kind === "stereo" ? UNITS_IN_BANDS[bits.read(4) + fewestBands] : units;
    const isExtended = bits.flag();
    const scaledUnits = isExtended ? UNITS_IN_BANDS[bits.read(4) + fewestBands] : units;
    if (UNIT_STARTS[units] > config.frameSamples || stereoUnits > units || scaledUnits < units) {
      throw new FrameFault("has an impossible number of bands");
    }
    block.units = units;
    block.stereoUnits = stereoUnits;
    block.scaledUnits = scaledUnits;
    block.isExtended = isExtended;
  }

  private readChannels(block: Block, startsSuperframe: boolean): void {
    const { bits, allocation } = this;
    const { channels, units, stereoUnits } = block;
    allocation.read(bits, units);
    // The leading channel is the one with coefficients in all units. The other's copies of them may be inverted.
    const leader = channels.length === 2 ? bits.read(1) : 0;
    let inverted = 0;
    if (channels.length === 2 && bits.flag()) {
      for (let unit = stereoUnits; unit < units; unit++) inverted |= bits.read(1) << unit;
    }
    const isExtended = readExtension(bits, block);

    const codedBits = this.config.isHighRate ? 0 : MAX_CODED_BITS;
    for (let index = 0; index < channels.length; index++) {
      const channel = channels[index];
      const own = index === leader ? units : stereoUnits;
      readScaleFactors(bits, block, index, startsSuperframe);
      allocation.allocate(channel.factors);
      readCoefficients(bits, channel, own, allocation.widths, codedBits, findPeaks(channel.factors, own));
    }
    block.earlierUnits = block.scaledUnits;

    for (let unit = stereoUnits; unit < units; unit++) {
      shareUnit(channels[leader], channels[1 - leader], unit, (inverted >> unit) & 1 ? -1 : 1);
    }
    if (isExtended) for (const channel of channels) extendBands(block, channel);
  }
}

/** Intensity stereo: the same coefficients, at the other channel's own scale. */
function shareUnit(from: Channel, to: Channel, unit: number, sign: number): void {
  const gain = (sign * SCALES[to.factors[unit]]) / SCALES[from.factors[unit]];
  const source = from.spectrum;
  const target = to.spectrum;
  for (let at = UNIT_STARTS[unit], end = UNIT_STARTS[unit + 1]; at < end; at++) target[at] = source[at] * gain;
}
