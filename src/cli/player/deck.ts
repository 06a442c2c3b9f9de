import type { Playback, PlaybackOptions } from "../../core/playback.ts";
import type { SoundDevice, Voice } from "../../node/sound-device.ts";
import { wavSamples } from "../../output/wav.ts";
import type { Track } from "../../pipeline/track.ts";

const CHUNK_SAMPLES = 4096;

/**
 * Plays one track. A player program buffers a second or so, so pausing and seeking end it and start another; the
 * position that is heard is told by the clock.
 */
export class Deck {
  readonly track: Track;
  playback: Playback;
  isPaused: boolean = false;
  private readonly options: PlaybackOptions;
  private readonly device: SoundDevice;
  /** Where --length cuts it. */
  private readonly end: number;
  private voice: Voice | undefined;
  /** Where the present voice began, and when. */
  private cue: { sample: number; time: number } = { sample: 0, time: 0 };
  private isStopped: boolean = false;
  private wake: () => void = () => {};

  constructor(track: Track, options: PlaybackOptions, device: SoundDevice) {
    this.track = track;
    this.options = { ...options, startSample: 0 };
    this.device = device;
    // This also refuses a start past the end.
    const { samples } = track.play(options);
    this.playback = track.play({ ...this.options, lengthSeconds: undefined });
    this.cue.sample = options.startSample ?? 0;
    this.end = options.lengthSeconds === undefined ? Infinity : this.cue.sample + samples;
  }

  /** The sample being heard. */
  get position(): number {
    if (!this.voice) return this.cue.sample;
    const elapsed = Math.floor(((performance.now() - this.cue.time) / 1000) * this.playback.sampleRate);
    return Math.min(this.cue.sample + elapsed, this.length);
  }

  get length(): number {
    return Math.min(this.playback.samples, this.end);
  }

  /** The pass through the loop that is being heard, from 1; `undefined` when the track plays once. */
  get pass(): number | undefined {
    const { loop, samples } = this.playback;
    if (!loop || (this.options.ignoreLoop && samples < Infinity)) return undefined;
    return Math.max(0, Math.floor((this.position - loop.start) / (loop.end - loop.start))) + 1;
  }

  /** Resolves when the track ends or is stopped. */
  async run(): Promise<void> {
    try {
      while (!this.isStopped) {
        if (this.isPaused)
          await new Promise<void>((resolve) => {
            this.wake = resolve;
          });
        else if (await this.playFromCue()) return;
      }
    } finally {
      this.interrupt();
      await this.playback.close();
    }
  }

  togglePause(): void {
    this.isPaused = !this.isPaused;
    this.interrupt();
  }

  skip(seconds: number): void {
    this.interrupt();
    this.cue.sample = Math.max(0, Math.min(this.length, this.cue.sample + seconds * this.playback.sampleRate));
  }

  /** Turned off again, it finishes the pass that it is in and then fades. */
  toggleEndless(): void {
    this.interrupt();
    const { loops = 2, forceLoop = "if-missing" } = this.options;
    const endless = { loops: Infinity, ignoreLoop: false, forceLoop };
    const ending = { ...endless, loops: Math.max(loops === Infinity ? 1 : loops, this.pass ?? 1) };
    void this.playback.close();
    this.playback = this.track.play({
      ...this.options,
      lengthSeconds: undefined,
      ...(this.playback.samples === Infinity ? ending : endless),
    });
  }

  stop(): void {
    this.isStopped = true;
    this.interrupt();
  }

  private interrupt(): void {
    this.cue.sample = this.position;
    this.voice?.stop();
    this.voice = undefined;
    this.wake();
  }

  /** True when the end was heard. */
  private async playFromCue(): Promise<boolean> {
    const { playback } = this;
    const { sample } = this.cue;
    await playback.seek(sample);
    if (playback !== this.playback || sample !== this.cue.sample || this.isPaused || this.isStopped) return false;
    const voice = this.device.open(playback);
    this.voice = voice;
    this.cue.time = performance.now();
    while (this.voice === voice && playback.position < this.length) {
      const chunk = new Int16Array(Math.min(CHUNK_SAMPLES, this.length - playback.position) * playback.channels);
      await playback.read(chunk);
      if (!(await voice.write(wavSamples(chunk)))) break;
    }
    if (playback.position >= this.length) voice.finish();
    else voice.stop();
    const isHeard = await voice.ended;
    if (this.voice !== voice) return false;
    if (!isHeard) this.device.giveUp();
    this.voice = undefined;
    return isHeard;
  }
}
