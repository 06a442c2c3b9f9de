import type { StreamDescriptor } from "../core/descriptor.ts";
import { clamp16, type PcmSource } from "../core/pcm-source.ts";
import type { Interpolation } from "../core/playback.ts";
import { FRAME_HZ } from "./curves.ts";
import { Driver, type Score } from "./driver.ts";
import { mixVoice } from "./mixer.ts";

/** The first output sample at or after the start of a frame. */
export function frameStart(frame: number, rate: number): number {
  return Math.ceil((frame * rate) / FRAME_HZ);
}

/** A sequence as stereo PCM. It mixes whole frames, so that the result does not depend on how it is read. */
export class Renderer implements PcmSource {
  readonly evolves: boolean = true;
  private readonly score: Score;
  private readonly stream: StreamDescriptor;
  private readonly interpolation: Interpolation;
  /** A bit for each track that is heard. The others still take their voices. */
  private readonly audible: number;
  private readonly mix: Int32Array;
  private driver: Driver;
  /** The frame that `mix` holds. */
  private mixedFrame: number = -1;
  /** The next sample, as the caller counts: it goes back at the loop. */
  private position: number = 0;
  /** Samples in the passes of the loop that are done. */
  private looped: number = 0;
  private marked: number = 0;

  constructor(score: Score, stream: StreamDescriptor, interpolation: Interpolation, audible: number) {
    this.score = score;
    this.stream = stream;
    this.interpolation = interpolation;
    this.audible = audible;
    this.mix = new Int32Array(2 * (frameStart(1, stream.sampleRate) + 1));
    this.driver = new Driver(score);
  }

  async read(out: Int16Array): Promise<void> {
    const { sampleRate, samples } = this.stream;
    const count = Math.max(0, Math.min(out.length / 2, samples - this.position));
    const first = this.looped + this.position;
    for (let done = 0; done < count; ) {
      const frame = this.mixFrameAt(first + done);
      const skip = first + done - frameStart(frame, sampleRate);
      const run = Math.min(count - done, frameStart(frame + 1, sampleRate) - (first + done));
      copyClipped(this.mix, 2 * skip, out, 2 * done, 2 * run);
      done += run;
    }
    out.fill(0, 2 * count);
    this.position += out.length / 2;
  }

  async seek(sample: number): Promise<void> {
    if (sample === 0 || sample < this.position) this.looped = 0;
    this.position = sample;
  }

  mark(): void {
    this.marked = this.position;
  }

  /** Across its own loop a sequence simply plays on. Any other loop starts it afresh. */
  rewind(): void {
    const { loop } = this.stream;
    const isOwn = loop?.start === this.marked && loop.end === this.position;
    this.looped = isOwn ? this.looped + loop.end - loop.start : 0;
    this.position = this.marked;
  }

  close(): void {}

  /** Runs the driver up to the frame that holds `sample`, mixes that frame alone, and returns its number. */
  private mixFrameAt(sample: number): number {
    const { sampleRate } = this.stream;
    if (sample < frameStart(this.driver.frame - 1, sampleRate)) this.driver = new Driver(this.score);
    const { driver } = this;
    while (frameStart(driver.frame, sampleRate) <= sample) driver.step();
    const frame = driver.frame - 1;
    if (frame === this.mixedFrame) return frame;
    const start = frameStart(frame, sampleRate);
    const mix = this.mix.subarray(0, 2 * (frameStart(frame + 1, sampleRate) - start)).fill(0);
    const lag = start - (frame * sampleRate) / FRAME_HZ;
    for (const voice of driver.voices.all) {
      if (this.audible & (1 << voice.track)) mixVoice(mix, voice, lag, sampleRate, this.interpolation);
    }
    this.mixedFrame = frame;
    return frame;
  }
}

function copyClipped(mix: Int32Array, from: number, out: Int16Array, to: number, count: number): void {
  for (let i = 0; i < count; i++) out[to + i] = clamp16(mix[from + i]);
}
