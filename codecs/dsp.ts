import type { Decoder, FrameCodec } from "../src/core/codec.ts";
import type { StreamDescriptor } from "../src/core/descriptor.ts";
import { RomwaveError } from "../src/core/error.ts";
import { clamp16 } from "../src/core/pcm-source.ts";

const FRAME_BYTES = 8;
const FRAME_SAMPLES = 14;

/** The GameCube's ADPCM: a byte that picks one of eight predictors and a scale, then 14 signed nibbles. */
export const dspCodec: FrameCodec = {
  name: "dsp",
  description: "Nintendo DSP 4-bit ADPCM",
  framing(stream, channelsPerPlane) {
    if (channelsPerPlane !== 1) throw new RomwaveError("malformed", "DSP channels need an interleave");
    if (!stream.channelSetup?.every((setup) => setup.coefs?.length === 16)) {
      throw new RomwaveError("malformed", "DSP needs 16 coefficients a channel");
    }
    return { frameBytes: FRAME_BYTES, frameSamples: FRAME_SAMPLES };
  },
  createDecoder: (stream) => new DspDecoder(stream),
};

class DspDecoder implements Decoder<Int16Array> {
  private readonly coefs: Int16Array[];
  /** Two samples a channel, the latest first. */
  private readonly history: Int16Array;

  constructor({ channelSetup = [] }: StreamDescriptor) {
    this.coefs = channelSetup.map((setup) => Int16Array.from(setup.coefs ?? []));
    this.history = Int16Array.from(channelSetup.flatMap(({ history = [] }) => [history[0] ?? 0, history[1] ?? 0]));
  }

  decode(planes: readonly Uint8Array[], first: number, out: Int16Array): void {
    for (const [channel, plane] of planes.entries()) this.decodeChannel(plane, channel, first % FRAME_SAMPLES, out);
  }

  private decodeChannel(plane: Uint8Array, channel: number, skip: number, out: Int16Array): void {
    const channels = this.coefs.length;
    const coefs = this.coefs[channel];
    let latest = this.history[channel * 2];
    let earlier = this.history[channel * 2 + 1];
    for (let frame = 0, nibble = skip, at = channel; at < out.length; frame += FRAME_BYTES, nibble = 0) {
      // Predictors past the eighth occur only in damaged data; vgmstream takes the last for them.
      const predictor = Math.min(plane[frame] >> 4, 7);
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

  save(): Int16Array {
    return this.history.slice();
  }

  restore(state: Int16Array): void {
    this.history.set(state);
  }
}
