import type { PcmSource } from "../../src/core/pcm-source.ts";
import { applyEnvelope, scale } from "./envelope.ts";
import type { Mix, Step } from "./mix.ts";

const BATCH_SAMPLES = 1 << 14;

/** Plays a mix. It works in 32-bit floats and rounds towards zero, as vgmstream does. */
export class Mixer implements PcmSource {
  readonly evolves: boolean;
  private readonly source: PcmSource;
  private readonly mix: Mix;
  private readonly input: Int16Array;
  private readonly planes: Float32Array[] = [];
  private position: number = 0;
  private marked: number = 0;
  /** The samples of earlier passes of the loop, as envelopes run on through them. */
  private looped: number = 0;

  constructor(source: PcmSource, mix: Mix) {
    this.source = source;
    this.mix = mix;
    this.evolves = source.evolves === true || mix.steps.some(({ kind }) => kind === "envelope");
    this.input = new Int16Array(BATCH_SAMPLES * mix.inputs);
  }

  async read(out: Int16Array): Promise<void> {
    const batch = BATCH_SAMPLES * this.mix.channels;
    for (let done = 0; done < out.length; done += batch) {
      const run = out.subarray(done, done + batch);
      await this.readBatch(run);
      this.position += run.length / this.mix.channels;
    }
  }

  async seek(sample: number): Promise<void> {
    if (sample < this.position) this.looped = 0;
    await this.source.seek(sample);
    this.position = sample;
  }

  mark(): void {
    this.source.mark?.();
    this.marked = this.position;
  }

  async rewind(): Promise<void> {
    await rewindTo(this.source, this.marked);
    this.looped += this.position - this.marked;
    this.position = this.marked;
  }

  close(): Promise<void> | void {
    return this.source.close();
  }

  private async readBatch(out: Int16Array): Promise<void> {
    const { inputs, channels, steps, planes } = this.mix;
    const count = out.length / channels;
    const input = this.input.subarray(0, count * inputs);
    await this.source.read(input);
    if (steps.length === 0) {
      for (const [channel, plane] of planes.entries()) copyChannel(input, plane, inputs, out, channel, channels);
      return;
    }
    for (let channel = 0; channel < inputs; channel++) gather(input, channel, inputs, this.plane(channel, count));
    for (const step of steps) this.run(step, count);
    for (const [channel, plane] of planes.entries()) scatter(this.plane(plane, count), out, channel, channels);
  }

  private run(step: Step, count: number): void {
    const plane = this.plane(step.plane, count);
    if (step.kind === "clear") plane.fill(0);
    else if (step.kind === "envelope") applyEnvelope(step.envelope, plane, this.position + this.looped);
    else if (step.kind === "add") add(plane, this.plane(step.from, count), Math.fround(step.volume));
    else (step.kind === "scale" ? scale : limit)(plane, Math.fround(step.volume));
  }

  private plane(index: number, count: number): Float32Array {
    this.planes[index] ??= new Float32Array(BATCH_SAMPLES);
    return this.planes[index].subarray(0, count);
  }
}

/** Takes a source back to the sample at which it was marked. */
export function rewindTo(source: PcmSource, marked: number): Promise<void> | void {
  return source.rewind ? source.rewind() : source.seek(marked);
}

/** Copies channel `from` of some interleaved samples to channel `to` of others. */
export function copyChannel(
  pcm: Int16Array,
  from: number,
  channels: number,
  out: Int16Array,
  to: number,
  outChannels: number,
): void {
  for (let i = from, o = to; i < pcm.length; i += channels, o += outChannels) out[o] = pcm[i];
}

function gather(input: Int16Array, channel: number, channels: number, plane: Float32Array): void {
  for (let n = 0, at = channel; n < plane.length; n++, at += channels) plane[n] = input[at];
}

function scatter(plane: Float32Array, out: Int16Array, channel: number, channels: number): void {
  for (let n = 0, at = channel; n < plane.length; n++, at += channels) {
    // On floats, this is several times as fast as `Math.min` and `Math.max`.
    const sample = plane[n];
    out[at] = sample > 32767 ? 32767 : sample < -32768 ? -32768 : sample | 0;
  }
}

function add(plane: Float32Array, from: Float32Array, volume: number): void {
  for (let n = 0; n < plane.length; n++) plane[n] += Math.fround(from[n] * volume);
}

function limit(plane: Float32Array, volume: number): void {
  const [least, most] = [-32768 * volume, 32767 * volume];
  for (let n = 0; n < plane.length; n++) plane[n] = Math.max(least, Math.min(most, plane[n]));
}
