import type { Loop } from "../core/descriptor.ts";
import type { PcmSource } from "../core/pcm-source.ts";
import { LoopBody } from "./loop-body.ts";

/** Plays a source with a number of jumps back to its loop start, then on to its end. */
export class Looper implements PcmSource {
  private readonly source: PcmSource;
  private readonly channels: number;
  private readonly loop: Loop;
  private readonly length: number;
  private readonly jumps: number;
  private readonly body: LoopBody | undefined;
  private jumped: number = 0;
  /** The next sample, within the source. */
  private position: number = 0;
  private isMarked: boolean = false;
  /** The passes up to the last are copied from `body`, while the source waits at the loop start. */
  private isReplaying: boolean = false;

  constructor(source: PcmSource, channels: number, loop: Loop, jumps: number) {
    this.source = source;
    this.channels = channels;
    this.loop = loop;
    this.length = loop.end - loop.start;
    this.jumps = jumps;
    const mayRepeat = jumps > 1 && (!source.evolves || source.hasSettled !== undefined);
    this.body = mayRepeat ? LoopBody.ofLength(this.length * channels, source.isQuick === true) : undefined;
  }

  async read(out: Int16Array): Promise<void> {
    const { channels } = this;
    for (let done = 0; done < out.length; ) {
      const count = Math.min((out.length - done) / channels, await this.nextRun());
      const run = out.subarray(done, done + count * channels);
      const offset = (this.position - this.loop.start) * channels;
      if (this.isReplaying) {
        this.body?.replay(offset, run);
      } else {
        await this.source.read(run);
        if (offset >= 0 && this.jumped < this.jumps) this.body?.record(offset, run);
      }
      this.advance(count);
      done += run.length;
    }
  }

  async seek(sample: number): Promise<void> {
    if (!this.source.evolves) return this.seekDirectly(sample);
    // Each pass depends on the one before, so all are gone through until they settle.
    if (sample < this.position + this.jumped * this.length) {
      [this.jumped, this.isMarked, this.isReplaying] = [0, false, false];
      await this.moveTo(0);
    }
    for (let left = sample - this.position - this.jumped * this.length; left > 0; ) {
      left -= await this.skip(left);
    }
  }

  close(): Promise<void> | void {
    this.body?.release();
    return this.source.close();
  }

  private async seekDirectly(sample: number): Promise<void> {
    const { start } = this.loop;
    const jumps = Math.max(0, Math.min(this.jumps, Math.floor((sample - start) / this.length)));
    const target = sample - jumps * this.length;
    this.jumped = jumps;
    this.isReplaying &&= target >= start && jumps < this.jumps;
    if (this.isReplaying) {
      this.position = target;
      return;
    }
    if (!this.isMarked && target >= start) await this.moveTo(start);
    this.markIfDue();
    await this.moveTo(target);
  }

  /** Passes over up to `most` samples of an evolving source, and says how many. */
  private async skip(most: number): Promise<number> {
    const count = Math.min(most, await this.nextRun());
    if (!this.isReplaying) {
      this.body?.forget();
      const passes = this.isRepeat() ? Math.min(Math.floor(most / this.length), this.jumps - this.jumped) : 0;
      this.jumped += passes;
      if (passes > 0) return passes * this.length;
      await this.source.seek(this.position + count);
    }
    this.advance(count);
    return count;
  }

  /** Marks or jumps if that is due, and says how far playing can go on from here without either. */
  private async nextRun(): Promise<number> {
    const { start, end } = this.loop;
    if (this.jumped < this.jumps && this.position === end) {
      await (this.source.rewind ? this.source.rewind() : this.source.seek(start));
      this.position = start;
      this.jumped++;
      this.isReplaying = this.body?.isWhole === true && this.isRepeat();
    }
    if (this.jumped >= this.jumps) {
      this.isReplaying = false;
      return Infinity;
    }
    if (this.isReplaying) return (this.jumps - this.jumped) * this.length - (this.position - start);
    this.markIfDue();
    return (this.position < start ? start : end) - this.position;
  }

  /** Whether a pass begins here that is the same as the one before, as all after it then are. */
  private isRepeat(): boolean {
    const { source } = this;
    return this.position === this.loop.start && this.jumped > 0 && (!source.evolves || source.hasSettled?.() === true);
  }

  private advance(count: number): void {
    this.position += count;
    if (!this.isReplaying) return;
    const passes = Math.floor((this.position - this.loop.start) / this.length);
    this.jumped += passes;
    this.position -= passes * this.length;
  }

  private markIfDue(): void {
    if (this.isMarked || this.position !== this.loop.start) return;
    this.source.mark?.();
    this.isMarked = true;
  }

  private async moveTo(sample: number): Promise<void> {
    await this.source.seek(sample);
    this.position = sample;
  }
}
