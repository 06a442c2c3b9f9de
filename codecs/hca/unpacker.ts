import { decipherTable } from "./cipher.ts";
import { BANDS, BLOCKS, type ChannelRole, channelRoles, FRAME_SAMPLES, type HcaOptions } from "./options.ts";
import { codeOf, hearingThreshold, LARGEST, longestCode, resolutionAt, stepSize } from "./tables.ts";

/** More than one channel's part of a frame can take, so that a frame that overruns needs no check at each read. */
const MAX_CHANNEL_BYTES = 2048;
/** In the place of the first intensity, it says that none follow. */
const NO_INTENSITIES = 15;
const CENTRE_INTENSITY = 7;

/** For each resolution, a table from its longest code's worth of bits to `value << 4 | length`. */
const CODES = /* @__PURE__ */ codeTables();

/** One channel of the frame last unpacked. */
export interface Channel extends ChannelRole {
  /** Of the coded bands, then of the groups of copied ones. */
  readonly scaleFactors: Uint8Array;
  readonly resolutions: Uint8Array;
  /** For the second of a pair: each block's balance, from 0 (left) to 14 (right). */
  readonly intensities: Uint8Array;
  /** Block after block. Bands that are not coded are zero. */
  readonly spectra: Float64Array;
  readonly steps: Float64Array;
  /** For each band, where its table starts in `CODES`, times 32, plus the shift that leaves an index into it. */
  readonly lookUps: Int32Array;
}

/** Reads a frame's bits into spectra. */
export class Unpacker {
  readonly channels: readonly Channel[];
  private readonly options: HcaOptions;
  private readonly plainBytes: Uint8Array;
  private readonly threshold: Uint8Array;
  private readonly bytes: Uint8Array;
  private readonly view: DataView;
  /** In bits. */
  private position: number = 0;

  constructor(options: HcaOptions, channels: number, sampleRate: number) {
    this.options = options;
    this.plainBytes = decipherTable(options.cipher, BigInt(options.key ?? 0));
    this.threshold = options.usesThreshold ? hearingThreshold(sampleRate) : new Uint8Array(BANDS);
    this.bytes = new Uint8Array(Math.max(options.frameBytes, channels * MAX_CHANNEL_BYTES));
    this.view = new DataView(this.bytes.buffer);
    this.channels = channelRoles(options, channels).map(({ isSecond, codedBands, groups }) => ({
      isSecond,
      codedBands,
      groups,
      scaleFactors: new Uint8Array(BANDS),
      resolutions: new Uint8Array(BANDS),
      intensities: new Uint8Array(BLOCKS),
      spectra: new Float64Array(FRAME_SAMPLES),
      steps: new Float64Array(BANDS),
      lookUps: new Int32Array(BANDS).fill(CODES.lookUps[0]),
    }));
  }

  /** False when the frame at `at` holds a value that cannot be. */
  unpack(frames: Uint8Array, at: number): boolean {
    const { bytes, plainBytes, channels } = this;
    const { frameBytes } = this.options;
    for (let n = 0; n < frameBytes; n++) bytes[n] = plainBytes[frames[at + n]];
    this.position = 16;
    const noiseLevel = this.read(9);
    // Bands below this one are allowed one level less.
    const boundary = this.read(7);
    for (const channel of channels) {
      if (!this.readScaleFactors(channel) || (channel.isSecond && !this.readIntensities(channel))) return false;
      this.prepareBands(channel, noiseLevel, boundary);
      if (channel.codedBands < BANDS) channel.spectra.fill(0);
    }
    for (let block = 0; block < FRAME_SAMPLES; block += BANDS) {
      for (const channel of channels) this.readSpectrum(channel, block);
    }
    return true;
  }

  /** Whether the frame ended as encoders end one: with zeros up to the checksum. Wrong keys seldom manage that. */
  endedCleanly(): boolean {
    const end = this.options.frameBytes - 2;
    // A frame in World of Final Fantasy runs two bits into its checksum.
    return this.position <= end * 8 + 2 && !this.bytes.subarray((this.position + 7) >> 3, end).some(Boolean);
  }

  /** Whether the frame had no audio, which any key decrypts alike. */
  wasBlank(): boolean {
    return this.channels.every(({ resolutions }) => !resolutions.some(Boolean));
  }

