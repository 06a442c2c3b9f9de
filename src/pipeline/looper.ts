import type { Loop } from "../core/descriptor.ts";
import type { PcmSource } from "../core/pcm-source.ts";

/** Plays a source with a number of jumps back to its loop start, then on to its end. */
export class Looper implements PcmSource {
  private readonly source: PcmSource;
  private readonly channels: number;
  private readonly loop: Loop;
  private readonly jumps: number;
  private jumped: number = 0;
  /** The next sample of the source. */
  private position: number = 0;
  private isMarked: boolean = false;

  constructor(source: PcmSource, channels: number, loop: Loop, jumps: number) {
    this.source = source;
    this.channels = channels;
    this.loop = loop;
    this.jumps = jumps;
  }

  async read(out: Int16Array): Promise<void> {
    for (let done = 0; done < out.length; ) {
      const count = Math.min((out.length - done) / this.channels, await this.nextRun());
      await this.source.read(out.subarray(done, done + count * this.channels));
      this.position += count;
      done += count * this.channels;
    }
  }

  async seek(sample: number): Promise<void> {
    const length = this.loop.end - this.loop.start;
    const jumps = Math.max(0, Math.min(this.jumps, Math.floor((sample - this.loop.start) / length)));
    const target = sample - jumps * length;
    if (!this.source.evolves) {
      if (!this.isMarked && target >= this.loop.start) await this.moveTo(this.loop.start);
      this.markIfDue();
      this.jumped = jumps;
      return this.moveTo(target);
    }
    // Each pass depends on the one before, so all are gone through.
    if (sample < this.position + this.jumped * length) {
      [this.jumped, this.isMarked] = [0, false];
      await this.moveTo(0);
    }
    for (let left = sample - this.position - this.jumped * length; left > 0; ) {
      const count = Math.min(left, await this.nextRun());
      await this.moveTo(this.position + count);
      left -= count;
    }
  }

  close(): Promise<void> | void {
    return this.source.close();
  }

  /** Marks or jumps if that is due, and says how far the source can be read from here. */
  private async nextRun(): Promise<number> {
    const { start, end } = this.loop;
    if (this.jumped >= this.jumps) return Infinity;
    if (this.position === end) {
      await (this.source.rewind ? this.source.rewind() : this.source.seek(start));
      this.position = start;
      this.jumped++;
    }
    this.markIfDue();
    return (this.position < start ? start : end) - this.position;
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
