import type { Decoder, FrameCodec } from "../src/core/codec.ts";
import type { StreamDescriptor } from "../src/core/descriptor.ts";
import { RomwaveError } from "../src/core/error.ts";
import { clamp16 } from "../src/core/pcm-source.ts";
import { missingKey, wrongKey } from "./cri-key-errors.ts";

/** The `codecOptions` of an ADX stream. */
export type AdxOptions = {
  /** How a frame's first word gives its scale; in `fixed`, it also picks one of four filters. */
  readonly coding: "linear" | "exponential" | "fixed";
  /** Of one channel. */
  readonly frameBytes: number;
  /** The frequency that the one filter of the other codings is made from. */
  readonly cutoff: number;
  readonly version: number;
  /** 0, 8 or 9. */
  readonly encryption: number;
  /** The start, multiplier and increment of the numbers that mask the scales. */
  readonly key?: readonly number[] | undefined;
};

/** The weights of the latest sample and the one before, in 4096ths. */
export type AdxFilter = readonly [number, number];

/** CD-XA's filters. */
const FIXED_FILTERS: readonly AdxFilter[] = [
  [0, 0],
  [3840, 0],
  [7360, -3328],
  [6272, -3520],
];
/** Stands in the place of a scale after the last frame. */
const END_MARK = 0x8001;
/** A wrong key passes a frame's check up to half the time, so it takes many to trust one. */
const FRAMES_TO_TRUST_KEY = 256;

/** CRI's ADPCM: the channels take turns, each with a big-endian scale and then signed nibbles. */
export const adxCodec: FrameCodec = {
  name: "adx",
  description: "CRI ADX 4-bit ADPCM",
  framing(stream, channelsPerPlane) {
    if (channelsPerPlane !== stream.channels) throw new RomwaveError("malformed", "ADX has its own interleave");
    const { frameBytes } = stream.codecOptions as AdxOptions;
    return { frameBytes: frameBytes * stream.channels, frameSamples: (frameBytes - 2) * 2 };
  },
  createDecoder: (stream) => new AdxDecoder(stream),
};

/** The filters that a frame can pick from. CRI works in single precision, which decides the last digit. */
export function adxFilters({ coding, cutoff }: AdxOptions, sampleRate: number): readonly AdxFilter[] {
  if (coding === "fixed") return FIXED_FILTERS;
  const single = Math.fround;
  const a = single(Math.SQRT2 - single(Math.cos(single((2 * Math.PI * cutoff) / sampleRate))));
  const b = single(Math.SQRT2 - 1);
  const pole = single(single(a - single(Math.sqrt(single(single(a + b) * single(a - b))))) / b);
  return [[(pole * 8192) | 0, (single(pole * pole) * -4096) | 0]];
}

/** Version 3's library rounds each product by itself. */
export function adxPrediction(latestPart: number, earlierPart: number, roundsApart: boolean): number {
  return roundsApart ? (latestPart >> 12) + (earlierPart >> 12) : (latestPart + earlierPart) >> 12;
}

/** The masks of `count` frames from the `first`, counting every channel's. They come from a 15-bit generator. */
export function adxMasks([start, multiplier, increment]: readonly number[], first: number, count: number): Uint16Array {
  let mask = start;
  // Two steps of such a generator are one step of another, so it can leap ahead.
  for (let left = first, times = multiplier, plus = increment; left > 0; left = Math.floor(left / 2)) {
    if (left % 2) mask = (mask * times + plus) & 0x7fff;
    [times, plus] = [(times * times) & 0x7fff, (plus * times + plus) & 0x7fff];
  }
  const masks = new Uint16Array(count);
  for (let n = 0; n < count; n++, mask = (mask * multiplier + increment) & 0x7fff) masks[n] = mask;
  return masks;
}

class AdxDecoder implements Decoder<Int16Array> {
  private readonly options: AdxOptions;
  private readonly channels: number;
  private readonly filters: readonly AdxFilter[];
  /** Two samples a channel, the latest first. */
  private readonly history: Int16Array;
  private framesChecked: number = 0;

