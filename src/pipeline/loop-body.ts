import { Scratch } from "../core/scratch.ts";

/** The longest body that is kept. For a source that decodes about as fast as memory is copied, more would not pay. */
const MOST_BYTES = { quick: 1 << 21, slow: 1 << 25 } as const;

/** One pass of a loop, recorded so that the passes after it are copied. Offsets count the samples of all channels. */
export class LoopBody {
  private readonly length: number;
  private readonly scratch: Scratch = new Scratch();
  private recorded: number = 0;

  private constructor(length: number) {
    this.length = length;
  }

  /** `undefined` for a loop that is too long to keep. */
  static ofLength(length: number, isQuick: boolean): LoopBody | undefined {
    return length * 2 <= (isQuick ? MOST_BYTES.quick : MOST_BYTES.slow) ? new LoopBody(length) : undefined;
  }

  get isWhole(): boolean {
    return this.recorded === this.length;
  }

  /** Takes samples that start a pass or go on from those before; others leave a gap, and are ignored. */
  record(offset: number, pcm: Int16Array): void {
    if (offset !== 0 && offset !== this.recorded) return;
    this.scratch.samples(this.length).set(pcm, offset);
    this.recorded = offset + pcm.length;
  }

  forget(): void {
    this.recorded = 0;
  }

  /** Fills `out` from `offset` on, round and round. */
  replay(offset: number, out: Int16Array): void {
    const body = this.scratch.samples(this.length);
    const rest = body.subarray(offset, offset + out.length);
    out.set(rest);
    out.set(body.subarray(0, Math.min(offset, out.length - rest.length)), rest.length);
    for (let done = this.length; done < out.length; done *= 2) out.copyWithin(done, 0, done);
  }

  release(): void {
    this.forget();
    this.scratch.release();
  }
}
