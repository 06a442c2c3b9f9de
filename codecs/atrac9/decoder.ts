import type { DecodeContext } from "../../src/core/codec.ts";
import type { StreamDescriptor } from "../../src/core/descriptor.ts";
import { Mdct } from "../mdct.ts";
import { WholeFrameDecoder } from "../whole-frames.ts";
import { FrameFault } from "./bits.ts";
import { type Block, createBlock } from "./block.ts";
import { type Config, readConfig } from "./config.ts";
import { Unpacker } from "./unpacker.ts";

export class Atrac9Decoder extends WholeFrameDecoder<readonly Block[]> {
  protected state: readonly Block[];
  private readonly config: Config;
  private readonly stride: number;
  private readonly unpacker: Unpacker;
  private readonly mdct: Mdct;

  constructor(stream: StreamDescriptor, context: DecodeContext) {
    const config = readConfig(stream);
    const { superframeBytes, frames, frameSamples } = config;
    super(stream, context, {
      frameBytes: superframeBytes,
      frameSamples: frames * frameSamples,
      frames: Math.floor((stream.dataSize ?? Infinity) / superframeBytes),
    });
    this.state = config.blocks.map((kind) => createBlock(kind, frameSamples));
    this.config = config;
    this.stride = stream.channels;
    this.unpacker = new Unpacker(config);
    this.mdct = new Mdct(synthesisWindow(frameSamples));
  }

  protected decodeFrame(plane: Uint8Array, at: number): string | undefined {
    const { frames, frameSamples } = this.config;
    this.unpacker.load(plane, at);
    try {
      for (let frame = 0; frame < frames; frame++) {
        let target = frame * frameSamples * this.stride;
        for (const block of this.state) {
          this.unpacker.unpack(block, frame);
          for (const { spectrum, overlap } of block.channels) {
            this.mdct.inverse(spectrum, 0, overlap, spectrum, 0);
            interleave(spectrum, frameSamples, this.pcm, target++, this.stride);
          }
        }
      }
      return undefined;
    } catch (error) {
      if (error instanceof FrameFault) return error.message;
      throw error;
    }
  }

  protected silence(): void {
    for (const { channels } of this.state) for (const { overlap } of channels) overlap.fill(0);
  }
}

/**
 * Samples are made positive first, as `| 0` can then round them, which is quicker than `Math.floor`. They go four at
 * a time, because V8 checks the arrays anew in each round of a loop.
 */
function interleave(samples: Float64Array, count: number, pcm: Int16Array, from: number, stride: number): void {
  const step = stride | 0;
  for (let n = 0, at = from | 0; n < count; n = (n + 4) | 0) {
    const a = (samples[n] + 32768.5) | 0;
    const b = (samples[n | 1] + 32768.5) | 0;
    const c = (samples[n | 2] + 32768.5) | 0;
    const d = (samples[n | 3] + 32768.5) | 0;
    const clips = (a | b | c | d) >> 16 !== 0;
    pcm[at] = (clips ? clip(a) : a) ^ 0x8000;
    pcm[(at + step) | 0] = (clips ? clip(b) : b) ^ 0x8000;
    pcm[(at + step * 2) | 0] = (clips ? clip(c) : c) ^ 0x8000;
    pcm[(at + step * 3) | 0] = (clips ? clip(d) : d) ^ 0x8000;
    at = (at + step * 4) | 0;
  }
}

function clip(raised: number): number {
  return Math.max(0, Math.min(0xffff, raised));
}

/** The encoder's window is a raised cosine, whose squares do not add up to one. This makes up for it. */
function synthesisWindow(size: number): Float64Array {
  return Float64Array.from({ length: size }, (_, n) => {
    const rising = Math.sin((Math.PI * (n + 0.5)) / (2 * size)) ** 2;
    return rising / (rising ** 2 + (1 - rising) ** 2);
  });
}
