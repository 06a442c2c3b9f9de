import { RomwaveError } from "../core/error.ts";
import type { AudioStream } from "../core/playback.ts";
import type { WavOptions } from "./wav.ts";

/** Audio as Web Audio holds it: one array a channel, from -1 to 1. */
export interface AudioData {
  readonly sampleRate: number;
  readonly channelData: Float32Array<ArrayBuffer>[];
}

/** Reads a whole stream into memory. */
export async function toAudioData(audio: AudioStream): Promise<AudioData> {
  const { sampleRate, channels, samples } = audio;
  if (samples === Infinity)
    throw new RomwaveError("option", "endless audio does not fit in memory", { hint: "give lengthSeconds" });
  const channelData = Array.from({ length: channels }, () => new Float32Array(samples));
  let position = 0;
  for await (const chunk of audio) {
    for (const [channel, data] of channelData.entries()) {
      for (let i = channel, o = position; i < chunk.length; i += channels) data[o++] = chunk[i] / 32768;
    }
    position += chunk.length / channels;
  }
  return { sampleRate, channelData };
}

/** A WAV file in memory, from float data that a program may have processed. */
export async function encodeWav(
  data: AudioData,
  { sampleFormat = "pcm16" }: Pick<WavOptions, "sampleFormat"> = {},
): Promise<Uint8Array> {
  const { default: encoder } = await import("wav-encoder");
  const bitDepth = sampleFormat === "pcm16" ? 16 : sampleFormat === "pcm24" ? 24 : 32;
  // `symmetric` scales by 32768, which undoes `toAudioData` exactly.
  return new Uint8Array(await encoder.encode(data, { bitDepth, float: sampleFormat === "float", symmetric: true }));
}
