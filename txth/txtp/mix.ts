import { checkLimit, LIMITS } from "../../src/core/limits.ts";
import { type Envelope, handOver } from "./envelope.ts";

/** One pass over the samples of a plane. */
export type Step = { readonly plane: number } & (
  | { readonly kind: "clear" }
  | { readonly kind: "scale" | "limit"; readonly volume: number }
  | { readonly kind: "add"; readonly from: number; readonly volume: number }
  | { readonly kind: "envelope"; readonly envelope: Envelope }
);

/** Stands for every channel. */
export const ALL = -1;

/**
 * A mix, built up a command at a time. Each input channel has a plane of samples, so moving and dropping channels
 * costs nothing when it plays. Channels count from 0, and one that is not there is passed over.
 */
export class Mix {
  readonly inputs: number;
  readonly steps: Step[] = [];
  /** The plane of each channel, as things stand. */
  readonly planes: number[];
  /** Whether channels were ever added or dropped. */
  isReshaped: boolean = false;
  /** How many passes of the loop it takes to hear all of the mix. */
  leastLoops: number = 0;
  private readonly lastEnvelopes: Map<number, Envelope> = new Map();

  constructor(inputs: number) {
    this.inputs = inputs;
    this.planes = Array.from({ length: inputs }, (_, plane) => plane);
  }

  get channels(): number {
    return this.planes.length;
  }

  get isPlain(): boolean {
    return this.steps.length === 0 && this.channels === this.inputs && this.planes.every((plane, n) => plane === n);
  }

  has(channel: number): boolean {
    return channel >= 0 && channel < this.channels;
  }

  swap(a: number, b: number): void {
    const { planes } = this;
    if (this.has(a) && this.has(b)) [planes[a], planes[b]] = [planes[b], planes[a]];
  }

  add(to: number, from: number, volume: number = 1): void {
    if (!this.has(to) || !this.has(from) || volume === 0) return;
    this.push({ kind: "add", plane: this.planes[to], from: this.planes[from], volume });
  }

  scale(channel: number, volume: number): void {
    if (volume !== 1) for (const plane of this.planesOf(channel)) this.push({ kind: "scale", plane, volume });
  }

  limit(channel: number, volume: number): void {
    if (volume < 0 || volume === 1) return;
    for (const plane of this.planesOf(channel)) this.push({ kind: "limit", plane, volume });
  }

  envelope(channel: number, envelope: Envelope): void {
    if (channel >= this.channels) return;
    const earlier = this.lastEnvelopes.get(channel);
    if (earlier) handOver(earlier, envelope);
    this.lastEnvelopes.set(channel, envelope);
    for (const plane of this.planesOf(channel)) this.push({ kind: "envelope", plane, envelope });
  }

  /** Puts a silent channel before this one, or after the last. */
  insert(channel: number): void {
    if (channel < 0 || channel > this.channels || this.channels >= 2 * LIMITS.channels) return;
    let plane = 0;
    while (this.planes.includes(plane)) plane++;
    this.planes.splice(channel, 0, plane);
    this.push({ kind: "clear", plane });
    this.isReshaped = true;
  }

  /** Drops `count` channels from this one on, unless that would leave none. */
  drop(channel: number, count: number = 1): void {
    if (!this.has(channel) || (channel === 0 && count >= this.channels)) return;
    this.planes.splice(channel, count);
    this.isReshaped = true;
  }

  private planesOf(channel: number): number[] {
    return channel === ALL ? this.planes : this.planes.slice(channel, channel + 1);
  }

  private push(step: Step): void {
    checkLimit("playlistParts", this.steps.push(step), "steps in a mix");
  }
}
