import { CODECS } from "../../codecs/index.ts";
import type { Decoder, FrameCodec } from "../../src/core/codec.ts";
import type { StreamDescriptor } from "../../src/core/descriptor.ts";
import { rawCodec } from "../../src/core/raw-audio.ts";
import { bitsOf, type Predicted, predictionErrors, surprises, withoutShared } from "./prediction.ts";
import type { Range } from "./sample.ts";

export interface Frames {
  readonly headerBytes: number;
  /** Whether a frame could start at `at`. */
  isHeader(bytes: Uint8Array, at: number): boolean;
}

/** One way to turn bytes into samples, before it is known where they start and how channels take turns. */
export interface Coding {
  /** By its TXTH name. */
  readonly codec: string;
  /** Bytes in a frame, or in a sample. */
  readonly unit: number;
  /** Units start at this offset, and every `unit` bytes from it. */
  readonly phase: number;
  /** Channels within one unit. */
  readonly lanes: number;
  /** Set for a codec whose frames have headers. */
  readonly frames?: Frames;
  /** Set for ADPCM with no headers: bytes that raise the step from its least, for decoding from mid-stream. */
  readonly primer?: readonly number[];
  /** How far apart the values are that each of a lane's samples could have had. 1 unless given. */
  steps?(plane: Uint8Array, lane: number): Float32Array;
}

/** `planes` runs of units take turns from `start`, `block` bytes at a time. */
export interface Turns {
  readonly start: number;
  readonly planes: number;
  readonly block: number;
}

export interface Signal {
  readonly samples: Int16Array;
  readonly steps: Float32Array | undefined;
}

export type Coefs = readonly number[];

/** Samples that a decoder and a predictor get to settle before they are scored. */
const RUN_UP = 96;

/** Decodes scraps of a file with the real codec. */
export class Trial {
  readonly coding: Coding;
  /** Samples a channel in one unit. */
  readonly unitSamples: number;
  /** For DSP there is one for each table of coefficients. */
  private readonly decoders: readonly { decoder: Decoder; fresh: unknown }[];

  private constructor(coding: Coding, unitSamples: number, decoders: readonly Decoder[]) {
    this.coding = coding;
    this.unitSamples = unitSamples;
    this.decoders = decoders.map((decoder) => ({ decoder, fresh: decoder.save() }));
  }

  static async of(coding: Coding, tables: readonly (Coefs | undefined)[] = [undefined]): Promise<Trial> {
    const { codec, lanes: channels, unit } = coding;
    const raw = { codec, codecMode: 0, channels, offset: 0, interleave: 0, frameSize: unit };
    const stream: StreamDescriptor = {
      format: "TXTH",
      sampleRate: 1,
      samples: 0,
      channels,
      ...rawCodec(codec).coding(raw),
    };
    const found = CODECS.find(({ name }) => name === stream.codec) as FrameCodec;
    const streams = tables.map((coefs) => ({ ...stream, channelSetup: coefs && [{ coefs }] }));
    const context = { channelsPerPlane: channels, salvage: true, warn() {} };
    const decoders = await Promise.all(streams.map((each) => found.createDecoder(each, context)));
    return new Trial(coding, found.framing(streams[0], channels).frameSamples, decoders);
  }

  /** The whole units that hold this many samples, in bytes. */
  bytesFor(samples: number): number {
    return Math.ceil(samples / this.unitSamples) * this.coding.unit;
  }

  samplesIn(bytes: number): number {
    return Math.floor(bytes / this.coding.unit) * this.unitSamples;
  }

  /** Each lane of `bytes`, which begin a stream and belong to its `plane`th plane. */
  decode(bytes: Uint8Array, plane: number = 0): Signal[] {
    const { lanes, steps } = this.coding;
    const { decoder, fresh } = this.decoders[plane % this.decoders.length];
    const out = new Int16Array(this.samplesIn(bytes.length) * lanes);
    decoder.restore(fresh);
    if (out.length > 0) decoder.decode([bytes], 0, out);
    return Array.from({ length: lanes }, (_, lane) => ({
      samples: lanes === 1 ? out : laneOf(out, lane, lanes),
      steps: steps?.(bytes, lane),
    }));
  }

  /** The same, for bytes from the middle of a stream. */
  decodeScrap(bytes: Uint8Array, plane: number = 0): Signal[] {
    const { primer } = this.coding;
    if (!primer) return this.decode(bytes, plane);
    const primed = new Uint8Array(primer.length + bytes.length);
    primed.set(primer);
    primed.set(bytes, primer.length);
    const skip = this.samplesIn(primer.length);
    return this.decode(primed, plane).map(({ samples, steps }) => ({
      samples: samples.subarray(skip),
      steps: steps?.subarray(skip),
    }));
  }

  /** The bits that a range of the file takes when it is read in these turns: that of all planes, or of `only` one. */
  bits(bytes: Uint8Array, turns: Turns, range: Range, only?: number): number {
    const { unit } = this.coding;
    const first = Math.max(0, planeOffset(turns, turns.planes - 1, range.from) - this.bytesFor(RUN_UP));
    const from = first - (first % unit);
    const to = Math.ceil(planeOffset(turns, 0, range.to) / unit) * unit;
    let bits = 0;
    let neighbour: Predicted | undefined;
    for (let plane = only ?? 0; plane < (only === undefined ? turns.planes : only + 1); plane++) {
      const [begin, end] = [range.from, range.to].map((at) => this.samplesIn(planeOffset(turns, plane, at) - from));
      for (const { samples, steps } of this.decodeScrap(gather(bytes, turns, plane, from, to), plane)) {
        const own = { samples, errors: predictionErrors(samples) };
        const odds = surprises(neighbour ? withoutShared(own, neighbour) : own.errors, steps);
        bits += bitsOf(odds, begin, Math.min(end, odds.length));
        neighbour = own;
      }
    }
    return bits;
  }
}

function laneOf(samples: Int16Array, lane: number, lanes: number): Int16Array {
  const own = new Int16Array(samples.length / lanes);
  for (let i = 0; i < own.length; i++) own[i] = samples[i * lanes + lane];
  return own;
}

/** No turns: every unit follows the one before. */
export function unbroken({ unit, phase }: Coding, start: number = phase): Turns {
  return { start, planes: 1, block: unit };
}

/** How many of a plane's bytes lie before `offset` in the file. */
export function planeOffset({ start, planes, block }: Turns, plane: number, offset: number): number {
  const past = Math.max(0, offset - start);
  const within = (past % (planes * block)) - plane * block;
  return Math.floor(past / (planes * block)) * block + Math.max(0, Math.min(block, within));
}

/** A plane's bytes `from` to `to`, or as many as there are. */
export function gather(bytes: Uint8Array, turns: Turns, plane: number, from: number, to: number): Uint8Array {
  const { start, planes, block } = turns;
  if (planes === 1) return bytes.subarray(start + from, start + to);
  const own = new Uint8Array(Math.max(0, Math.min(to, planeOffset(turns, plane, bytes.length)) - from));
  let left = block - (from % block);
  let at = start + (Math.floor(from / block) * planes + plane) * block + (from % block);
  for (let i = 0; i < own.length; i++) {
    own[i] = bytes[at++];
    if (--left > 0) continue;
    left = block;
    at += (planes - 1) * block;
  }
  return own;
}
