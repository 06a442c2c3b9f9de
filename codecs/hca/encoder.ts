import { crc16 } from "../../src/core/crc16.ts";
import type { Encoder, PlanarAudio } from "../../src/core/writer.ts";
import { Mdct } from "../mdct.ts";
import { Allocator, bandResolution, quantise } from "./allocator.ts";
import { decipherTable } from "./cipher.ts";
import { firstShare } from "./missing-bands.ts";
import { BANDS, BLOCKS, type ChannelRole, channelRoles, FRAME_SAMPLES, type HcaOptions } from "./options.ts";
import { codeOf, MAX_SCALE_FACTOR, mdctWindow, SCALE_STEP, SCALES, stepSize } from "./tables.ts";

/** Options of version 2, and how much silence goes before the audio: at least one block. */
type HcaSettings = HcaOptions & { readonly delay: number };

/** At this level the allocator drops every band, so any frame fits. */
const MAX_NOISE_LEVEL = 255;
/** The sync word, the noise level with its boundary, and the checksum. */
const FRAME_OVERHEAD_BITS = 48;

interface Channel extends ChannelRole {
  readonly spectra: Float64Array;
  readonly allocator: Allocator;
  readonly intensities: Uint8Array;
}

/** Gives one plane of frames. */
export const encodeHca: Encoder = (audio, settings) => {
  const { delay, ...options } = settings as HcaSettings;
  const { frames, frameBytes } = options;
  const plane = new Uint8Array(frames * frameBytes);
  const storedBytes = new Uint8Array(256);
  for (const [stored, plain] of decipherTable(options.cipher, BigInt(options.key ?? 0)).entries())
    storedBytes[plain] = stored;
  const encoder = new FrameEncoder(options, audio);
  for (let n = 0; n < frames; n++) {
    const frame = plane.subarray(n * frameBytes, (n + 1) * frameBytes);
    encoder.encode(n * FRAME_SAMPLES - delay, frame);
    for (let at = 0; at < frameBytes; at++) frame[at] = storedBytes[frame[at]];
    const checksum = crc16(frame, 0, frameBytes - 2);
    frame.set([checksum >> 8, checksum], frameBytes - 2);
  }
  return { planes: [plane], codecOptions: options, skipSamples: delay };
};

class FrameEncoder {
  private readonly options: HcaOptions;
  private readonly audio: PlanarAudio;
  private readonly channels: readonly Channel[];
  private readonly mdct: Mdct = new Mdct(mdctWindow(), Math.sqrt(2 / BANDS) / 32767);
  /** A frame's last block reaches into the next frame. */
  private readonly samples: Float64Array = new Float64Array(FRAME_SAMPLES + BANDS);
  /** The bits that the allocators may spend between them. */
  private readonly budget: number;
  /** The last frame's, where the search for the next starts. */
  private noiseLevel: number = 100;

  constructor(options: HcaOptions, audio: PlanarAudio) {
    this.options = options;
    this.audio = audio;
    this.channels = channelRoles(options, audio.pcm.length).map((role) => {
      const spectra = new Float64Array(FRAME_SAMPLES);
      return {
        ...role,
        spectra,
        allocator: new Allocator(spectra, role.codedBands),
        intensities: new Uint8Array(BLOCKS),
      };
    });
    const fixedBits = this.channels.reduce(
      (sum, { isSecond, groups }) => sum + (isSecond ? BLOCKS * 4 : groups * 6),
      0,
    );
    this.budget = options.frameBytes * 8 - FRAME_OVERHEAD_BITS - fixedBits;
  }

  /** Fills the zeroed `frame` with the samples from `first`, short of its checksum. */
  encode(first: number, frame: Uint8Array): void {
    const { channels } = this;
    for (const [n, channel] of channels.entries()) {
      this.transform(this.audio.pcm[n], first, channel.spectra);
      if (channel.isSecond) joinStereoBands(channels[n - 1], channel, this.options);
    }
    for (const { allocator } of channels) allocator.prepare();

    const fits = (level: number, boundary: number): boolean =>
      channels.reduce((bits, { allocator }) => bits + allocator.size(level, boundary), 0) <= this.budget;
    let chosen = -1;
    const choose = (level: number): boolean => {
      if (level !== chosen) for (const { allocator } of channels) allocator.choose(level);
      chosen = level;
      return fits(level, 0);
    };
    this.noiseLevel = lowestPassing(choose, this.noiseLevel, MAX_NOISE_LEVEL);
    // The choice at a level depends a little on the levels tried before it, so it may not fit a second time.
    while (!choose(this.noiseLevel)) this.noiseLevel++;
    // With the scale factors settled, the bits that are left lower the noise a band at a time.
    const levelAt = (fine: number): number => Math.ceil(fine / BANDS);
    const coarse = this.noiseLevel * BANDS;
    const fine = lowestPassing((at) => fits(levelAt(at), levelAt(at) * BANDS - at), coarse, coarse, BANDS / 2);
    this.pack(new BitWriter(frame), levelAt(fine), levelAt(fine) * BANDS - fine);
  }

  private transform(pcm: Int16Array, first: number, spectra: Float64Array): void {
    const { samples } = this;
    const { loop } = this.audio;
    for (let n = 0, at = first; n < samples.length; n++, at++) {
      if (at < pcm.length) samples[n] = at < 0 ? 0 : pcm[at];
      // Going on as the loop does keeps an edge out of the blocks that hold its end.
      else samples[n] = loop?.end === pcm.length ? pcm[loop.start + ((at - loop.end) % (loop.end - loop.start))] : 0;
    }
    for (let block = 0; block < FRAME_SAMPLES; block += BANDS) this.mdct.forward(samples, block, spectra, block);
  }

