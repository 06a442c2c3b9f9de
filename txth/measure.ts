import type { ByteSource } from "../src/core/byte-source.ts";
import { findPsxPadding, type PsxData } from "../src/core/psx-scan.ts";
import { type RawAudio, rawCodec } from "../src/core/raw-audio.ts";
import type { Evaluation } from "./evaluation.ts";

const SCAN_BYTES = 1 << 16;

/** The audio as the lines so far describe it. vgmstream's codec is PSX until a line says otherwise. */
export function rawAudioOf({ fields, settings, given }: Evaluation): RawAudio {
  return {
    codec: settings.codec ?? "PSX",
    codecMode: fields.codec_mode,
    channels: fields.channels,
    offset: fields.start_offset,
    interleave: fields.interleave,
    lastInterleave: fields.interleave_last,
    frameSize: fields.frame_size,
    dataSize: fields.data_size,
    sampleRate: fields.sample_rate,
    skipSamples: given.has("skip_samples") ? fields.skip_samples : undefined,
  };
}

export function psxDataOf({ fields }: Evaluation, interleave: number = fields.interleave): PsxData {
  return { offset: fields.start_offset, size: fields.data_size, channels: fields.channels, interleave };
}

/** How many samples the first `bytes` bytes of audio hold. */
export async function samplesIn(state: Evaluation, bytes: number): Promise<number> {
  const { audio } = state.needBody();
  const raw = rawAudioOf(state);
  if (raw.channels === 0) {
    state.warn("channels is not set yet, so these bytes count as 0 samples");
    return 0;
  }
  if (!state.settings.codec) state.warn("codec is not set yet, so these bytes were counted as PSX");
  const codec = rawCodec(raw.codec);
  if (!codec.countSamples) return codec.samplesIn(bytes, raw) >>> 0;
  return codec.countSamples(upTo(audio, raw.offset, bytes), raw);
}

/** This part of a source, or as much of it as there is. */
export function upTo(source: ByteSource, offset: number, length: number): ByteSource {
  const rest = source.slice(Math.min(offset, source.size));
  return rest.slice(0, Math.min(length, rest.size));
}

/** In XMA, a loop "in bytes" is two offsets in bits, and `loop_adjust` has a subframe for each. */
export function hasCodedLoop({ settings }: Evaluation): boolean {
  return settings.sampleType === "bytes" && rawCodec(settings.codec ?? "PSX").findLoop !== undefined;
}

/** How many bytes at the end of the data are not audio. */
export async function paddingOf(state: Evaluation, countsEmpty: boolean): Promise<number> {
  const { audio } = state.needBody();
  const { codec, offset, channels } = rawAudioOf(state);
  if (channels > 0 && codec === "PSX") return findPsxPadding(audio, psxDataOf(state), countsEmpty);
  if (channels > 0 && codec === "IMA_SNDS") return trailingZeros(audio, offset, offset + state.fields.data_size);
  state.warn(channels > 0 ? `padding cannot be found in ${codec}` : "padding cannot be found before channels is set");
  return 0;
}

async function trailingZeros(source: ByteSource, start: number, end: number): Promise<number> {
  for (let to = Math.min(end, source.size); to > start; to -= SCAN_BYTES) {
    const from = Math.max(start, to - SCAN_BYTES);
    const last = (await source.read(from, to - from)).findLastIndex((byte) => byte !== 0);
    if (last >= 0) return end - (from + last + 1);
  }
  return 0;
}