  constructor({ codecOptions, channels, sampleRate, channelSetup = [] }: StreamDescriptor) {
    this.options = codecOptions as AdxOptions;
    const { encryption, key } = this.options;
    if (encryption && !key) throw missingKey("ADX", encryption);
    this.channels = channels;
    this.filters = adxFilters(this.options, sampleRate);
    this.history = new Int16Array(channels * 2);
    for (const [channel, { history = [] }] of channelSetup.entries()) this.history.set(history, channel * 2);
  }

  decode([plane]: readonly Uint8Array[], first: number, out: Int16Array): void {
    const frameSamples = (this.options.frameBytes - 2) * 2;
    const words = this.firstWords(plane, Math.floor(first / frameSamples) * this.channels);
    for (let channel = 0; channel < this.channels; channel++) {
      this.decodeChannel(plane, words, channel, first % frameSamples, out);
    }
  }

  /** The word that starts each frame, unmasked. */
  private firstWords(plane: Uint8Array, firstFrame: number): Uint16Array {
    const { frameBytes, coding, encryption, key } = this.options;
    const words = new Uint16Array(plane.length / frameBytes);
    for (let n = 0, at = 0; n < words.length; n++, at += frameBytes) words[n] = (plane[at] << 8) | plane[at + 1];
    if (!key) return words;
    const masks = adxMasks(key, firstFrame, words.length);
    // Encoders leave some high bits clear, and type 9 drops the highest after masking.
    const clearBits = encryption === 8 && coding !== "fixed" ? 0x6000 : 0x1000;
    for (let n = 0, at = 0; n < words.length; n++, at += frameBytes) {
      // Silent frames are left unmasked.
      if (words[n] === END_MARK || (words[n] === 0 && !plane.subarray(at, at + frameBytes).some(Boolean))) continue;
      words[n] = (words[n] ^ masks[n]) & (encryption === 8 ? 0x7fff : 0x1fff);
      if (this.framesChecked < FRAMES_TO_TRUST_KEY && words[n] & clearBits) throw wrongKey("ADX");
      this.framesChecked++;
      if (coding !== "fixed") words[n] &= 0x1fff;
    }
    return words;
  }

  private decodeChannel(plane: Uint8Array, words: Uint16Array, channel: number, skip: number, out: Int16Array): void {
    const { channels, filters } = this;
    const { frameBytes, coding, version } = this.options;
    const frameSamples = (frameBytes - 2) * 2;
    const roundsApart = version === 3;
    let latest = this.history[channel * 2];
    let earlier = this.history[channel * 2 + 1];
    for (let frame = channel, nibble = skip, at = channel; at < out.length; frame += channels, nibble = 0) {
      const scale = scaleOf(words[frame], coding);
      // Filters past the fourth occur only in damaged data; vgmstream predicts nothing for them.
      const filter = filters[coding === "fixed" ? words[frame] >> 13 : 0] ?? filters[0];
      const latestWeight = filter[0] | 0;
      const earlierWeight = filter[1] | 0;
      const nibbles = frame * frameBytes + 2;
      const end = Math.min(out.length, at + (frameSamples - nibble) * channels) | 0;
      for (; at < end; nibble = (nibble + 1) | 0, at = (at + channels) | 0) {
        const residual = (plane[(nibbles + (nibble >> 1)) | 0] << (24 | ((nibble & 1) << 2))) >> 28;
        const prediction = adxPrediction(
          Math.imul(latestWeight, latest),
          Math.imul(earlierWeight, earlier),
          roundsApart,
        );
        earlier = latest;
        latest = clamp16((Math.imul(residual, scale) + prediction) | 0);
        out[at] = latest;
      }
    }
    this.history[channel * 2] = latest;
    this.history[channel * 2 + 1] = earlier;
  }

  save(): Int16Array {
    return this.history.slice();
  }

  restore(state: Int16Array): void {
    this.history.set(state);
  }
}

function scaleOf(word: number, coding: AdxOptions["coding"]): number {
  if (coding === "exponential") return 1 << (12 - word);
  if (coding === "fixed") return (word & 0x1fff) + 1;
  // Some videos in Baroque count samples past the end mark.
  return word === END_MARK ? 0 : ((word << 16) >> 16) + 1;
}
