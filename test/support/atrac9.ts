// Builds valid ATRAC9 with no encoder. The headers are chosen at random; the coefficients are random bits, which are
// always valid, since every Huffman code is complete, and come out in the very proportions that the codes expect.
import { Allocation, findPeaks } from "../../codecs/atrac9/allocation.ts";
import { Bits, codebookOf } from "../../codecs/atrac9/bits.ts";
import { createBlock } from "../../codecs/atrac9/block.ts";
import { DISTANCE_CODES, STEP_CODES } from "../../codecs/atrac9/codes.ts";
import { readCoefficients } from "../../codecs/atrac9/coefficients.ts";
import { readConfig } from "../../codecs/atrac9/config.ts";
import { TILTS, UNIT_STARTS, UNITS_IN_BANDS } from "../../codecs/atrac9/tables.ts";
import { ByteWriter } from "../../src/core/byte-writer.ts";
import { noise } from "./audio.ts";

const RATES = [11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000];
export const LAYOUT_CHANNELS = [1, 2, 2, 6, 8, 4];
const MASKS = [0x1, 0x3, 0x3, 0x3f, 0x63f, 0x33];
const STEP_BOOKS = STEP_CODES.map((list) => codebookOf(list));
const DISTANCE_BOOKS = DISTANCE_CODES.map((list) => codebookOf(list));
/** The bits of band extension's values, by coded units and then by mode. */
const EXTENSION_BITS = { 13: [3], 14: [3], 15: [3], 16: [15, 0, 12, 8], 18: [15, 0, 12, 8], 20: [9, 0, 6, 8] };

/** A field is a value and its bits. A symbol that has no code gives `undefined`. */
function coded({ table, shift }, symbol) {
  const index = table.findIndex((entry) => entry >> 4 === symbol);
  const length = table[index] & 0xf;
  return index < 0 ? undefined : [index >> (32 - shift - length), length];
}

function walk(values, width) {
  const steps = values.slice(1).map((value, n) => coded(STEP_BOOKS[width - 1], (value - values[n]) & (2 ** width - 1)));
  return [[values[0], width], ...steps, ...(Math.max(...values) < 2 ** width ? [] : [undefined])];
}

/** Ways to write scale factors. Each gives its fields for the nth of its four widths. */
const WAYS = {
  tilted(factors, _, n, pick) {
    const tilt = pick(8);
    const raised = factors.map((factor, unit) => factor + TILTS[tilt][unit]);
    const least = Math.min(31, ...raised);
    const rest = raised.map((value) => value - least);
    return [[tilt, 3], [least, 5], [n, 2], ...walk(rest, n + 3)];
  },
  plain(factors, _, n) {
    const least = n < 3 ? Math.min(...factors) : 0;
    return [[n, 2], [least, n < 3 ? 5 : 0], ...factors.map((factor) => [factor - least, n + 2])];
  },
  distances(factors, base, n) {
    const half = 2 << n;
    const distances = base.map((from, unit) => factors[unit] - from);
    const codes = distances.map((d) => (Math.abs(d) < half ? coded(DISTANCE_BOOKS[n], d & (2 * half - 1)) : undefined));
    return [[n, 2], ...codes, ...factors.slice(base.length).map((factor) => [factor, 5])];
  },
  walkFrom(factors, base, n) {
    const distances = base.map((from, unit) => factors[unit] - from);
    const least = Math.min(...distances);
    const rest = distances.map((distance) => distance - least);
    return [[least + 16, 5], [n, 2], ...walk(rest, n + 1), ...factors.slice(base.length).map((factor) => [factor, 5])];
  },
};

class FrameBuilder {
  constructor(config, { seed, extensionModes, isBusy, isOdd }) {
    Object.assign(this, { config, extensionModes, isBusy, isOdd });
    this.random = noise(1 << 16, seed);
    this.drawn = 0;
    this.bits = new Bits(config.superframeBytes * 4 + 0x4000);
    this.allocation = new Allocation();
    this.scratch = createBlock("mono", 256).channels[0];
  }

  pick = (count) => (this.random[this.drawn++ % 65521] * 256 + this.random[this.drawn % 65519]) % count;

  put(value, width) {
    const { bits } = this;
    for (let bit = width - 1; bit >= 0; bit--, bits.position++) {
      const [at, mask] = [bits.position >> 3, 0x80 >> (bits.position & 7)];
      bits.view.setUint8(at, (bits.view.getUint8(at) & ~mask) | ((value >> bit) & 1 ? mask : 0));
    }
    return value;
  }

