import { alignUp, ByteWriter } from "../src/core/byte-writer.ts";
import { crc16 } from "../src/core/crc16.ts";
import { grouped, RomwaveError } from "../src/core/error.ts";
import { choose, type Writer, type WriterInput, type WriterOptions } from "../src/core/writer.ts";
import { hcaKey } from "./cri-keys.ts";
import { CRI_LIMITS, noKeyToMatch, SECTOR_BYTES } from "./cri-writing.ts";
import { type Bands, HCA_BANDS, HCA_FRAME_SAMPLES } from "./hca-header.ts";

const HEADER_BYTES = 0x60;
/** How many times smaller than 16-bit PCM each of CRI's qualities is: for mono, and for more channels. */
const RATIOS = { high: [6, 6], highest: [4, 4], middle: [8, 8], low: [10, 12], lowest: [12, 16] } as const;
/** Room for a channel's fixed fields and a few bands. */
const MIN_CHANNEL_BYTES = 16;
/** The usual speaker layout for each number of channels. */
const CHANNEL_CONFIGS = [0, 1, 0, 4, 0, 1, 3, 7, 3];
const MAX_GROUPS = 8;

/** Writes version 2.0, which CRI's libraries have read since 2012. */
export const hcaWriter: Writer = {
  name: "HCA",
  options: ["quality", "bitrate", "limitBitrate", "key"],
  limits(options) {
    const { bitrate } = options;
    if (bitrate !== undefined && !(bitrate > 0))
      throw new RomwaveError("option", `a bit rate of ${bitrate} is impossible`);
    ratiosOf(options);
    keyOf(options);
    return { ...CRI_LIMITS, loopAlignment: 1 };
  },
  write,
  match({ codecOptions, sampleRate }) {
    const { frameBytes, cipher, key } = codecOptions as { frameBytes: number; cipher: number; key?: string };
    const bitrate = Math.ceil((frameBytes * 8 * sampleRate) / HCA_FRAME_SAMPLES);
    return cipher === 56 && key !== "0" ? { bitrate, key: key ?? noKeyToMatch("HCA") } : { bitrate };
  },
};

function ratiosOf({ quality }: WriterOptions): readonly number[] {
  return RATIOS[choose("the HCA quality", quality, ["high", "highest", "middle", "low", "lowest"])];
}

function keyOf({ key }: WriterOptions): string | undefined {
  const code = key === undefined ? undefined : hcaKey({ text: key });
  if (code === "0") throw new RomwaveError("option", "the key 0 does not encrypt");
  return code;
}

async function write(input: WriterInput, options: WriterOptions): Promise<Uint8Array> {
  const { sampleRate, samples, loop } = input;
  const channels = input.pcm.length;
  const frameBytes = frameBytesOf(input, options);
  const bands = bandsOf(frameBytes, channels);
  const key = keyOf(options);
  const cipher = key ? 56 : 0;
  // A block is whole only with the one before it, so the audio and the loop each start one block into a frame.
  const delay = HCA_BANDS + (loop ? alignUp(loop.start, HCA_FRAME_SAMPLES) - loop.start : 0);
  const frames = Math.ceil((delay + samples) / HCA_FRAME_SAMPLES);
  const fixed = { version: 2, minResolution: 1, maxResolution: 15, usesThreshold: false };
  const { planes } = await input.encode("hca", { ...fixed, ...bands, frameBytes, frames, cipher, key, delay });

  const firstFrame = loop ? Math.floor((delay + loop.start) / HCA_FRAME_SAMPLES) : 0;
  const introBytes = firstFrame * frameBytes;
  const start = loop ? alignUp(HEADER_BYTES + introBytes, SECTOR_BYTES) - introBytes : HEADER_BYTES;
  const header = new ByteWriter("big");
  const chunk = (tag: string): ByteWriter =>
    header.u8(...Array.from(tag, (letter) => letter.charCodeAt(0) | (key && letter !== "\0" ? 0x80 : 0)));
  chunk("HCA\0").u16(0x0200, start);
  chunk("fmt\0")
    .u32((channels << 24) | sampleRate, frames)
    .u16(delay, frames * HCA_FRAME_SAMPLES - delay - samples);
  chunk("comp").u16(frameBytes).u8(fixed.minResolution, fixed.maxResolution, bands.tracks, bands.channelConfig);
  header.u8(bands.totalBands, bands.baseBands, bands.stereoBands, bands.bandsPerGroup, 0, 0);
  if (loop) {
    const end = alignUp(delay + loop.end, HCA_FRAME_SAMPLES);
    chunk("loop")
      .u32(firstFrame, end / HCA_FRAME_SAMPLES - 1)
      .u16(HCA_BANDS, end - delay - loop.end);
  }
  chunk("ciph").u16(cipher);
  chunk("pad\0").at(start - 2);
  return header.u16(crc16(header.finish())).bytes(planes[0]).finish();
}

function frameBytesOf({ sampleRate, pcm, warn }: WriterInput, options: WriterOptions): number {
  const channels = pcm.length;
  const pcmRate = sampleRate * channels * 16;
  const bytesAt = (bitrate: number): number => Math.floor((bitrate * HCA_FRAME_SAMPLES) / (sampleRate * 8));
  const asked = options.bitrate ?? pcmRate / ratiosOf(options)[Math.min(channels - 1, 1)];
  // CRI's own floor: 32 kbit/s a channel, more for mono, but never above the quality "high".
  const floor = options.limitBitrate ? Math.min(channels === 1 ? 42_666 : 32_000 * channels, pcmRate / 6) : 0;
  const most = pcmRate / 4;
  if (asked > most) warn(`the bit rate was lowered to ${grouped(most)}, the most that HCA takes for this audio`);
  const frameBytes = bytesAt(Math.min(most, Math.max(asked, floor)));
  if (frameBytes >= MIN_CHANNEL_BYTES * channels) return frameBytes;
  const least = Math.ceil((MIN_CHANNEL_BYTES * channels * sampleRate * 8) / HCA_FRAME_SAMPLES);
  const detail = `HCA needs at least ${grouped(least)} bits a second for this audio, not ${grouped(asked)}`;
  throw new RomwaveError("option", detail, { hint: "the bit rate is in bits, not kilobits" });
}

/**
 * A band needs about 2⅔ bits a sample to be worth coding. Short of that, pairs share the upper half of the coded
 * bands, and the bands above are mirrored from below.
 */
function bandsOf(frameBytes: number, channels: number): Bands {
  const affordable = Math.round((frameBytes * 3) / (channels * 8));
  const coded = Math.min(HCA_BANDS, channels > 1 ? Math.round((affordable * 4) / 3) : affordable);
  const baseBands = Math.min(coded, Math.max(Math.ceil(coded / 2), affordable * 2 - coded));
  const totalBands = Math.min(HCA_BANDS, coded * 2);
  return {
    tracks: 1,
    channelConfig: CHANNEL_CONFIGS[channels],
    totalBands,
    baseBands,
    stereoBands: coded - baseBands,
    bandsPerGroup: Math.ceil((totalBands - coded) / MAX_GROUPS),
  };
}
