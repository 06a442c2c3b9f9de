import { ByteReader } from "../src/core/byte-reader.ts";
import { clamp16 } from "../src/core/pcm-source.ts";
import type { Encoder, StoredAudio } from "../src/core/writer.ts";
import { clampStepIndex, IMA_STEPS, imaTransitions, standardDelta } from "./ima-steps.ts";

const HEADER_BYTES = 4;
/** Samples that each choice of a nibble is judged over. */
const LOOK_AHEAD = 3;
/** Samples that the first step size is judged over. */
const OPENING = 32;

/** Headerless IMA, low nibble first. */
export const encodeIma: Encoder = ({ pcm, stored }) => {
  const channels = pcm.map((channel, index) => {
    const coder = new ImaCoder(channel, originalOf(stored, index));
    const setup = { history: [coder.sample], stepIndex: coder.stepIndex };
    const plane = new Uint8Array(Math.ceil(channel.length / 2));
    coder.fill(plane);
    return { setup, plane };
  });
  return { planes: channels.map(({ plane }) => plane), channelSetup: channels.map(({ setup }) => setup) };
};

/** IMA in blocks of `settings.frameBytes`, each led by the decoder's state. */
export const encodeDsIma: Encoder = ({ pcm, samples, stored }, settings) => {
  const frameBytes = Number(settings.frameBytes);
  const frameSamples = (frameBytes - HEADER_BYTES) * 2;
  const planes = pcm.map((channel, index) => {
    const coder = new ImaCoder(channel, originalOf(stored, index));
    const plane = new Uint8Array(Math.ceil(samples / frameSamples) * frameBytes);
    for (let at = 0; at < plane.length; at += frameBytes) {
      coder.beginBlock();
      plane.set([coder.sample, coder.sample >> 8, coder.stepIndex], at);
      coder.fill(plane.subarray(at + HEADER_BYTES, at + frameBytes));
    }
    return plane;
  });
  return { planes, codecOptions: { frameBytes } };
};

/** One channel of a source that is IMA already. */
interface Original {
  readonly samples: number;
  /** How many samples lie between stored states. */
  readonly blockSamples: number;
  /** The sample and step index before a sample that starts a block. */
  stateAt(position: number): readonly number[];
  nibbleAt(position: number): number;
}

function originalOf(stored: StoredAudio | undefined, channel: number): Original | undefined {
  if (stored?.codec !== "ima" && stored?.codec !== "ds-ima") return undefined;
  const plane = stored.planes[channel];
  const nibble = (at: number): number => (plane[at >> 1] >> ((at & 1) * 4)) & 15;
  if (stored.codec === "ima") {
    const { history = [0], stepIndex = 0 } = stored.channelSetup?.[channel] ?? {};
    return {
      samples: stored.samples,
      blockSamples: Infinity,
      stateAt: () => [history[0], stepIndex],
      nibbleAt: nibble,
    };
  }
  const frameBytes = Number(stored.codecOptions?.frameBytes);
  const blockSamples = (frameBytes - HEADER_BYTES) * 2;
  return {
    samples: stored.samples,
    blockSamples,
    stateAt: (position) => new ByteReader(plane).i16s((position / blockSamples) * frameBytes, 2),
    nibbleAt: (position) => nibble(position + (Math.floor(position / blockSamples) + 1) * HEADER_BYTES * 2),
  };
}

class ImaCoder {
  sample: number;
  stepIndex: number = 0;
  private position: number = 0;
  private readonly pcm: Int16Array;
  private readonly original: Original | undefined;
  private readonly transitions: Int32Array = imaTransitions(standardDelta);

  constructor(pcm: Int16Array, original: Original | undefined) {
    this.pcm = pcm;
    this.original = original;
    this.sample = pcm[0];
    const errors = IMA_STEPS.map((_, index) => this.errorAhead(0, OPENING, pcm[0], index << 4));
    this.stepIndex = errors.indexOf(Math.min(...errors));
    this.beginBlock();
  }

  /** Takes the original's state, if it has one here. */
  beginBlock(): void {
    const { original, position } = this;
    if (!original || position >= original.samples || position % original.blockSamples !== 0) return;
    const [sample, stepIndex] = original.stateAt(position);
    this.sample = sample;
    this.stepIndex = clampStepIndex(stepIndex);
  }

  /** Codes the next samples, as far as there are any. */
  fill(out: Uint8Array): void {
    const count = Math.min(out.length * 2, this.pcm.length - this.position);
    for (let n = 0; n < count; n++, this.position++) {
      const nibble = this.copiedNibble() ?? this.bestNibble();
      const transition = this.transitions[(this.stepIndex << 4) | nibble];
      this.sample = clamp16(this.sample + (transition >> 11));
      this.stepIndex = (transition & 0x7ff) >> 4;
      out[n >> 1] |= nibble << ((n & 1) * 4);
    }
  }

  /** The original's nibble, unless a header of the original's that we lack has put the two out of step. */
  private copiedNibble(): number | undefined {
    if (!this.original || this.position >= this.original.samples) return undefined;
    const nibble = this.original.nibbleAt(this.position);
    const change = this.transitions[(this.stepIndex << 4) | nibble] >> 11;
    return clamp16(this.sample + change) === this.pcm[this.position] ? nibble : undefined;
  }

  /** The nearest nibble or a neighbour: a worse one now may set a better step size for what follows. */
  private bestNibble(): number {
    const { position, sample, stepIndex } = this;
    const nearest = nearestNibble(this.pcm[position] - sample, stepIndex);
    let best = nearest;
    let least = Infinity;
    for (let size = Math.max(0, (nearest & 7) - 1); size <= Math.min(7, (nearest & 7) + 1); size++) {
      const transition = this.transitions[(stepIndex << 4) | (nearest & 8) | size];
      const next = clamp16(sample + (transition >> 11));
      const miss = this.pcm[position] - next;
      const error = miss * miss + this.errorAhead(position + 1, LOOK_AHEAD - 1, next, transition & 0x7ff);
      if (error >= least) continue;
      least = error;
      best = (nearest & 8) | size;
    }
    return best;
  }

  /** The squared error of taking the nearest nibble `count` times. `firstRow` is 16 times the step index. */
  private errorAhead(from: number, count: number, before: number, firstRow: number): number {
    const end = Math.min(from + count, this.pcm.length);
    let error = 0;
    for (let n = from, sample = before, row = firstRow; n < end; n++) {
      const transition = this.transitions[row | nearestNibble(this.pcm[n] - sample, row >> 4)];
      sample = clamp16(sample + (transition >> 11));
      row = transition & 0x7ff;
      error += (this.pcm[n] - sample) * (this.pcm[n] - sample);
    }
    return error;
  }
}

function nearestNibble(change: number, stepIndex: number): number {
  return ((change >> 31) & 8) | Math.min(7, ((Math.abs(change) * 4) / IMA_STEPS[stepIndex]) | 0);
}
