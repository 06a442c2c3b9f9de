import type { DecodeContext } from "../../src/core/codec.ts";
import { crc16 } from "../../src/core/crc16.ts";
import type { StreamDescriptor } from "../../src/core/descriptor.ts";
import { missingKey, wrongKey } from "../cri-key-errors.ts";
import { Mdct } from "../mdct.ts";
import { WholeFrameDecoder } from "../whole-frames.ts";
import { copyHighBands, fillNoise, shareStereoBands } from "./missing-bands.ts";
import { BANDS, FRAME_SAMPLES, type HcaOptions } from "./options.ts";
import { mdctWindow } from "./tables.ts";
import { Unpacker } from "./unpacker.ts";

/** A key that is nearly right can pass a frame's check by chance, but not this many. */
const FRAMES_TO_TRUST_KEY = 32;

let sharedMdct: Mdct | undefined;

interface State {
  readonly overlaps: readonly Float64Array[];
  /** Of the generator that fills in noise. */
  seed: number;
}

export class HcaDecoder extends WholeFrameDecoder<State> {
  protected state: State;
  private readonly options: HcaOptions;
  private readonly unpacker: Unpacker;
  private readonly mdct: Mdct;
  private framesToCheck: number;

  constructor(stream: StreamDescriptor, context: DecodeContext) {
    const options = stream.codecOptions as HcaOptions;
    const isKeyed = options.cipher === 56;
    if (isKeyed && options.key === undefined) throw missingKey("HCA", 56);
    super(stream, context, { ...options, frameSamples: FRAME_SAMPLES });
    this.options = options;
    this.framesToCheck = isKeyed ? FRAMES_TO_TRUST_KEY : 0;
    this.unpacker = new Unpacker(options, stream.channels, stream.sampleRate);
    // vgmstream takes 32,767 for full scale.
    sharedMdct ??= new Mdct(mdctWindow(), Math.sqrt(2 / BANDS) * 32767);
    this.mdct = sharedMdct;
    this.state = { overlaps: Array.from({ length: stream.channels }, () => new Float64Array(BANDS / 2)), seed: 1 };
  }

  protected decodeFrame(plane: Uint8Array, at: number): string | undefined {
    if (plane[at] !== 0xff || plane[at + 1] !== 0xff) return "has no sync word";
    if (crc16(plane, at, at + this.options.frameBytes) !== 0) return "fails its checksum";
    const isValid = this.unpacker.unpack(plane, at);
    if (this.framesToCheck > 0) {
      // The checksum covers the encrypted bytes, so nonsense under a good one is the key's fault.
      if (!isValid || !this.unpacker.endedCleanly()) throw wrongKey("HCA");
      if (!this.unpacker.wasBlank()) this.framesToCheck--;
    }
    if (!isValid) return "has an impossible scale";
    this.fillBands();
    this.synthesise();
    return undefined;
  }

  protected silence(): void {
    for (const overlap of this.state.overlaps) overlap.fill(0);
  }

  private fillBands(): void {
    const { options, state } = this;
    const { channels } = this.unpacker;
    for (let block = 0; options.minResolution === 0 && block < FRAME_SAMPLES; block += BANDS) {
      for (const channel of channels) state.seed = fillNoise(channel, block, state.seed);
    }
    for (let n = 0; n < channels.length; n++) {
      if (channels[n].isSecond) shareStereoBands(channels[n - 1], channels[n], options);
      else if (options.bandsPerGroup > 0) copyHighBands(channels[n], options);
    }
  }

  private synthesise(): void {
    const { overlaps } = this.state;
    const channels = overlaps.length;
    for (let channel = 0; channel < channels; channel++) {
      const { spectra } = this.unpacker.channels[channel];
      for (let at = 0; at < FRAME_SAMPLES; at += BANDS) this.mdct.inverse(spectra, at, overlaps[channel], spectra, at);
      interleave(spectra, this.pcm, channel, channels);
    }
  }
}

/** Rounds towards zero, as CRI's library does, and clips. */
function interleave(samples: Float64Array, pcm: Int16Array, first: number, stride: number): void {
  const step = stride | 0;
  const end = Math.min(pcm.length, samples.length * step) | 0;
  for (let n = 0, at = first | 0; at < end; n = (n + 1) | 0, at = (at + step) | 0) {
    const sample = samples[n] | 0;
    pcm[at] = sample === (sample << 16) >> 16 ? sample : (sample >> 31) ^ 0x7fff;
  }
}