  /** Raises the noise floor, and then drops bands, until the frames fit. */
  superframe() {
    const { config, bits } = this;
    for (this.thrift = this.pick(3); this.thrift < 80; this.thrift++) {
      bits.load(noise(config.superframeBytes * 4 + 0x4000, this.pick(65536) + 1), 0);
      const blocks = config.blocks.map((kind) => ({ kind, factors: [] }));
      for (let frame = 0; frame < config.frames && bits.position <= config.superframeBytes * 8; frame++) {
        for (const block of blocks) this.block(block, frame);
        if (frame + 1 === config.frames && bits.position <= config.superframeBytes * 8) {
          return new Uint8Array(bits.view.buffer.slice(0, config.superframeBytes));
        }
      }
    }
    throw new Error("the frames are too small");
  }

  block(block, frame) {
    this.put(frame > 0 ? 1 : 0, 1);
    const flag = this.put(frame > 0 || block.kind === "lfe" ? this.pick(2) : 0, 1);
    if (block.kind === "lfe") {
      for (let unit = 0; unit < 2; unit++) this.put(22 + this.pick(5), 5);
      this.bits.position += 4 * (flag ? 9 : 5);
    } else {
      if (!flag) this.bands(block);
      this.channels(block, frame);
    }
    this.put(0, -this.bits.position & 7);
  }

  bands(block) {
    const { isHighRate, frameSamples } = this.config;
    const fewest = isHighRate ? 1 : 3;
    const most = Math.min(
      fewest + 15,
      UNITS_IN_BANDS.findLastIndex((units) => UNIT_STARTS[units] <= frameSamples),
    );
    const top = Math.max(fewest, most - Math.max(0, this.thrift - 24));
    const between = (low, high) => low + this.pick(high - low + 1);
    block.isExtended = this.extensionModes.length > 0 && top >= 10 && this.pick(4) > 0;
    const bands = block.isExtended ? between(5, 10) : between(this.isBusy ? Math.max(fewest, top - 1) : fewest, top);
    const stereoBands =
      block.kind === "stereo" ? between(this.isBusy ? Math.max(fewest, bands - 3) : fewest, bands) : bands;
    const scaledBands = block.isExtended ? between(12, 14) : bands;
    this.put(bands - fewest, 4);
    if (block.kind === "stereo") this.put(stereoBands - fewest, 4);
    if (this.put(block.isExtended ? 1 : 0, 1)) this.put(scaledBands - fewest, 4);
    [block.units, block.stereoUnits, block.scaledUnits] = [bands, stereoBands, scaledBands].map(
      (n) => UNITS_IN_BANDS[n],
    );
  }

  channels(block, frame) {
    const { bits, allocation } = this;
    const { units, stereoUnits } = block;
    const count = block.kind === "stereo" ? 2 : 1;
    const floorStart = bits.position;
    this.floor(units);
    bits.position = floorStart;
    allocation.read(bits, units);
    const leader = count === 2 ? this.put(this.pick(2), 1) : 0;
    if (count === 2 && this.put(this.pick(2), 1)) bits.position += units - stereoUnits;
    this.extension(block, count);
    for (let index = 0; index < count; index++) {
      const factors = Int32Array.from({ length: 30, ...this.scaleFactors(block, index, frame) });
      const own = index === leader ? units : stereoUnits;
      allocation.allocate(factors);
      readCoefficients(
        bits,
        this.scratch,
        own,
        allocation.widths,
        this.config.isHighRate ? 0 : 7,
        findPeaks(factors, own),
      );
    }
  }

  floor(units) {
    const mode = this.put(this.pick(4), 2);
    const low = Math.min(30, (mode === 0 ? 4 : 0) + this.thrift);
    // ffmpeg has a 6 for the 16 in the middle of the curve, which only short slopes of an odd length step over.
    const length = this.isOdd ? this.pick(31) : 1 + 2 * this.pick(12);
    const from = this.put(mode === 0 ? 1 + this.pick(31 - length) : 31 - length, mode === 0 ? 6 : 5);
    if (mode === 0) this.put(from + length - 1, 6);
    this.put(low, 5);
    const rise = this.isOdd ? this.pick(10) - 3 : [-2, 1, 3, 6][this.pick(4)];
    if (mode === 0) this.put(Math.min(31, low + rise), 5);
    this.put(this.pick(Math.min(units, 15) + 1), 4);
  }