  private read(bits: number): number {
    const word = this.view.getInt32(this.position >> 3) << (this.position & 7);
    this.position += bits;
    return word >>> (32 - bits);
  }

  private readScaleFactors({ scaleFactors, codedBands, groups }: Channel): boolean {
    // Version 3 runs the groups' scale factors on from the bands'; earlier ones store them plainly.
    const count = this.options.version >= 3 ? codedBands + groups : codedBands;
    const deltaBits = this.read(3);
    if (deltaBits === 0) scaleFactors.fill(0);
    else if (!this.readSeries(scaleFactors, count, this.read(6), 6, deltaBits)) return false;
    for (let n = count; n < codedBands + groups; n++) scaleFactors[n] = this.read(6);
    return true;
  }

  private readIntensities({ intensities }: Channel): boolean {
    const first = this.read(4);
    if (first !== NO_INTENSITIES) {
      return this.readSeries(intensities, BLOCKS, first, 4, this.options.version >= 3 ? this.read(2) + 1 : 4);
    }
    if (this.options.version >= 3) {
      intensities.fill(CENTRE_INTENSITY);
    } else {
      // The older library leaves the mark unread, and the other blocks as the frame before had them.
      intensities[0] = first;
      this.position -= 4;
    }
    return true;
  }

  /** Values of `bits` bits, as differences where those are shorter. The highest difference escapes to a value. */
  private readSeries(values: Uint8Array, count: number, first: number, bits: number, deltaBits: number): boolean {
    const escapeCode = (1 << deltaBits) - 1;
    let value = first;
    values[0] = first;
    for (let n = 1; n < count; n++) {
      const delta = deltaBits < bits ? this.read(deltaBits) : escapeCode;
      value = delta === escapeCode ? this.read(bits) : value + delta - (escapeCode >> 1);
      if (value >> bits !== 0) return false;
      values[n] = value;
    }
    return true;
  }

  private prepareBands(channel: Channel, noiseLevel: number, boundary: number): void {
    const { codedBands, scaleFactors, resolutions, steps, lookUps } = channel;
    const { minResolution, maxResolution } = this.options;
    for (let band = 0; band < codedBands; band++) {
      const factor = scaleFactors[band];
      const wanted = resolutionAt(this.threshold[band] + noiseLevel - (band < boundary ? 1 : 0), factor);
      const resolution = factor === 0 ? 0 : Math.max(minResolution, Math.min(maxResolution, wanted));
      resolutions[band] = resolution;
      steps[band] = stepSize(factor, resolution);
      lookUps[band] = CODES.lookUps[resolution];
    }
  }

  private readSpectrum({ codedBands, spectra, steps, lookUps }: Channel, block: number): void {
    const { view } = this;
    const { entries } = CODES;
    let position = this.position | 0;
    // One read has room for two codes. After an odd number of bands, the extra one has resolution 0.
    for (let band = 0; band < codedBands; band = (band + 2) | 0) {
      const bits = view.getInt32(position >> 3) << (position & 7);
      const first = entries[((lookUps[band] >> 5) + (bits >>> lookUps[band])) | 0];
      const second = entries[((lookUps[band | 1] >> 5) + ((bits << (first & 0xf)) >>> lookUps[band | 1])) | 0];
      position = (position + (first & 0xf) + (second & 0xf)) | 0;
      spectra[block | band] = (first >> 4) * steps[band];
      spectra[block | band | 1] = (second >> 4) * steps[band | 1];
    }
    this.position = position;
  }
}

function codeTables(): { entries: Int16Array; lookUps: Int32Array } {
  const entries = new Int16Array(1 << 14);
  // Resolution 0 has no codes. Its table is the first two entries, which give 0 and take no bits.
  const lookUps = new Int32Array(LARGEST.length).fill(31);
  for (let resolution = 1, start = 2; resolution < LARGEST.length; resolution++) {
    const longest = longestCode(resolution);
    for (let value = -LARGEST[resolution]; value <= LARGEST[resolution]; value++) {
      const code = codeOf(value, resolution);
      const spare = longest - (code & 0xf);
      const at = start + ((code >> 4) << spare);
      entries[at] = entries[at + spare] = (value << 4) | (code & 0xf);
    }
    lookUps[resolution] = start * 32 + (32 - longest);
    start += 1 << longest;
  }
  return { entries, lookUps };
}
