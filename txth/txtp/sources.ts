import { lastAtOrBefore } from "../../src/core/byte-source.ts";
import type { PcmSource } from "../../src/core/pcm-source.ts";
import type { Playback } from "../../src/core/playback.ts";
import { Scratch } from "../../src/core/scratch.ts";
import { copyChannel, rewindTo } from "./mixer.ts";

/** A segment or a layer. It is silent after its samples. */
export interface Part {
  readonly channels: number;
  readonly samples: number;
  open(): Promise<PcmSource> | PcmSource;
}

export const SILENCE: PcmSource = {
  read: async (out) => void out.fill(0),
  seek: async () => {},
  close() {},
  isQuick: true,
};

export function sourceOf(playback: Playback): PcmSource {
  return {
    read: async (out) => void out.fill(0, (await playback.read(out)) * playback.channels),
    seek: (sample) => playback.seek(sample),
    close: () => playback.close(),
  };
}

/** A layer that loops for ever by itself, and that goes back to its own loop start when its group loops. */
export class FreeLayer implements PcmSource {
  readonly evolves: boolean = true;
  private readonly playback: Playback;
  private readonly loopStart: number;
  private marked: number = 0;
  /** How far it is ahead of its group. */
  private lead: number = 0;

  constructor(playback: Playback, loopStart: number) {
    this.playback = playback;
    this.loopStart = loopStart;
  }

  async read(out: Int16Array): Promise<void> {
    await this.playback.read(out);
  }

  seek(sample: number): Promise<void> {
    if (sample + this.lead < this.playback.position) this.lead = 0;
    return this.playback.seek(sample + this.lead);
  }

  mark(): void {
    this.marked = this.playback.position;
  }

  rewind(): Promise<void> {
    this.lead = this.loopStart - this.marked;
    return this.playback.seek(this.loopStart);
  }

  close(): Promise<void> {
    return this.playback.close();
  }
}

/** Copies interleaved samples into the channels of `out` from `first` on. */
function place(pcm: Int16Array, channels: number, out: Int16Array, outChannels: number, first: number): void {
  for (let channel = 0; channel < channels; channel++)
    copyChannel(pcm, channel, channels, out, first + channel, outChannels);
}

/** Parts one after another, with only one open at a time. A narrow part leaves the last channels silent. */
export class Segments implements PcmSource {
  private readonly parts: readonly Part[];
  private readonly channels: number;
  /** Of each part, and then the end. */
  private readonly starts: number[] = [0];
  private readonly scratch: Scratch = new Scratch();
  private current: { readonly index: number; readonly source: PcmSource; position: number } | undefined;
  private position: number = 0;

  constructor(parts: readonly Part[], channels: number) {
    this.parts = parts;
    this.channels = channels;
    for (const [index, { samples }] of parts.entries()) this.starts.push(this.starts[index] + samples);
  }

  async read(out: Int16Array): Promise<void> {
    for (let rest = out; rest.length > 0; ) {
      const index = lastAtOrBefore(this.starts, this.position);
      const count = Math.min(rest.length / this.channels, (this.starts[index + 1] ?? Infinity) - this.position);
      const run = rest.subarray(0, count * this.channels);
      if (index < this.parts.length) await this.readPart(index, run);
      else run.fill(0);
      this.position += count;
      rest = rest.subarray(run.length);
    }
  }

  async seek(sample: number): Promise<void> {
    this.position = sample;
  }

  async close(): Promise<void> {
    const { current } = this;
    this.current = undefined;
    this.scratch.release();
    await current?.source.close();
  }

  private async readPart(index: number, out: Int16Array): Promise<void> {
    const part = this.parts[index];
    if (this.current?.index !== index) await this.close();
    this.current ??= { index, source: await part.open(), position: 0 };
    const { current } = this;
    const start = this.position - this.starts[index];
    const count = out.length / this.channels;
    if (current.position !== start) await current.source.seek(start);
    current.position = start + count;
    if (part.channels === this.channels) return current.source.read(out);
    const pcm = this.scratch.samples(count * part.channels);
    await current.source.read(pcm);
    place(pcm, part.channels, out.fill(0), this.channels, 0);
  }
}

/** Parts side by side, each with channels of its own. */
export class Layers implements PcmSource {
  readonly evolves: boolean;
  private readonly parts: readonly Part[];
  private readonly sources: readonly PcmSource[];
  private readonly channels: number;
  private readonly scratch: Scratch = new Scratch();
  private position: number = 0;
  private marked: number = 0;

  private constructor(parts: readonly Part[], sources: readonly PcmSource[]) {
    this.parts = parts;
    this.sources = sources;
    this.channels = parts.reduce((sum, part) => sum + part.channels, 0);
    this.evolves = sources.some((source) => source.evolves);
  }

  static async open(parts: readonly Part[]): Promise<Layers> {
    const sources: PcmSource[] = [];
    try {
      for (const part of parts) sources.push(await part.open());
    } catch (error) {
      for (const source of sources) await source.close();
      throw error;
    }
    return new Layers(parts, sources);
  }

  async read(out: Int16Array): Promise<void> {
    const count = out.length / this.channels;
    let first = 0;
    for (const [index, { channels, samples }] of this.parts.entries()) {
      const pcm = this.scratch.samples(count * channels);
      await this.sources[index].read(pcm);
      place(pcm.fill(0, Math.max(0, samples - this.position) * channels), channels, out, this.channels, first);
      first += channels;
    }
    this.position += count;
  }

  async seek(sample: number): Promise<void> {
    for (const source of this.sources) await source.seek(sample);
    this.position = sample;
  }

  mark(): void {
    for (const source of this.sources) source.mark?.();
    this.marked = this.position;
  }

  async rewind(): Promise<void> {
    for (const source of this.sources) await rewindTo(source, this.marked);
    this.position = this.marked;
  }

  async close(): Promise<void> {
    this.scratch.release();
    for (const source of this.sources) await source.close();
  }
}