  private pack(out: BitWriter, noiseLevel: number, boundary: number): void {
    out.write(0xffff, 16);
    out.write(noiseLevel, 9);
    out.write(boundary, 7);
    for (const channel of this.channels) {
      writeScaleFactors(out, channel.allocator);
      if (channel.isSecond) for (const intensity of channel.intensities) out.write(intensity, 4);
      for (let group = 0; group < channel.groups; group++) out.write(groupScale(channel, group, this.options), 6);
    }
    for (let block = 0; block < FRAME_SAMPLES; block += BANDS) {
      for (const { spectra, codedBands, allocator } of this.channels) {
        for (let band = 0; band < codedBands; band++) {
          const factor = allocator.scaleFactors[band];
          if (factor === 0) continue;
          const resolution = bandResolution(noiseLevel - (band < boundary ? 1 : 0), factor);
          const code = codeOf(quantise(spectra[block + band], stepSize(factor, resolution), resolution), resolution);
          out.write(code >> 4, code & 0xf);
        }
      }
    }
  }
}

/** The least of 0 to `most` that passes, searching outwards from a guess. `most` is taken to pass. */
function lowestPassing(
  passes: (value: number) => boolean,
  guess: number,
  most: number,
  firstStride: number = 1,
): number {
  let failing = -1;
  let passing = most;
  for (let next = guess, stride = firstStride; passing - failing > 1; stride *= 2) {
    const isPassing = next >= passing || passes(next);
    if (isPassing) passing = next;
    else failing = next;
    const middle = (failing + passing) >> 1;
    next = isPassing ? Math.max(middle, passing - stride) : Math.min(middle, failing + stride);
  }
  return passing;
}

/** Leaves a pair's upper bands in its first channel, and each block's balance in its second. */
function joinStereoBands(first: Channel, second: Channel, { baseBands, totalBands }: HcaOptions): void {
  const [left, right] = [first.spectra, second.spectra];
  for (let block = 0; block < BLOCKS; block++) {
    const [from, end] = [block * BANDS + baseBands, block * BANDS + totalBands];
    let [leftEnergy, rightEnergy, shared] = [0, 0, 0];
    for (let at = from; at < end; at++) {
      leftEnergy += left[at] ** 2;
      rightEnergy += right[at] ** 2;
      shared += left[at] * right[at];
    }
    const sum = Math.sqrt(leftEnergy) + Math.sqrt(rightEnergy);
    second.intensities[block] = sum > 0 ? Math.round((14 * Math.sqrt(rightEnergy)) / sum) : 7;
    const a = firstShare(second.intensities[block]);
    const b = 2 - a;
    // The closest mix is too quiet where the channels differ, so it is raised towards their energy.
    const kept = (a * a * leftEnergy + 2 * a * b * shared + b * b * rightEnergy) / (a * a + b * b);
    const gain = Math.sqrt(kept > 0 ? Math.min(2, (leftEnergy + rightEnergy) / kept) : 1) / (a * a + b * b);
    for (let at = from; at < end; at++) left[at] = (a * left[at] + b * right[at]) * gain;
  }
}

/** The scale factor that gives a group's mirrored bands the energy of those that they stand for. */
function groupScale({ spectra, codedBands, allocator }: Channel, group: number, options: HcaOptions): number {
  const from = codedBands + group * options.bandsPerGroup;
  let wanted = 0;
  let mirrored = 0;
  for (let high = from; high < Math.min(from + options.bandsPerGroup, options.totalBands); high++) {
    const low = codedBands * 2 - 1 - high;
    const factor = allocator.scaleFactors[low];
    for (let block = 0; factor > 0 && block < FRAME_SAMPLES; block += BANDS) {
      wanted += spectra[block + high] ** 2;
      mirrored += (spectra[block + low] / SCALES[factor]) ** 2;
    }
  }
  const factor = Math.round(Math.log2(Math.sqrt(wanted / mirrored) / SCALES[0]) / SCALE_STEP);
  return mirrored > 0 ? Math.max(0, Math.min(MAX_SCALE_FACTOR, factor)) : 0;
}

function writeScaleFactors(out: BitWriter, { scaleFactors, deltaBits }: Allocator): void {
  out.write(deltaBits, 3);
  const escapeCode = (1 << deltaBits) - 1;
  for (let band = 0; deltaBits > 0 && band < scaleFactors.length; band++) {
    const delta = band > 0 ? scaleFactors[band] - scaleFactors[band - 1] + (escapeCode >> 1) : -1;
    const isNear = delta >= 0 && delta < escapeCode;
    if (band > 0) out.write(isNear ? delta : escapeCode, deltaBits);
    if (!isNear) out.write(scaleFactors[band], 6);
  }
}

/** Writes into zeroed bytes, high bit first, up to 16 bits at a time. */
class BitWriter {
  private readonly bytes: Uint8Array;
  private position: number = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  write(value: number, bits: number): void {
    const at = this.position >> 3;
    const placed = value << (24 - bits - (this.position & 7));
    this.bytes[at] |= placed >> 16;
    this.bytes[at + 1] |= placed >> 8;
    this.bytes[at + 2] |= placed;
    this.position += bits;
  }
}
