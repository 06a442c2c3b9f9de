import { clamp16, type PcmSource } from "../core/pcm-source.ts";
import { Effect } from "./effects.ts";

/** Zero crossings on each side of the filter, at the lower of the two rates. */
const HALF_WIDTH = 32;
/** The middle of the transition band, as a part of the lower Nyquist frequency. The stop band starts at 1. */
const CUTOFF = 0.91;
/** Kaiser's beta for a stop band at -90 dB. */
const BETA = 9;
/** With more distinct phases than this, neighbouring ones are blended. */
const MAX_PHASES = 1024;
const MAX_TABLE = 1 << 20;
const BATCH_INPUT = 1 << 15;

/** Where a sample falls after a change of rate. */
export function rescale(sample: number, from: number, to: number): number {
  return Math.round((sample * to) / from);
}

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-12 * sum; k++) {
    term *= (x / (2 * k)) ** 2;
    sum += term;
  }
  return sum;
}

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}

/** `phases + 1` rows of a windowed sinc, each scaled to leave a constant signal alone. */
function buildFilter(phases: number, taps: number, bandwidth: number): Float32Array {
  const filter = new Float32Array((phases + 1) * taps);
  for (let phase = 0; phase <= phases; phase++) {
    const row = Float64Array.from({ length: taps }, (_, tap) => {
      const distance = tap - (taps / 2 - 1) - phase / phases;
      const angle = Math.PI * distance * bandwidth;
      return (
        (angle === 0 ? 1 : Math.sin(angle) / angle) *
        besselI0(BETA * Math.sqrt(Math.max(0, 1 - ((2 * distance) / taps) ** 2)))
      );
    });
    const sum = row.reduce((total, value) => total + value);
    filter.set(
      row.map((value) => value / sum),
      phase * taps,
    );
  }
  return filter;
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
  private readonly phases: number;
  private readonly taps: number;
  private readonly filter: Float32Array;
  private readonly input: Int16Array;
  /** The input positions that `input` holds. */
  private held: { from: number; to: number } = { from: 0, to: 0 };

  constructor(source: PcmSource, channels: number, from: number, to: number, anchor: Anchor = { input: 0, output: 0 }) {
    super(source, channels);
    this.anchor = anchor;
    const divisor = greatestDivisor(from, to);
    const narrowing = Math.min(1, to / from);
    this.step = from / divisor;
    this.parts = to / divisor;
    this.taps = 2 * Math.ceil(HALF_WIDTH / narrowing);
    this.phases = Math.min(this.parts, MAX_PHASES, Math.ceil(MAX_TABLE / this.taps));
    this.filter = buildFilter(this.phases, this.taps, CUTOFF * narrowing);
    this.input = new Int16Array((BATCH_INPUT + this.taps + 1) * channels);
    this.holdNothing();
  }

  override async seek(sample: number): Promise<void> {
    this.position = sample;
    this.holdNothing();
    await this.source.seek(this.held.to);
  }

  protected async fill(out: Int16Array): Promise<void> {
    const batch = Math.max(1, Math.floor((BATCH_INPUT * this.parts) / this.step));
    const total = out.length / this.channels;
    for (let done = 0; done < total; done += batch) {
      const count = Math.min(batch, total - done);
      const first = this.position + done;
      await this.hold(this.firstTap(first), this.firstTap(first + count - 1) + this.taps);
      this.convolve(first, out.subarray(done * this.channels, (done + count) * this.channels));
    }
  }

  private firstTap(sample: number): number {
    const { input, output } = this.anchor;
    return input + Math.floor(((sample - output) * this.step) / this.parts) - (this.taps / 2 - 1);
  }

  /** Before the start of the source there is silence. */
  private holdNothing(): void {
    const from = this.firstTap(this.position);
    this.held = { from, to: Math.max(0, from) };
    this.input.fill(0);
  }

  private async hold(from: number, to: number): Promise<void> {
    const { input, channels, held } = this;
    input.copyWithin(0, (from - held.from) * channels, (held.to - held.from) * channels);
    if (to > held.to) await this.source.read(input.subarray((held.to - from) * channels, (to - from) * channels));
    this.held = { from, to: Math.max(to, held.to) };
  }

  private convolve(first: number, out: Int16Array): void {
    const { channels, taps, filter, input } = this;
    const weights = new Float32Array(taps);
    for (let sample = first, o = 0; o < out.length; sample++) {
      const rest = ((sample - this.anchor.output) * this.step) % this.parts;
      const phase = ((rest < 0 ? rest + this.parts : rest) * this.phases) / this.parts;
      let row = Math.floor(phase) * taps;
      let table = filter;
      const blend = phase % 1;
      if (blend > 0) {
        for (let tap = 0; tap < taps; tap++)
          weights[tap] = filter[row + tap] + blend * (filter[row + taps + tap] - filter[row + tap]);
        table = weights;
        row = 0;
      }
      const base = (this.firstTap(sample) - this.held.from) * channels;
      for (let channel = 0; channel < channels; channel++) {
        let sum = 0;
        for (let tap = 0, i = base + channel; tap < taps; tap++, i += channels) sum += table[row + tap] * input[i];
        out[o++] = clamp16(Math.round(sum));
      }
    }
  }
}
