import { alignUp } from "../core/byte-writer.ts";
import type { Loop } from "../core/descriptor.ts";
import type { PcmSource } from "../core/pcm-source.ts";
import { Effect } from "./effects.ts";
import { Resampler } from "./resampler.ts";

/** More input than any filter reaches back over. */
const LEAD_IN = 1 << 20;

/** A source's loop, over and over from position 0. */
class Cycle extends Effect {
  private readonly loop: Loop;

  constructor(source: PcmSource, channels: number, loop: Loop) {
    super(source, channels);
    this.loop = loop;
  }

  override async seek(sample: number): Promise<void> {
    this.position = sample;
    await this.source.seek(this.loop.start + (sample % (this.loop.end - this.loop.start)));
  }

  protected async fill(out: Int16Array): Promise<void> {
    const length = this.loop.end - this.loop.start;
    for (let done = 0, within = this.position % length; done < out.length; within = 0) {
      const count = Math.min((out.length - done) / this.channels, length - within);
      await this.source.read(out.subarray(done, done + count * this.channels));
      done += count * this.channels;
      if (within + count === length) await this.source.seek(this.loop.start);
    }
  }
}

/** A rate, and a loop in samples at that rate. */
export interface LoopedRate {
  readonly sampleRate: number;
  readonly loop: Loop;
}

/**
 * A change of rate for audio that is stored once through, to be looped later. The loop is filtered as if it had
 * always been repeating, and stretched by the fraction of a sample that makes it a whole number of them, so that
 * the seam is as smooth as the source's. `to.loop` may hold several `passes` of the source's.
 */
export class LoopResampler extends Effect {
  /** The intro, the loop and the outro. They share the source, so each seeks when its turn comes. */
  private readonly parts: readonly { readonly end: number; readonly resampler: Resampler }[];
  private current: Resampler | undefined;

  constructor(source: PcmSource, channels: number, from: LoopedRate, to: LoopedRate, passes: number = 1) {
    super(source, channels);
    const length = from.loop.end - from.loop.start;
    const beside = (point: keyof Loop): Resampler =>
      new Resampler(source, channels, from.sampleRate, to.sampleRate, {
        input: from.loop[point],
        output: to.loop[point],
      });
    const cycle = new Cycle(source, channels, from.loop);
    const anchor = { input: alignUp(LEAD_IN, length), output: to.loop.start };
    this.parts = [
      { end: to.loop.start, resampler: beside("start") },
      {
        end: to.loop.end,
        resampler: new Resampler(cycle, channels, length * passes, to.loop.end - to.loop.start, anchor),
      },
      { end: Infinity, resampler: beside("end") },
    ];
  }

  override async seek(sample: number): Promise<void> {
    this.position = sample;
    this.current = undefined;
  }

  protected async fill(out: Int16Array): Promise<void> {
    let done = 0;
    for (const { end, resampler } of this.parts) {
      const count = Math.min(out.length / this.channels, end - this.position) - done;
      if (count <= 0) continue;
      if (this.current !== resampler) await resampler.seek(this.position + done);
      this.current = resampler;
      await resampler.read(out.subarray(done * this.channels, (done + count) * this.channels));
      done += count;
    }
  }
}
