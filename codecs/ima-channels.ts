import type { StreamDescriptor } from "../src/core/descriptor.ts";
import { clamp16 } from "../src/core/pcm-source.ts";
import { clampStepIndex, type ImaDelta, imaTransitions } from "./ima-steps.ts";

/** The state and the arithmetic that the IMA codecs share. Each adds the order in which its nibbles lie. */
export class ImaChannels {
  protected readonly channels: number;
  /** For each channel, the latest sample and the step index. */
  private readonly state: Int32Array;
  private readonly transitions: Int32Array;
  private readonly highFirst: number;

  constructor({ channels, channelSetup = [] }: StreamDescriptor, delta: ImaDelta, isHighFirst: boolean = false) {
    this.channels = channels;
    this.state = new Int32Array(channels * 2);
    this.transitions = imaTransitions(delta);
    this.highFirst = isHighFirst ? 1 : 0;
    for (const [channel, setup] of channelSetup.entries())
      this.start(channel, setup.history?.[0] ?? 0, setup.stepIndex ?? 0);
  }

  protected start(channel: number, sample: number, stepIndex: number): void {
    this.state[channel * 2] = sample;
    this.state[channel * 2 + 1] = clampStepIndex(stepIndex);
  }

  /** Decodes `count` of a channel's nibbles, which lie `step` apart from nibble `from`, into `out` from sample `at`. */
  protected expand(
    channel: number,
    plane: Uint8Array,
    from: number,
    step: number,
    count: number,
    out: Int16Array,
    at: number,
  ): void {
    const { channels, transitions, highFirst } = this;
    let sample = this.state[channel * 2];
    let row = this.state[channel * 2 + 1] << 4;
    const end = (at + count) * channels;
    for (let nibble = from, o = at * channels + channel; o < end; nibble += step, o += channels) {
      const transition = transitions[row | ((plane[nibble >> 1] >> (((nibble & 1) ^ highFirst) << 2)) & 15)];
      sample = clamp16(sample + (transition >> 11));
      row = transition & 0x7ff;
      out[o] = sample;
    }
    this.state[channel * 2] = sample;
    this.state[channel * 2 + 1] = row >> 4;
  }

  save(): Int32Array {
    return this.state.slice();
  }

  restore(state: Int32Array): void {
    this.state.set(state);
  }
}
