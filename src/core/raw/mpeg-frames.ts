import { ByteReader } from "../byte-reader.ts";
import type { ByteSource } from "../byte-source.ts";
import { RomwaveError } from "../error.ts";
import { type Frame, type FrameHeader, type ParseHeader, walkFrames } from "./frame-walk.ts";

/** In kbit/s, by index from 1: MPEG-1 layers I, II and III, then later versions' layer I, and their others. */
// biome-ignore format: a table
const BIT_RATES: readonly (readonly number[])[] = [
  [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
  [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
  [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
  [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
];
const SAMPLE_RATES: readonly number[] = [44100, 48000, 32000];
/** What the rate is divided by in each version: 2.5, none, 2 and 1. */
const RATE_DIVISORS: readonly number[] = [4, 0, 2, 1];
/** By how many samples a layer III decoder runs late. */
const DECODER_DELAY = 529;

/** The header of a frame of MPEG audio, unless its bit rate is "free". */
export function mpegHeader(bytes: Uint8Array, at: number): FrameHeader | undefined {
  if (bytes[at] !== 0xff || !(bytes[at + 1] >= 0xe0)) return undefined;
  const divisor = RATE_DIVISORS[(bytes[at + 1] >> 3) & 3];
  const layer = 4 - ((bytes[at + 1] >> 1) & 3);
  const bitRate = BIT_RATES[divisor === 1 ? layer - 1 : layer === 1 ? 3 : 4][(bytes[at + 2] >> 4) - 1];
  const rate = SAMPLE_RATES[(bytes[at + 2] >> 2) & 3];
  if (!divisor || layer === 4 || !bitRate || !rate) return undefined;
  const samples = layer === 1 ? 384 : layer === 3 && divisor > 1 ? 576 : 1152;
  const slot = layer === 1 ? 4 : 1;
  const slots = Math.floor((samples * bitRate * 125 * divisor) / (rate * slot)) + ((bytes[at + 2] >> 1) & 1);
  const kind = ((bytes[at + 1] & 0x1e) << 8) | (bytes[at + 2] & 0x0c);
  return { size: slots * slot, samples, channels: bytes[at + 3] >> 6 === 3 ? 1 : 2, kind };
}

function adtsHeader(bytes: Uint8Array, at: number): FrameHeader | undefined {
  if (bytes[at] !== 0xff || (bytes[at + 1] & 0xf6) !== 0xf0) return undefined;
  const size = ((bytes[at + 3] & 3) << 11) | (bytes[at + 4] << 3) | (bytes[at + 5] >> 5);
  const channels = ((bytes[at + 2] & 1) << 2) | (bytes[at + 3] >> 6);
  return size > 8 ? { size, samples: 1024, channels, kind: bytes[at + 2] & 0xfc } : undefined;
}

export function noFrames(codec: string): RomwaveError {
  return new RomwaveError("malformed", `there are no ${codec} frames in the data`, {
    hint: "check the codec and the start offset",
  });
}

/** Counts up to the first break in the frames, unless `stated` finds the length in the first. */
async function count(
  data: ByteSource,
  codec: string,
  parse: ParseHeader,
  stated?: (first: Frame) => number | undefined,
): Promise<number> {
  let samples = 0;
  for await (const frames of walkFrames(data, parse)) {
    const length = samples === 0 ? stated?.(frames[0]) : undefined;
    if (length !== undefined) return length;
    for (const frame of frames) {
      if (samples > 0 && frame.gap > 0) return samples;
      samples += frame.samples;
    }
  }
  if (samples === 0 && data.size > 0) throw noFrames(codec);
  return samples;
}

export function countMpegSamples(data: ByteSource): Promise<number> {
  return count(data, "MPEG", mpegHeader, xingLength);
}

export function countAacSamples(data: ByteSource): Promise<number> {
  return count(data, "AAC (ADTS)", adtsHeader);
}

/** An encoder may put a count of frames in an empty first one, and LAME its delay and padding after that. */
function xingLength({ bytes, samples, channels }: Frame): number | undefined {
  const isVersion1 = (bytes[1] & 0x18) === 0x18;
  const sideBytes = isVersion1 ? [0x11, 0x20] : [0x09, 0x11];
  const tag = new ByteReader(bytes.subarray(4 + sideBytes[channels - 1]), "big");
  if (tag.length < 0x78 || !(tag.has(0, "Xing") || tag.has(0, "Info")) || !(tag.u32(0x04) & 1)) return undefined;
  const total = tag.u32(0x08) * samples;
  if (tag.length <= 0x9c || !(tag.has(0x78, "LAME") || tag.has(0x78, "Lavc"))) return total;
  const padding = tag.u24(0x8d) & 0xfff;
  return total - (tag.u24(0x8d) >> 12) - (padding > DECODER_DELAY ? padding : padding + DECODER_DELAY);
}
