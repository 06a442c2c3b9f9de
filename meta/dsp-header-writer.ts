import type { ByteWriter } from "../src/core/byte-writer.ts";
import type { CodedAudio, PlanarAudio, WriterLimits } from "../src/core/writer.ts";
import { DSP_HEADER_BYTES } from "./dsp-header.ts";

/** A DSP header has no magic, so players know it only by values in these ranges. */
export const DSP_HEADER_LIMITS: Pick<WriterLimits, "sampleRate" | "lowestSampleRate" | "samples" | "keepsOutro"> = {
  sampleRate: 48000,
  lowestSampleRate: 5000,
  samples: 0x10000000,
  keepsOutro: true,
};

/** The address of a sample, in nibbles. The first two of each frame are its header. */
export function nibbleOf(sample: number): number {
  return Math.floor(sample / 14) * 16 + (sample % 14) + 2;
}

export function coefsOf({ channelSetup }: CodedAudio, channel: number): readonly number[] {
  return channelSetup?.[channel].coefs ?? [];
}

/** The two decoded samples before `sample`, the latest first. */
export function historyAt({ decoded, channelSetup }: CodedAudio, channel: number, sample: number): number[] {
  return [sample - 1, sample - 2].map(
    (at) => (at < 0 ? channelSetup?.[channel].history?.[-1 - at] : decoded?.[channel][at]) ?? 0,
  );
}

/** What the hardware is loaded with to start at `sample`: its frame's header byte, and the history. */
export function contextAt(coded: CodedAudio, channel: number, sample: number): number[] {
  return [coded.planes[channel][Math.floor(sample / 14) * 8], ...historyAt(coded, channel, sample)];
}

/** Writes one channel's header. `extra` are the words after the loop's context. */
export function writeDspHeader(
  writer: ByteWriter,
  { samples, sampleRate, loop }: PlanarAudio,
  coded: CodedAudio,
  channel: number,
  extra: readonly number[] = [],
): void {
  const end = writer.position + DSP_HEADER_BYTES;
  writer.u32(samples, nibbleOf(samples - 1) + 1, sampleRate).u16(loop ? 1 : 0, 0);
  // The end address is that of the last sample played.
  writer.u32(nibbleOf(loop?.start ?? 0), nibbleOf((loop?.end ?? samples) - 1), nibbleOf(0));
  writer.u16(...coefsOf(coded, channel), 0, ...contextAt(coded, channel, 0));
  writer.u16(...(loop ? contextAt(coded, channel, loop.start) : [0, 0, 0]), ...extra).at(end);
}