  extension({ isExtended, units }, count) {
    const mode = () => this.put(this.extensionModes[this.pick(this.extensionModes.length)], 2);
    if (!isExtended) {
      if (!this.put(this.pick(8) === 0 ? 1 : 0, 1)) return;
      this.put(this.pick(4), 2);
      const length = this.put(this.pick(32), 5);
      this.bits.position += length;
      return;
    }
    const modes = [];
    if (count === 2) modes.push(mode());
    else this.put(0, 1);
    if (!this.put(this.pick(8) > 0 ? 1 : 0, 1)) return;
    modes.push(mode());
    const length = modes.reduce((sum, n) => sum + EXTENSION_BITS[units][units < 16 ? 0 : n], 0);
    this.put(length, 5);
    this.bits.position += length;
  }

  /** A spectrum that falls as music's does, written in one of the ways that can hold it. */
  scaleFactors(block, index, frame) {
    const jitter = 1 + this.pick(5);
    const factors = Array.from({ length: block.scaledUnits }, (_, unit) => 22 - (unit >> 2) + this.pick(jitter));
    const [earlier, first] = [block.factors[index] ?? [], block.factors[0]];
    const ways =
      index === 0
        ? [
            ["tilted", []],
            ["plain", []],
            ["distances", earlier],
            ["walkFrom", earlier],
          ]
        : [
            ["tilted", []],
            ["distances", first],
            ["walkFrom", first],
            ["distances", earlier],
          ];
    block.factors[index] = factors;
    for (;;) {
      const mode = this.pick(frame > 0 ? 4 : 2 + index);
      const [way, base] = ways[mode];
      const fields = WAYS[way](factors, base.slice(0, factors.length), this.pick(4), this.pick);
      if (!fields.every((field) => field && field[0] >= 0 && field[0] < 2 ** field[1])) continue;
      for (const [value, width] of [[mode, 2], ...fields]) this.put(value, width);
      return factors;
    }
  }
}

/**
 * An .at9 file, whose audio starts at 0x64. `rate` and `layout` are the numbers in the configuration word. Only `distinct`
 * superframes are made, and repeated. `isBusy` keeps nearly all bands; `isOdd` allows noise floors that ffmpeg does not take.
 */
export function buildAt9({
  rate = 7,
  layout = 2,
  frameBytes = 64 * LAYOUT_CHANNELS[layout],
  frames = 4,
  superframes = 8,
  distinct = superframes,
  delay = 0,
  loop,
  seed = 1,
  extensionModes = [],
  isBusy = false,
  isOdd = false,
} = {}) {
  const channels = LAYOUT_CHANNELS[layout];
  const word =
    ((0xfe << 24) | (rate << 20) | (layout << 17) | ((frameBytes - 1) << 5) | (Math.log2(frames) << 3)) >>> 0;
  const config = readConfig({ channels, codecOptions: { config: word } });
  const builder = new FrameBuilder(config, { seed, extensionModes, isBusy, isOdd });
  const made = Array.from({ length: distinct }, () => builder.superframe());
  const [bytes, samples] = [frameBytes * frames, config.frameSamples * frames];
  const sampleRate = RATES[rate & 7] * (rate > 7 ? 4 : 1);

  const file = new ByteWriter().ascii("RIFF").u32(0).ascii("WAVEfmt ").u32(0x34).u16(0xfffe, channels);
  file
    .u32(sampleRate, Math.round((bytes * sampleRate) / samples))
    .u16(bytes, 0, 0x22, samples)
    .u32(MASKS[layout]);
  file.u32(0x47e142d2, 0x4d8d36ba, 0x6561fc88, 0x6c838c4f, extensionModes.length > 0 ? 2 : 1);
  file.bytes(new ByteWriter("big").u32(word, 0).finish());
  file.ascii("fact").u32(12, superframes * samples - delay, delay, delay);
  file.ascii("data").u32(superframes * bytes);
  for (let n = 0; n < superframes; n++) file.bytes(made[n % distinct]);
  if (loop)
    file
      .align(2)
      .ascii("smpl")
      .u32(0x3c)
      .fill(0x1c)
      .u32(1, 0, 0, 0, loop.start + delay, loop.end + delay - 1, 0, 0);
  return file.patch(4, (header) => header.u32(file.length - 8)).finish();
}
