import type { Decoder } from "../src/core/codec.ts";
import { type Kernel, kernelFor } from "../src/core/kernel.ts";

const LANES = 8;
/** Places in a kernel's memory, in 32-bit words, as in lanes.as.ts. */
const STARTS = 0x00;
const ENDS = 0x10;
const INPUTS = 0x20;
const TABLES = 0x28;
const FIRST_FREE_BYTE = 0x140;
/** What a kernel may leave in its trail for one frame of all lanes. */
const TRAIL_BYTES = 64;

/** Samples of all channels in one batch: long stretches, which still fit the processor's cache. */
const BATCH_SAMPLES = 7 << 15;

const AGREED = 0;
const OUT_OF_RANGE = 2;

interface LaneKernel {
  /**
   * Decodes `frames` frames in each lane, from the histories at STARTS, to samples `stride` bytes apart in stretches `gap` bytes apart. It notes
   * the history after each frame at `trail`. A repeat gives AGREED as soon as every lane meets the trail of the pass
   * before. A pass that gets to the end sets ENDS. OUT_OF_RANGE leaves the batch to the serial decoder.
   */
  pass(
    frames: number,
    out: number,
    stride: number,
    gap: number,
    isPair: boolean,
    trail: number,
    isRepeat: boolean,
  ): number;
}

export interface LaneCodec {
  /** The kernel, as base64. */
  readonly wasm: string;
  readonly frameBytes: number;
  readonly frameSamples: number;
  /** What the kernel looks up by a frame's header, for each channel. */
  readonly tables: readonly Int16Array[];
}

/**
 * Gets eight lanes out of a codec in which each sample depends on the two before. Two channels are cut into four
 * stretches each, or one into eight, and all are decoded at once, each from a guessed history. Then each starts again
 * from where the one before it ended, until it agrees with its earlier self: from there on it was right already.
 * Should that never happen, every pass still makes one more stretch exact.
 *
 * The serial decoder takes the frames that are left over, and keeps the state. Each channel's share of that begins
 * with its last two samples, the latest first.
 */
export class LaneDecoder implements Decoder<Int32Array> {
  readonly isQuick: boolean = true;
  private readonly serial: Decoder<Int32Array>;
  private readonly codec: LaneCodec;

  constructor(serial: Decoder<Int32Array>, codec: LaneCodec) {
    this.serial = serial;
    this.codec = codec;
  }

  decode(planes: readonly Uint8Array[], first: number, out: Int16Array): void {
    const { wasm, frameBytes, frameSamples } = this.codec;
    const kernel = kernelFor<LaneKernel>(wasm, out.length);
    if (!kernel) {
      this.serial.decode(planes, first, out);
      return;
    }
    const channels = planes.length;
    const unit = LANES * frameSamples;
    const end = first + out.length / channels;
    for (let at = first; at < end; ) {
      const intoFrame = at % frameSamples;
      const inLanes = intoFrame > 0 ? 0 : Math.floor(Math.min(end - at, BATCH_SAMPLES / channels) / unit) * unit;
      const count = inLanes || Math.min(end - at, intoFrame > 0 ? frameSamples - intoFrame : unit);
      const offset = (Math.floor(at / frameSamples) - Math.floor(first / frameSamples)) * frameBytes;
      const from = planes.map((plane) => plane.subarray(offset));
      const to = out.subarray((at - first) * channels, (at - first + count) * channels);
      if (!inLanes || !this.decodeBatch(kernel, from, count / frameSamples, to)) this.serial.decode(from, at, to);
      at += count;
    }
  }

  save(): Int32Array {
    return this.serial.save();
  }

  restore(state: Int32Array): void {
    this.serial.restore(state);
  }

  private decodeBatch(
    kernel: Kernel<LaneKernel>,
    planes: readonly Uint8Array[],
    frames: number,
    out: Int16Array,
  ): boolean {
    const { frameBytes, tables } = this.codec;
    const planeBytes = frames * frameBytes;
    const tableBytes = tables[0].byteLength;
    const inputAt = FIRST_FREE_BYTE + 2 * tableBytes;
    const trailAt = inputAt + 2 * planeBytes;
    const outAt = trailAt + (frames / 4) * TRAIL_BYTES;
    const bytes = kernel.reserve(outAt + out.byteLength);
    const { words, samples } = kernel;
    const state = this.serial.save();
    const stateWords = state.length / planes.length;

    for (let channel = 0; channel < planes.length; channel += 2) {
      const width = Math.min(2, planes.length - channel);
      const stretches = LANES / width;
      for (let side = 0; side < width; side++) {
        samples.set(tables[channel + side], (FIRST_FREE_BYTE + side * tableBytes) / 2);
        bytes.set(planes[channel + side].subarray(0, planeBytes), inputAt + side * planeBytes);
      }
      for (let lane = 0; lane < LANES; lane++) {
        const side = lane % width;
        const stretch = (lane - side) / width;
        words[INPUTS + lane] = inputAt + side * planeBytes + stretch * (planeBytes / stretches);
        words[TABLES + lane] = FIRST_FREE_BYTE + side * tableBytes;
        // The guess for a later stretch is silence.
        words[STARTS + lane * 2] = stretch === 0 ? state[(channel + side) * stateWords] : 0;
        words[STARTS + lane * 2 + 1] = stretch === 0 ? state[(channel + side) * stateWords + 1] : 0;
      }
      const lastEnds = ENDS + (LANES - width) * 2;
      const at = outAt + channel * 2;
      const stride = planes.length * 2;
      const gap = out.byteLength / stretches;
      for (let pass = 0; pass < stretches; pass++) {
        const result = kernel.functions.pass(frames / stretches, at, stride, gap, width === 2, trailAt, pass > 0);
        if (result === OUT_OF_RANGE) return false;
        if (result === AGREED) break;
        words.copyWithin(STARTS + width * 2, ENDS, lastEnds);
      }
      for (let side = 0; side < width; side++) {
        state[(channel + side) * stateWords] = words[lastEnds + side * 2];
        state[(channel + side) * stateWords + 1] = words[lastEnds + side * 2 + 1];
      }
    }
    out.set(samples.subarray(outAt / 2, outAt / 2 + out.length));
    this.serial.restore(state);
    return true;
  }
}
