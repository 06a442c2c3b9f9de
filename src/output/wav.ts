import { ByteWriter } from "../core/byte-writer.ts";
import type { AudioInfo, AudioStream } from "../core/playback.ts";
import { pullStream } from "../core/streams.ts";

export type SampleFormat = "pcm16" | "pcm24" | "pcm32" | "float";

export interface WavOptions {
  /** "pcm16" unless given. The wider ones hold the same 16 bits of audio. */
  readonly sampleFormat?: SampleFormat | undefined;
  /** Record the loop in a `smpl` chunk. */
  readonly writeLoop?: boolean | undefined;
}

const SAMPLE_BYTES: Readonly<Record<SampleFormat, number>> = { pcm16: 2, pcm24: 3, pcm32: 4, float: 4 };
const UNKNOWN_SIZE = 0xffffffff;
/** What follows the format tag in the GUID of an extensible header. */
const GUID_TAIL = "\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71";

function dataBytes({ samples, channels }: AudioInfo, { sampleFormat = "pcm16" }: WavOptions): number {
  return samples * channels * SAMPLE_BYTES[sampleFormat];
}

/** All that comes before the samples. The length is known beforehand, so it is right on a pipe too. */
export function wavHeader(audio: AudioInfo, options: WavOptions = {}): Uint8Array {
  const chunks = new ByteWriter();
  writeFormat(chunks, audio, options.sampleFormat ?? "pcm16");
  if (options.writeLoop && audio.loop) {
    // One forward loop, whose end is inclusive.
    chunks
      .ascii("smpl")
      .u32(0x3c)
      .fill(0x1c)
      .u32(1, 0)
      .u32(0, 0, audio.loop.start, audio.loop.end - 1, 0, 0);
  }
  const size = dataBytes(audio, options);
  const riffSize = 4 + chunks.length + 8 + size + (size % 2);
  const header = new ByteWriter();
  if (riffSize < UNKNOWN_SIZE)
    return header.ascii("RIFF").u32(riffSize).ascii("WAVE").bytes(chunks.finish()).ascii("data").u32(size).finish();
  if (size === Infinity) {
    header.ascii("RIFF").u32(UNKNOWN_SIZE).ascii("WAVE");
  } else {
    header.ascii("RF64").u32(UNKNOWN_SIZE).ascii("WAVE");
    header
      .ascii("ds64")
      .u32(0x1c)
      .u64(riffSize + 0x24)
      .u64(size)
      .u64(audio.samples)
      .u32(0);
  }
  return header.bytes(chunks.finish()).ascii("data").u32(UNKNOWN_SIZE).finish();
}

function writeFormat(
  writer: ByteWriter,
  { channels, sampleRate, channelMask = 0 }: AudioInfo,
  format: SampleFormat,
): void {
  const tag = format === "float" ? 3 : 1;
  const width = SAMPLE_BYTES[format];
  const isExtensible = channels > 2;
  writer
    .ascii("fmt ")
    .u32(isExtensible ? 40 : 16)
    .u16(isExtensible ? 0xfffe : tag, channels);
  writer.u32(sampleRate, sampleRate * channels * width).u16(channels * width, width * 8);
  if (isExtensible)
    writer
      .u16(22, width * 8)
      .u32(channelMask)
      .u16(tag)
      .ascii(GUID_TAIL);
}

/** A chunk of odd size is followed by a byte of padding. */
export function wavTrailer(audio: AudioInfo, options: WavOptions = {}): Uint8Array {
  return new Uint8Array(dataBytes(audio, options) % 2 === 1 ? 1 : 0);
}

/** Samples as a WAV stores them. For "pcm16" this is a view of the same memory. */
export function wavSamples(pcm: Int16Array, format: SampleFormat = "pcm16"): Uint8Array {
  if (format === "pcm16") return new Uint8Array(pcm.buffer, pcm.byteOffset, pcm.byteLength);
  const width = SAMPLE_BYTES[format];
  const bytes = new Uint8Array(pcm.length * width);
  const view = new DataView(bytes.buffer);
  // vgmstream's scale, by which 32767 is exactly 1.
  const scale = Math.fround(1 / 32767);
  if (format === "float") for (let i = 0; i < pcm.length; i++) view.setFloat32(i * 4, pcm[i] * scale, true);
  else for (let i = 0; i < pcm.length; i++) view.setInt16((i + 1) * width - 2, pcm[i], true);
  return bytes;
}

/** A WAV file as a stream. Past 4 GiB it is RF64; for endless audio its sizes say "unknown". */
export function toWav(
  audio: AudioStream,
  options: WavOptions = {},
): ReadableStream<Uint8Array> & AsyncIterable<Uint8Array> {
  const reader = audio.getReader();
  const pending = [wavHeader(audio, options)];
  let trailer: Uint8Array | undefined = wavTrailer(audio, options);
  return pullStream({
    async next() {
      if (pending.length > 0) return pending.pop();
      const { value } = await reader.read();
      if (value) return wavSamples(value, options.sampleFormat);
      const last = trailer?.length ? trailer : undefined;
      trailer = undefined;
      return last;
    },
    close: () => reader.cancel().catch(() => {}),
  });
}
