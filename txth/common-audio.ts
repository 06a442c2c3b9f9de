import { type ByteReader, readUpTo } from "../src/core/byte-reader.ts";
import type { StreamDescriptor } from "../src/core/descriptor.ts";
import { RomwaveError } from "../src/core/error.ts";
import type { InputFile } from "../src/core/input-file.ts";
import { checkDuration, checkLimit } from "../src/core/limits.ts";
import { walkFrames } from "../src/core/raw/frame-walk.ts";
import { countMpegSamples, mpegHeader, noFrames } from "../src/core/raw/mpeg-frames.ts";
import type { Sound } from "../src/core/sound.ts";

type Facts = Pick<StreamDescriptor, "format" | "codec" | "sampleRate" | "channels" | "samples">;

/** More than the largest Ogg page. */
const OGG_TAIL_BYTES = 0x10000;

/**
 * A subfile, or an entry of a TXTP. Those are often Ogg Vorbis, FLAC or MP3, which are not worth opening alone but
 * can be handed to a decoder here. `subsong` counts from 0.
 */
export async function openPart(file: InputFile, subsong: number = 0): Promise<Sound> {
  const facts = subsong === 0 ? await factsOf(file) : undefined;
  if (!facts) return file.openSound(subsong);
  const { format, sampleRate, channels, samples } = facts;
  if (!(sampleRate > 0 && channels > 0 && samples > 0)) {
    throw new RomwaveError("malformed", `the ${format} does not give its rate, channels and length`, {
      path: file.path,
    });
  }
  checkLimit("channels", channels, "channels");
  checkDuration(samples, sampleRate);
  return { descriptor: { ...facts, layout: { kind: "flat", offset: 0 }, dataSize: file.size }, sources: [file.source] };
}

function factsOf(file: InputFile): Promise<Facts> | Facts | undefined {
  const { head, extension } = file;
  if (head.has(0, "OggS") && head.has(0x1c, "\x01vorbis")) return vorbis(file);
  if (head.has(0, "fLaC")) return flac(head.inOrder("big"));
  const isMpeg = /^l?mp[23]$/.test(extension) && (head.has(0, "ID3") || mpegHeader(head.bytes, 0));
  return isMpeg ? mpeg(file) : undefined;
}

/** The length is the position that the stream's last page gives. */
async function vorbis({ head, source, size }: InputFile): Promise<Facts> {
  const tail = await readUpTo(source, Math.max(0, size - OGG_TAIL_BYTES), OGG_TAIL_BYTES);
  let page = tail.length - 0x1b;
  while (page >= 0 && !(tail.has(page, "OggS\0") && tail.u32(page + 0x0e) === head.u32(0x0e))) page--;
  const samples = page < 0 ? 0 : tail.u64(page + 0x06);
  return { format: "Ogg", codec: "ffmpeg", channels: head.u8(0x27), sampleRate: head.u32(0x28), samples };
}

/** STREAMINFO packs 20 bits of rate, 3 of channels, 5 of depth and 36 of length. */
function flac(head: ByteReader): Facts {
  const packed = head.u32(0x12);
  const samples = (packed & 0xf) * 2 ** 32 + head.u32(0x16);
  return { format: "FLAC", codec: "ffmpeg", sampleRate: packed >>> 12, channels: ((packed >> 9) & 7) + 1, samples };
}

async function mpeg({ source }: InputFile): Promise<Facts> {
  for await (const [{ bytes, channels }] of walkFrames(source, mpegHeader)) {
    // Each version after MPEG-1 halves the rates.
    const sampleRate = [44100, 48000, 32000][(bytes[2] >> 2) & 3] / [4, 0, 2, 1][(bytes[1] >> 3) & 3];
    return { format: "MP3", codec: "mpeg", sampleRate, channels, samples: await countMpegSamples(source) };
  }
  throw noFrames("MPEG");
}
