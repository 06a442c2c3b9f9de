import type { Playback } from "../core/playback.ts";
import { Scratch } from "../core/scratch.ts";
import { type WavOptions, wavHeader, wavSamples, wavTrailer } from "../output/wav.ts";

/** Samples of all channels in one chunk. ADPCM frames have 14 or 28, so the seven makes chunks end with a frame. */
const CHUNK_SAMPLES = 7 << 16;

/** A playback's PCM, in two buffers that take turns: one is filled while the other is written. It closes the playback. */
export async function* pcmChunks(playback: Playback, scratch: Scratch = new Scratch()): AsyncGenerator<Int16Array> {
  const { channels, samples } = playback;
  const length = Math.min(samples, Math.floor(CHUNK_SAMPLES / channels)) * channels;
  const both = scratch.samples(samples * channels > length ? 2 * length : length);
  try {
    for (let turn = 0; playback.position < samples; turn = 1 - turn) {
      const buffer = both.subarray(turn * length, (turn + 1) * length);
      yield buffer.subarray(0, (await playback.read(buffer)) * channels);
    }
  } finally {
    await playback.close();
  }
}

/** A playback as a WAV file. A chunk is good until two more have been asked for. */
export async function* wavChunks(playback: Playback, options: WavOptions): AsyncGenerator<Uint8Array> {
  const scratch = new Scratch();
  yield wavHeader(playback, options);
  for await (const pcm of pcmChunks(playback, scratch)) yield wavSamples(pcm, options.sampleFormat);
  yield wavTrailer(playback, options);
  // Not after a failure, when a chunk may still be being written.
  scratch.release();
}
