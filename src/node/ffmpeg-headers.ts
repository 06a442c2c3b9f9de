import { ByteWriter } from "../core/byte-writer.ts";
import type { StreamDescriptor } from "../core/descriptor.ts";
import { RomwaveError } from "../core/error.ts";

const ATRAC3PLUS_GUID = "\xbf\xaa\x23\xe9\x58\xcb\x71\x44\xa1\x19\xff\xfa\x01\xe4\xce\x62";
const XMA2_BLOCK_BYTES = 0x8000;

function frameBytes({ codecOptions }: StreamDescriptor): number {
  const size = Number(codecOptions?.frameBytes);
  if (size > 0 && size <= 0xffff) return size;
  throw new RomwaveError("malformed", `an ATRAC frame cannot have ${size} bytes`);
}

/** The fields that most formats start with. Nothing needs the bytes a second to be right. */
function common(tag: number, { channels, sampleRate }: StreamDescriptor, blockAlign: number, bits: number): ByteWriter {
  return new ByteWriter()
    .u16(tag, channels)
    .u32(sampleRate, sampleRate * channels)
    .u16(blockAlign, bits);
}

function atrac3(stream: StreamDescriptor): ByteWriter {
  // Only the lowest bit rate uses joint stereo.
  const isJoint = Number(stream.channels > 1 && frameBytes(stream) === 0x60 * stream.channels);
  return common(0x270, stream, frameBytes(stream), 0)
    .u16(14, 1)
    .u32(0x800 * stream.channels)
    .u16(isJoint, isJoint, 1, 0);
}

function atrac3plus(stream: StreamDescriptor): ByteWriter {
  return common(0xfffe, stream, frameBytes(stream), 0).u16(34, 2048).u32(0).ascii(ATRAC3PLUS_GUID).u16(1).fill(10);
}

function xma1({ channels, sampleRate, codecOptions }: StreamDescriptor): ByteWriter {
  const width = codecOptions?.hasMonoStreams ? 1 : 2;
  const writer = new ByteWriter().u16(0x165, 16, 0, 0, Math.ceil(channels / width)).u8(0, 2);
  for (let first = 0; first < channels; first += width) {
    writer
      .u32(sampleRate, sampleRate, 0, 0)
      .u8(0, Math.min(width, channels - first))
      .u16(0);
  }
  return writer;
}

function xma2(stream: StreamDescriptor): ByteWriter {
  const writer = common(0x166, stream, stream.channels * 2, 16).u16(34, Math.ceil(stream.channels / 2));
  // The speakers, the length and the block size; no range to play or loop; the encoder's version and no seek table.
  return writer.u32(0, stream.samples, XMA2_BLOCK_BYTES).fill(17).u8(4).u16(0);
}

const FORMATS: Readonly<Record<string, (stream: StreamDescriptor) => ByteWriter>> = { atrac3, atrac3plus, xma1, xma2 };

/** For codecs whose frames do not describe themselves, a WAV header that tells ffmpeg what they are. */
export function headerFor(stream: StreamDescriptor, dataSize: number): Uint8Array | undefined {
  if (!Object.hasOwn(FORMATS, stream.codec)) return undefined;
  const format = FORMATS[stream.codec](stream).finish();
  const header = new ByteWriter()
    .ascii("RIFF")
    .u32(20 + format.length + dataSize)
    .ascii("WAVEfmt ");
  return header.u32(format.length).bytes(format).ascii("data").u32(dataSize).finish();
}
