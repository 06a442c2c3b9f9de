import type { PcmSource } from "../core/pcm-source.ts";
import { type Convolve, scalarConvolve, vectorConvolve } from "./convolve.ts";
import { Effect } from "./effects.ts";
import { type SincFilter, sincFilter } from "./sinc-filter.ts";

/** Samples a channel in one batch, on whichever side has more. */
const BATCH = 1 << 14;

/** Where a sample falls after a change of rate. */
export function rescale(sample: number, from: number, to: number): number {
  return Math.round((sample * to) / from);
}

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}

/** An input position and the output position that it falls on. */
export interface Anchor {
  readonly input: number;
  readonly output: number;
}

/** A band-limited change of rate, with no delay. Each output depends only on its position, not on chunk sizes. */
export class Resampler extends Effect {
  /** Output sample `n` lies `n * step / parts` input samples on, both counted from the anchor. */
  private readonly step: number;
  private readonly parts: number;
  private readonly anchor: Anchor;
  private readonly filter: SincFilter;
  private readonly convolve: Convolve = vectorConvolve() ?? scalarConvolve;
  private readonly input: Int16Array;
  /** The input positions that `input` holds. */
  private held: { from: number; to: number } = { from: 0, to: 0 };

  constructor(source: PcmSource, channels: number, from: number, to: number, anchor: Anchor = { input: 0, output: 0 }) {
    super(source, channels);
    const divisor = greatestDivisor(from, to);
    this.step = from / divisor;
    this.parts = to / divisor;
    this.anchor = anchor;
    this.filter = sincFilter(this.step, this.parts);
    this.input = new Int16Array((BATCH + this.filter.taps + 1) * channels);
    this.holdNothing();
  }

  override async seek(sample: number): Promise<void> {
    this.position = sample;
    this.holdNothing();
    await this.source.seek(this.held.to);
  }

  protected async fill(out: Int16Array): Promise<void> {
    const { channels, filter, step, parts } = this;
    const batch = Math.max(1, Math.floor(BATCH * Math.min(1, parts / step)));
    const total = out.length / channels;
    for (let done = 0; done < total; done += batch) {
      const count = Math.min(batch, total - done);
      const { firstTap, rest } = this.locate(this.position + done);
      const input = await this.hold(firstTap, firstTap + Math.floor((rest + (count - 1) * step) / parts) + filter.taps);
      this.convolve(
        filter,
        { rest, step, parts },
        channels,
        input,
        out.subarray(done * channels, (done + count) * channels),
      );
    }
  }

  /** An output's place in the input. The product can pass 2^53 in a long loop, whose length is the step. */
  private locate(sample: number): { firstTap: number; rest: number } {
    const parts = BigInt(this.parts);
    const distance = BigInt(sample - this.anchor.output) * BigInt(this.step);
    const rest = ((distance % parts) + parts) % parts;
    const before = this.anchor.input + Number((distance - rest) / parts);
    return { firstTap: before - (this.filter.taps / 2 - 1), rest: Number(rest) };
  }

  /** Before the start of the source there is silence. */
  private holdNothing(): void {
    const from = this.locate(this.position).firstTap;
    this.held = { from, to: Math.max(0, from) };
    this.input.fill(0);
  }

  private async hold(from: number, to: number): Promise<Int16Array> {
    const { input, channels, held } = this;
    input.copyWithin(0, (from - held.from) * channels, (held.to - held.from) * channels);
    if (to > held.to) await this.source.read(input.subarray((held.to - from) * channels, (to - from) * channels));
    this.held = { from, to: Math.max(to, held.to) };
    return input.subarray(0, (to - from) * channels);
  }
}
