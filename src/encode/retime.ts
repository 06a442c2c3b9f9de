import type { PcmSource } from "../core/pcm-source.ts";
import { LoopResampler } from "../pipeline/loop-resampler.ts";
import { Resampler } from "../pipeline/resampler.ts";
import type { Timing } from "./timing.ts";

/** One channel at the output's rate and length, from what was taken of the source. */
export async function retime(channel: Int16Array, { taken, resampled, passes, final }: Timing): Promise<Int16Array> {
  if (taken.sampleRate === final.sampleRate && taken.samples === final.samples) return channel;
  const out = new Int16Array(final.samples);
  if (taken.sampleRate === final.sampleRate) out.set(channel);
  else {
    const source = channelSource(channel);
    const resampler =
      taken.loop && resampled.loop
        ? new LoopResampler(source, 1, { ...taken, loop: taken.loop }, { ...resampled, loop: resampled.loop }, passes)
        : new Resampler(source, 1, taken.sampleRate, final.sampleRate);
    await resampler.read(out.subarray(0, resampled.samples));
  }
  // What is added is what playing the loop would have given, so the sound is the same wherever the seam now lies.
  const period = resampled.loop ? resampled.loop.end - resampled.loop.start : 0;
  if (period > 0) for (let n = resampled.samples; n < out.length; n++) out[n] = out[n - period];
  return out;
}

function channelSource(channel: Int16Array): PcmSource {
  let position = 0;
  return {
    async read(out) {
      const present = channel.subarray(position, position + out.length);
      out.fill(0, present.length).set(present);
      position += out.length;
    },
    async seek(sample) {
      position = sample;
    },
    close() {},
  };
}
