import type { DecodeContext, Decoder } from "../src/core/codec.ts";
import type { StreamDescriptor } from "../src/core/descriptor.ts";
import { hex, RomwaveError } from "../src/core/error.ts";

const MAX_DAMAGE_WARNINGS = 10;

interface Saved<State> {
  readonly state: State;
  readonly pcm: Int16Array;
  readonly next: number;
}

/** The base of transform codecs, which cannot stop within a frame. A frame holds all channels. */
export abstract class WholeFrameDecoder<State> implements Decoder<Saved<State>> {
  /** What a frame leaves to the next. It must be plain data, to be cloned. */
  protected abstract state: State;
  /** The frame last decoded, interleaved. */
  protected readonly pcm: Int16Array;
  /** The sample after the last one handed out. */
  private next: number = 0;
  private readonly channels: number;
  private readonly frameBytes: number;
  private readonly frames: number;
  private readonly dataOffset: number;
  private readonly context: DecodeContext;
  private readonly damaged: Set<number> = new Set();

  /** Past its whole `frames`, the stream is silent. */
  constructor(
    { channels, layout }: StreamDescriptor,
    context: DecodeContext,
    { frameBytes, frameSamples, frames }: { frameBytes: number; frameSamples: number; frames: number },
  ) {
    this.pcm = new Int16Array(frameSamples * channels);
    this.channels = channels;
    this.frameBytes = frameBytes;
    this.frames = frames;
    this.dataOffset = layout.kind === "flat" ? layout.offset : 0;
    this.context = context;
  }

  /** Fills `pcm` from the frame at `at`, or says what is wrong with it in words that follow "the frame". */
  protected abstract decodeFrame(plane: Uint8Array, at: number): string | undefined;

  /** Forgets the sound that would have run on into the next frame. */
  protected abstract silence(): void;

  decode([plane]: readonly Uint8Array[], first: number, out: Int16Array): void {
    const { channels, pcm } = this;
    const frameSamples = pcm.length / channels;
    for (let done = 0, sample = first, at = 0; done < out.length; at += this.frameBytes) {
      const skip = sample % frameSamples;
      if (skip === 0 || sample !== this.next) this.advance(plane, at, Math.floor(sample / frameSamples));
      const part = pcm.subarray(skip * channels, skip * channels + out.length - done);
      out.set(part, done);
      done += part.length;
      sample += part.length / channels;
      this.next = sample;
    }
  }

  save(): Saved<State> {
    return structuredClone({ state: this.state, pcm: this.pcm, next: this.next });
  }

  restore({ state, pcm, next }: Saved<State>): void {
    this.state = structuredClone(state);
    this.pcm.set(pcm);
    this.next = next;
  }

  private advance(plane: Uint8Array, at: number, frame: number): void {
    if (frame < this.frames) {
      const fault = this.decodeFrame(plane, at);
      if (fault === undefined) return;
      this.reportDamage(fault, this.dataOffset + frame * this.frameBytes);
    }
    this.pcm.fill(0);
    this.silence();
  }

  private reportDamage(fault: string, offset: number): void {
    const { damaged, context } = this;
    if (!context.salvage) {
      throw new RomwaveError("malformed", `a frame ${fault}`, { offset, hint: "--salvage makes it silence" });
    }
    if (damaged.size > MAX_DAMAGE_WARNINGS || damaged.has(offset)) return;
    damaged.add(offset);
    const isLast = damaged.size > MAX_DAMAGE_WARNINGS;
    context.warn(
      isLast
        ? "more frames are damaged, and became silence"
        : `the frame at ${hex(offset)} ${fault}, and became silence`,
    );
  }
}
