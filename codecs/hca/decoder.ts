import type { DecodeContext, Decoder } from "../../src/core/codec.ts";
import { crc16 } from "../../src/core/crc16.ts";
import type { StreamDescriptor } from "../../src/core/descriptor.ts";
import { hex, RomwaveError } from "../../src/core/error.ts";
import { clamp16 } from "../../src/core/pcm-source.ts";
import { missingKey, wrongKey } from "../cri-key-errors.ts";
import { Mdct } from "../mdct.ts";
import { copyHighBands, fillNoise, shareStereoBands } from "./missing-bands.ts";
import { BANDS, FRAME_SAMPLES, type HcaOptions } from "./options.ts";
import { mdctWindow } from "./tables.ts";
import { Unpacker } from "./unpacker.ts";

/** A key that is nearly right can pass a frame's check by chance, but not this many. */
const FRAMES_TO_TRUST_KEY = 32;
const MAX_DAMAGE_WARNINGS = 10;

let sharedMdct: Mdct | undefined;

interface State {
  readonly overlaps: readonly Float64Array[];
  /** The frame last decoded, for a call that starts within it. */
  readonly pcm: Int16Array;
  /** The sample after the last one handed out. */
  next: number;
  seed: number;
}

export class HcaDecoder implements Decoder<State> {
  private readonly options: HcaOptions;
  private readonly context: DecodeContext;
  private readonly dataOffset: number;
  private readonly unpacker: Unpacker;
  private readonly mdct: Mdct;
  private state: State;
  private framesToCheck: number;
  private readonly damaged: Set<number> = new Set();

  constructor({ codecOptions, channels, sampleRate, layout }: StreamDescriptor, context: DecodeContext) {
    this.options = codecOptions as HcaOptions;
    const isKeyed = this.options.cipher === 56;
    if (isKeyed && this.options.key === undefined) throw missingKey("HCA", 56);
    this.framesToCheck = isKeyed ? FRAMES_TO_TRUST_KEY : 0;
    this.context = context;
    this.dataOffset = layout.kind === "flat" ? layout.offset : 0;
    this.unpacker = new Unpacker(this.options, channels, sampleRate);
    // vgmstream takes 32,767 for full scale.
    sharedMdct ??= new Mdct(mdctWindow(), Math.sqrt(2 / BANDS) * 32767);
    this.mdct = sharedMdct;
    const overlaps = Array.from({ length: channels }, () => new Float64Array(BANDS));
    this.state = { overlaps, pcm: new Int16Array(FRAME_SAMPLES * channels), next: 0, seed: 1 };
  }

  decode([plane]: readonly Uint8Array[], first: number, out: Int16Array): void {
    const { state } = this;
    const channels = state.overlaps.length;
    for (let done = 0, sample = first, at = 0; done < out.length; at += this.options.frameBytes) {
      const skip = sample % FRAME_SAMPLES;
      if (skip === 0 || sample !== state.next) this.decodeFrame(plane, at, Math.floor(sample / FRAME_SAMPLES));
      const part = state.pcm.subarray(skip * channels, skip * channels + out.length - done);
      out.set(part, done);
      done += part.length;
      sample += part.length / channels;
      state.next = sample;
    }
  }

  save(): State {
    return structuredClone(this.state);
  }

  restore(state: State): void {
    this.state = structuredClone(state);
  }

  private decodeFrame(plane: Uint8Array, at: number, frame: number): void {
    if (frame < this.options.frames) {
      const fault = this.unpack(plane, at);
      if (fault === undefined) {
        this.fillBands();
        this.synthesise();
        return;
      }
      this.reportDamage(fault, this.dataOffset + frame * this.options.frameBytes);
    }
    this.state.pcm.fill(0);
    for (const overlap of this.state.overlaps) overlap.fill(0);
  }

  /** Says what is wrong with the frame, if anything. */
  private unpack(plane: Uint8Array, at: number): string | undefined {
    if (plane[at] !== 0xff || plane[at + 1] !== 0xff) return "has no sync word";
    if (crc16(plane, at, at + this.options.frameBytes) !== 0) return "fails its checksum";
    const isValid = this.unpacker.unpack(plane, at);
    if (this.framesToCheck > 0) {
      // The checksum covers the encrypted bytes, so nonsense under a good one is the key's fault.
      if (!isValid || !this.unpacker.endedCleanly()) throw wrongKey("HCA");
      if (!this.unpacker.wasBlank()) this.framesToCheck--;
    }
    return isValid ? undefined : "has an impossible scale";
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

  private fillBands(): void {
    const { options, state } = this;
    const { channels } = this.unpacker;
    for (let block = 0; block < FRAME_SAMPLES; block += BANDS) {
      for (let n = 0; n < channels.length; n++) {
        const channel = channels[n];
        if (options.minResolution === 0) state.seed = fillNoise(channel, block, state.seed);
        if (channel.isSecond) shareStereoBands(channels[n - 1], channel, block, options);
        else if (options.bandsPerGroup > 0) copyHighBands(channel, block, options);
      }
    }
  }

  private synthesise(): void {
    const { overlaps, pcm } = this.state;
    const channels = overlaps.length;
    for (let channel = 0; channel < channels; channel++) {
      const { spectra } = this.unpacker.channels[channel];
      for (let at = 0; at < FRAME_SAMPLES; at += BANDS) this.mdct.inverse(spectra, at, overlaps[channel], spectra, at);
      for (let n = 0, at = channel; n < FRAME_SAMPLES; n++, at += channels) pcm[at] = clamp16(spectra[n] | 0);
    }
  }
}
