import type { StreamDescriptor } from "../core/descriptor.ts";
import { RomwaveError, withPath } from "../core/error.ts";
import type { AudioStream, Playback, PlaybackOptions } from "../core/playback.ts";
import type { Sound } from "../core/sound.ts";
import { pullStream } from "../core/streams.ts";
import { play } from "./play.ts";
import type { SoundContext } from "./sound-source.ts";

export interface StreamOptions extends PlaybackOptions {
  /** Samples a channel in each chunk but the last: 16,384 unless given. */
  readonly chunkSamples?: number | undefined;
}

/** One piece of audio. It can be played any number of times, also at once. */
export class Track {
  /** A path that `open` and every command accept. */
  readonly path: string;
  /** The name in its header or tags, or else that of its file or entry. */
  readonly name: string;
  readonly descriptor: StreamDescriptor;
  /** @internal */
  readonly sound: Sound;
  /** @internal */
  readonly context: SoundContext;

  /** @internal */
  constructor(fileName: string, sound: Sound, context: SoundContext) {
    this.path = context.path;
    this.name = sound.descriptor.name || fileName;
    this.descriptor = sound.descriptor;
    this.sound = sound;
    this.context = context;
  }

  /** The audio as a pull-based stream. Cancelling it, or reading to its end, lets go of the file. */
  stream(options: StreamOptions = {}): AudioStream {
    const { chunkSamples = 16384 } = options;
    if (!Number.isInteger(chunkSamples) || chunkSamples < 1)
      throw new RomwaveError("option", `a chunk cannot have ${chunkSamples} samples`);
    const playback = this.play(options);
    const { sampleRate, channels, samples, loop, channelMask } = playback;
    const stream = pullStream({
      async next() {
        const chunk = new Int16Array(Math.min(chunkSamples, samples - playback.position) * channels);
        return chunk.length > 0 && (await playback.read(chunk)) > 0 ? chunk : undefined;
      },
      close: () => playback.close(),
    });
    return Object.assign(stream, { sampleRate, channels, samples, loop, channelMask });
  }

  /** The same audio for a caller that seeks, or that reuses its buffers. Close it when done. */
  play(options: PlaybackOptions = {}): Playback {
    try {
      return play(this.sound, options, this.context);
    } catch (error) {
      throw withPath(error, this.path);
    }
  }

  /** A sequence as a standard MIDI file. */
  async toMidi(): Promise<Uint8Array> {
    if (!this.sound.toMidi) {
      throw new RomwaveError("unsupported", "only sequences have notes to write as MIDI", { path: this.path });
    }
    return this.sound.toMidi().catch((error: unknown) => Promise.reject(withPath(error, this.path)));
  }
}
