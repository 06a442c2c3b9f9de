import type { Playback } from "../core/playback.ts";
import { type WavOptions, wavHeader, wavSamples, wavTrailer } from "../output/wav.ts";

/** Samples of all channels in one chunk. */
const CHUNK_SAMPLES = 1 << 19;

/** A playback's PCM, in two buffers that take turns: one is filled while the other is written. It closes the playback. */
export async function* pcmChunks(playback: Playback): AsyncGenerator<Int16Array> {
  const { channels, samples } = playback;
  const length = Math.min(samples, Math.floor(CHUNK_SAMPLES / channels)) * channels;
  const buffers: Int16Array[] = [];
  try {
    for (let turn = 0; playback.position < samples; turn = 1 - turn) {
      buffers[turn] ??= new Int16Array(length);
      yield buffers[turn].subarray(0, (await playback.read(buffers[turn])) * channels);
    }
  } finally {
    await playback.close();
  }
}

export async function* wavChunks(playback: Playback, options: WavOptions): AsyncGenerator<Uint8Array> {
  yield wavHeader(playback, options);
  for await (const pcm of pcmChunks(playback)) yield wavSamples(pcm, options.sampleFormat);
  yield wavTrailer(playback, options);
}
