import type { Playback } from "../core/playback.ts";
import { Scratch } from "../core/scratch.ts";
import { type WavOptions, wavHeader, wavSamples, wavTrailer } from "../output/wav.ts";
import { isPauseDue, pause } from "./pacing.ts";

/** Samples of all channels in one chunk. ADPCM frames have 14 or 28, so the seven makes chunks end with a frame. */
const CHUNK_SAMPLES = 7 << 16;

/** A playback's PCM, in two buffers that take turns: one is filled while the other is written. It closes the playback. */
export async function* pcmChunks(playback: Playback, scratch: Scratch = new Scratch()): AsyncGenerator<Int16Array> {
  const { channels, samples } = playback;
  const length = Math.min(samples, Math.floor(CHUNK_SAMPLES / channels)) * channels;
  const both = scratch.samples(2 * length);
  try {
    for (let turn = 0; playback.position < samples; turn = 1 - turn) {
      if (isPauseDue()) await pause();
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
  const header = wavHeader(playback, options);
  const length = playback.samples * playback.channels;
  if (length <= CHUNK_SAMPLES && (options.sampleFormat ?? "pcm16") === "pcm16") {
    // A short effect is written in one call.
    const file = scratch.bytes(header.length + length * 2);
    file.set(header);
    await playback.read(new Int16Array(file.buffer, header.length, length)).finally(() => playback.close());
    yield file;
  } else {
    yield header;
    for await (const pcm of pcmChunks(playback, scratch)) yield wavSamples(pcm, options.sampleFormat);
  }
  yield wavTrailer(playback, options);
  // Not after a failure, when a chunk may still be being written.
  scratch.release();
}
