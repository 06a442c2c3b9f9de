import { type ByteOrder, ByteReader, readRange } from "../src/core/byte-reader.ts";
import type { ChannelSetup } from "../src/core/descriptor.ts";
import { hex, lookUp, RomwaveError } from "../src/core/error.ts";
import type { Format } from "../src/core/format.ts";
import type { InputFile } from "../src/core/input-file.ts";
import { checkLimit } from "../src/core/limits.ts";
import { RAW_STREAM_CODECS } from "../src/core/raw/stream-codecs.ts";
import { type RawAudio, rawCodec } from "../src/core/raw-audio.ts";
import type { Sound } from "../src/core/sound.ts";

/** By their numbers in the header. */
// biome-ignore format: a table
export const GENH_CODECS: readonly string[] = [
  "PSX", "XBOX", "NGC_DTK", "PCM16BE", "PCM16LE", "PCM8", "SDX2", "DVI_IMA", "MPEG", "IMA", "AICA", "MSADPCM",
  "NGC_DSP", "PCM8_U_int", "PSX_bf", "MS_IMA", "PCM8_U", "APPLE_IMA4", "ATRAC3", "ATRAC3PLUS", "XMA1", "XMA2",
  "FFMPEG", "AC3", "PCFX", "PCM4", "PCM4_U", "OKI16", "AAC",
];

/** The header grew in steps, to these sizes. */
const HEADER_SIZES: readonly number[] = [0x100, 0x3c, 0x34, 0x30, 0x24];
const OLD_HEADER_BYTES = 0x800;

/** GENH: a header that rippers put in front of headerless audio. */
export const genh: Format = {
  name: "GENH",
  description: "GENH generic header",
  extensions: ["genh"],
  detect: ({ head }) => head.has(0, "GENH"),
  parse,
};

async function parse(file: InputFile): Promise<Sound> {
  // The first tools wrote no sizes.
  const headerSize = file.head.u32(0x20) || OLD_HEADER_BYTES;
  const offset = file.head.u32(0x20) ? file.head.u32(0x1c) : OLD_HEADER_BYTES;
  const header = knownFields(file.head, headerSize, offset);
  const channels = checkLimit("channels", header.u32(0x04), "channels", 0x04);
  if (channels === 0) throw new RomwaveError("malformed", "the header gives 0 channels", { offset: 0x04 });
  const codec = lookUp(GENH_CODECS, header.u32(0x18), "codec", 0x18);
  const raw: RawAudio = {
    codec,
    codecMode: codec === "NGC_DSP" ? header.u32(0x2c) : header.u8(0x4b) || (codec === "XMA1" ? header.u8(0x4a) : 0),
    channels,
    offset,
    interleave: header.u32(0x08),
    lastInterleave: header.u32(0x54),
    dataSize: header.u32(0x50),
    // A flag says whether the delay is to be forced on ffmpeg, but ATRAC has none of its own to fall back on.
    skipSamples: (header.u8(0x48) || codec.startsWith("ATRAC")) && header.i32(0x44) >= 0 ? header.i32(0x44) : undefined,
  };
  const loopEnd = header.i32(0x14);
  return {
    descriptor: {
      format: "GENH",
      sampleRate: header.u32(0x0c),
      channels,
      samples: header.i32(0x40) > 0 ? header.i32(0x40) : loopEnd,
      loop: header.i32(0x10) === -1 ? undefined : { start: header.i32(0x10), end: loopEnd },
      ...rawCodec(codec).coding(raw),
      channelSetup: codec === "NGC_DSP" ? await readCoefs(file, header, channels) : undefined,
    },
    pairing: codec in RAW_STREAM_CODECS ? undefined : { lengthSlack: 0, loopSlack: 0 },
  };
}

/** A full-size header in which the fields that this one is too short for read as zero. */
function knownFields(head: ByteReader, headerSize: number, audioOffset: number): ByteReader {
  const known = HEADER_SIZES.find((size) => size <= headerSize);
  if (known === undefined || headerSize > audioOffset) {
    const detail = `a header of ${hex(headerSize)} bytes cannot lead audio that starts at ${hex(audioOffset)}`;
    throw new RomwaveError("malformed", detail, { offset: 0x20 });
  }
  const fields = new Uint8Array(HEADER_SIZES[0]);
  fields.set(head.range(0, known));
  return new ByteReader(fields);
}

async function readCoefs(file: InputFile, header: ByteReader, channels: number): Promise<ChannelSetup[]> {
  const isSplit = (header.u32(0x30) & 1) !== 0;
  const order: ByteOrder = header.u32(0x30) & 2 ? "little" : "big";
  const read = async (field: number, channel: number, count: number): Promise<number[]> => {
    // The second word is the right channel's offset in stereo, and the spacing for more channels.
    const spacing = channels === 2 ? header.i32(field + 4) - header.i32(field) : header.i32(field + 4);
    return (await readRange(file.source, header.i32(field) + channel * spacing, count * 2, order)).i16s(0, count);
  };
  const setups: ChannelSetup[] = [];
  for (let channel = 0; channel < channels; channel++) {
    // Split tables hold the first weight of every predictor, then elsewhere the second.
    const seconds = isSplit ? await read(0x34, channel, 8) : undefined;
    const firsts = await read(0x24, channel, isSplit ? 8 : 16);
    setups.push({ coefs: seconds ? firsts.flatMap((first, n) => [first, seconds[n]]) : firsts });
  }
  return setups;
}
