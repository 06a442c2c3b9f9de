import type { Decoder, FrameCodec, Framing } from "../src/core/codec.ts";
import type { StreamDescriptor } from "../src/core/descriptor.ts";
import { RomwaveError } from "../src/core/error.ts";
import { clamp16 } from "../src/core/pcm-source.ts";
import { WASM_BASE64 } from "./dsp.generated.ts";
import { LaneDecoder } from "./lanes.ts";

const DESCRIPTION = "Nintendo DSP 4-bit ADPCM";
const FRAME_BYTES = 8;
const FRAME_SAMPLES = 14;

/** The GameCube's ADPCM: a byte that picks one of eight predictors and a scale, then 14 signed nibbles. */
export const dspCodec: FrameCodec = {
  name: "dsp",
  description: DESCRIPTION,
  framing,
  createDecoder(stream) {
    const serial = new DspDecoder(stream);
    const tables = serial.coefs;
    return new LaneDecoder(serial, { wasm: WASM_BASE64, frameBytes: FRAME_BYTES, frameSamples: FRAME_SAMPLES, tables });
  },
};

/** The same without its kernel, which would be an eighth of a small program's bundle. */
export const scalarDspCodec: FrameCodec = {
  name: "dsp",
  description: DESCRIPTION,
  framing,
  createDecoder: (stream) => new DspDecoder(stream),
};

function framing(stream: StreamDescriptor, channelsPerPlane: number): Framing {
  if (channelsPerPlane !== 1) throw new RomwaveError("malformed", "DSP channels need an interleave");
  if (!stream.channelSetup?.every((setup) => setup.coefs?.length === 16)) {
    throw new RomwaveError("malformed", "DSP needs 16 coefficients a channel");
  }
  return { frameBytes: FRAME_BYTES, frameSamples: FRAME_SAMPLES };
}

/** The reference for the kernel, and the decoder where that cannot run. */
export class DspDecoder implements Decoder<Int32Array> {
  readonly coefs: Int16Array[] = [];
  /** Two samples a channel, the latest first. */
  private readonly history: Int32Array;

  constructor({ channelSetup = [] }: StreamDescriptor) {
    this.history = new Int32Array(channelSetup.length * 2);
    for (let channel = 0; channel < channelSetup.length; channel++) {
      const { coefs = [], history = [] } = channelSetup[channel];
      // A pair for each of a header's 16 values. Those past the eighth occur only in damaged data; vgmstream takes the last.
      const table = new Int16Array(32);
      for (let at = 0; at < table.length; at++) table[at] = coefs[at < 16 ? at : 14 + (at & 1)];
      this.coefs.push(table);
      for (let age = 0; age < 2; age++) this.history[channel * 2 + age] = ((history[age] ?? 0) << 16) >> 16;
    }
  }

  decode(planes: readonly Uint8Array[], first: number, out: Int16Array): void {
    for (let channel = 0; channel < planes.length; channel++)
      this.decodeChannel(planes[channel], channel, first % FRAME_SAMPLES, out);
  }

  private decodeChannel(plane: Uint8Array, channel: number, skip: number, out: Int16Array): void {
    const channels = this.coefs.length;
    const coefs = this.coefs[channel];
    let latest = this.history[channel * 2];
    let earlier = this.history[channel * 2 + 1];
    for (let frame = 0, nibble = skip, at = channel; at < out.length; frame += FRAME_BYTES, nibble = 0) {
      const predictor = plane[frame] >> 4;
      const shift = (plane[frame] & 0xf) + 11;
      const latestWeight = coefs[predictor * 2];
      const earlierWeight = coefs[predictor * 2 + 1];
      for (; nibble < FRAME_SAMPLES && at < out.length; nibble++, at += channels) {
        const residual = (plane[frame + 1 + (nibble >> 1)] << (nibble & 1 ? 28 : 24)) >> 28;
        const prediction = Math.imul(latestWeight, latest) + Math.imul(earlierWeight, earlier);
        earlier = latest;
        latest = clamp16(((residual << shift) + 1024 + prediction) >> 11);
        out[at] = latest;
      }
    }
    this.history[channel * 2] = latest;
    this.history[channel * 2 + 1] = earlier;
  }

  save(): Int32Array {
    return this.history.slice();
  }

  restore(state: Int32Array): void {
    this.history.set(state);
  }
}
