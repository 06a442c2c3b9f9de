import type { Decoder, FrameCodec, Framing } from "../src/core/codec.ts";
import type { StreamDescriptor } from "../src/core/descriptor.ts";
import { counted, RomwaveError } from "../src/core/error.ts";

/** One channel's share of one frame, or of the part of it that is wanted. */
export interface Run {
  readonly plane: Uint8Array;
  /** Where the frame starts in the plane. */
  readonly frame: number;
  readonly frameBytes: number;
  /** How many channels share the frame, and which of them this is. */
  readonly lanes: number;
  readonly lane: number;
  /** The samples to decode, counted from the frame's first. */
  readonly from: number;
  readonly to: number;
  /** Sample `from` goes to `out[at]`, and each next one `stride` further. */
  readonly out: Int16Array;
  readonly at: number;
  readonly stride: number;
  /** What this channel keeps between samples: four numbers, at first zero. */
  readonly state: Int32Array;
}

export type DecodeRun = (run: Run) => void;

const STATE_WORDS = 4;

/** Walks frames and channels, so that a codec need only decode one run. */
export class FramedDecoder implements Decoder<Int32Array> {
  private readonly framing: Framing;
  private readonly decodeRun: DecodeRun;
  private readonly state: Int32Array;
  private readonly channelStates: readonly Int32Array[];

  constructor(channels: number, framing: Framing, decodeRun: DecodeRun) {
    this.framing = framing;
    this.decodeRun = decodeRun;
    this.state = new Int32Array(channels * STATE_WORDS);
    this.channelStates = Array.from({ length: channels }, (_, channel) =>
      this.state.subarray(channel * STATE_WORDS, (channel + 1) * STATE_WORDS),
    );
  }

  decode(planes: readonly Uint8Array[], first: number, out: Int16Array): void {
    const { frameBytes, frameSamples } = this.framing;
    const stride = this.channelStates.length;
    const lanes = stride / planes.length;
    for (const [channel, state] of this.channelStates.entries()) {
      const plane = planes[Math.floor(channel / lanes)];
      const lane = channel % lanes;
      const from = first % frameSamples;
      const run = { plane, frame: 0, frameBytes, lanes, lane, from, to: 0, out, at: channel, stride, state };
      for (let left = out.length / stride; left > 0; run.frame += frameBytes, run.from = 0) {
        const count = Math.min(frameSamples - run.from, left);
        run.to = run.from + count;
        this.decodeRun(run);
        run.at += count * stride;
        left -= count;
      }
    }
  }

  save(): Int32Array {
    return this.state.slice();
  }

  restore(state: Int32Array): void {
    this.state.set(state);
  }
}

export interface FramedSpec extends Omit<FrameCodec, "createDecoder"> {
  readonly decodeRun: DecodeRun;
}

export function framedCodec({ decodeRun, ...codec }: FramedSpec): FrameCodec {
  return {
    ...codec,
    createDecoder: (stream, { channelsPerPlane }) =>
      new FramedDecoder(stream.channels, codec.framing(stream, channelsPerPlane), decodeRun),
  };
}

/** Refuses more channels in a frame than the codec has room for. */
export function checkLanes(codec: string, lanes: number, most: number): void {
  if (lanes <= most) return;
  throw new RomwaveError("malformed", `a frame of ${codec} holds ${counted(most, "channel")}, not ${lanes}`);
}

/** `codecOptions.frameBytes`, which must have room for the headers. */
export function givenFrameBytes({ codecOptions }: StreamDescriptor, codec: string, headerBytes: number): number {
  const size = codecOptions?.frameBytes;
  if (typeof size === "number" && size >= headerBytes) return size;
  const detail = `a frame of ${codec} needs ${headerBytes} bytes for its headers, but has ${size ?? 0}`;
  throw new RomwaveError("malformed", detail);
}

/** Nibble `index` of `bytes` as -8 to 7, where the low nibble of a byte comes first. Flip bit 0 for the other order. */
export function signedNibble(bytes: Uint8Array, index: number): number {
  return (bytes[index >> 1] << (28 - ((index & 1) << 2))) >> 28;
}

export function signedWord(bytes: Uint8Array, at: number): number {
  return ((bytes[at + 1] << 24) >> 16) | bytes[at];
}

/** A float as x86 turns it into an integer: towards zero, and to the least one when it does not fit. */
export function truncate32(value: number): number {
  return Math.abs(value) < 0x80000000 ? value | 0 : -0x80000000;
}
