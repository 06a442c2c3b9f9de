import type { PcmSource } from "../core/pcm-source.ts";

/** A source that changes another's samples and keeps its timing. */
export abstract class Effect implements PcmSource {
  protected readonly source: PcmSource;
  /** Of the output. */
  protected readonly channels: number;
  protected position: number = 0;

  constructor(source: PcmSource, channels: number) {
    this.source = source;
    this.channels = channels;
  }

  /** Fills `out`, which starts at `position`. */
  protected abstract fill(out: Int16Array): Promise<void>;

  async read(out: Int16Array): Promise<void> {
    await this.fill(out);
    this.position += out.length / this.channels;
  }

  async seek(sample: number): Promise<void> {
    await this.source.seek(sample);
    this.position = sample;
  }

  close(): Promise<void> | void {
    return this.source.close();
  }
}

/** `length` samples of a source from `start` on, with silence around them. A negative start delays the source. */
export class Window extends Effect {
  private readonly start: number;
  private readonly length: number;
  private isPlaced: boolean = false;

  constructor(source: PcmSource, channels: number, start: number, length: number) {
    super(source, channels);
    this.start = start;
    this.length = length;
  }

  protected async fill(out: Int16Array): Promise<void> {
    if (!this.isPlaced) await this.seek(this.position);
    const within = (sample: number): number =>
      Math.max(0, Math.min(out.length, (sample - this.position) * this.channels));
    const from = within(-this.start);
    const to = Math.max(from, within(this.length));
    out.fill(0, 0, from).fill(0, to);
    if (to > from) await this.source.read(out.subarray(from, to));
  }

  override async seek(sample: number): Promise<void> {
    await this.source.seek(Math.max(0, this.start + Math.min(sample, this.length)));
    this.position = sample;
    this.isPlaced = true;
  }
}

/** Each output channel is a channel of the source, or silent where the map has `undefined`. */
export class ChannelMap extends Effect {
  private readonly inputChannels: number;
  private readonly map: readonly (number | undefined)[];
  private input: Int16Array = new Int16Array(0);

  constructor(source: PcmSource, inputChannels: number, map: readonly (number | undefined)[]) {
    super(source, map.length);
    this.inputChannels = inputChannels;
    this.map = map;
  }

  protected async fill(out: Int16Array): Promise<void> {
    const { channels, inputChannels } = this;
    const needed = (out.length / channels) * inputChannels;
    if (this.input.length < needed) this.input = new Int16Array(needed);
    const { input } = this;
    await this.source.read(input.subarray(0, needed));
    out.fill(0);
    for (const [channel, from] of this.map.entries()) {
      if (from === undefined) continue;
      for (let o = channel, i = from; o < out.length; o += channels, i += inputChannels) out[o] = input[i];
    }
  }
}
