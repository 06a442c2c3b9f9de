import type { Interpolation } from "../core/playback.ts";
import { TIMER_HZ } from "./curves.ts";
import { PHASES, sincKernel } from "./sinc.ts";
import { type Voice, wrap } from "./voice.ts";
import { MARGIN } from "./waves.ts";

/** Gains are fractions of this. Each voice is rounded by itself, so that stems add up to the mix exactly. */
const GAIN_BITS = 15;
const UNITY = 1 << GAIN_BITS;
const HALF = UNITY / 2;

/** Adds a run of a wave to the stereo `mix`, from index `from` up to `to`. `position` indexes `samples`. */
type Kernel = (
  mix: Int32Array,
  from: number,
  to: number,
  samples: Int16Array,
  position: number,
  step: number,
  left: number,
  right: number,
) => void;

const KERNELS: Readonly<Record<Interpolation, Kernel>> = {
  none(mix, from, to, samples, position, step, left, right) {
    for (let at = from; at < to; at += 2, position += step) {
      const sample = samples[position | 0];
      mix[at] += (Math.imul(sample, left) + HALF) >> GAIN_BITS;
      mix[at + 1] += (Math.imul(sample, right) + HALF) >> GAIN_BITS;
    }
  },
  linear(mix, from, to, samples, position, step, left, right) {
    for (let at = from; at < to; at += 2, position += step) {
      const index = position | 0;
      const before = samples[index];
      const sample = before + (((samples[index + 1] - before) * (position - index)) | 0);
      mix[at] += (Math.imul(sample, left) + HALF) >> GAIN_BITS;
      mix[at + 1] += (Math.imul(sample, right) + HALF) >> GAIN_BITS;
    }
  },
  sinc(mix, from, to, samples, position, step, left, right) {
    const { taps, weights } = sincKernel(step);
    for (let at = from; at < to; at += 2, position += step) {
      const index = position | 0;
      const first = index + 1 - (taps >> 1);
      const row = (((position - index) * PHASES + 0.5) | 0) * taps;
      let sample = 0;
      for (let tap = 0; tap < taps; tap++) sample += samples[first + tap] * weights[row + tap];
      mix[at] += Math.floor((sample * left + HALF) / UNITY);
      mix[at + 1] += Math.floor((sample * right + HALF) / UNITY);
    }
  },
};

export function isInterpolation(name: string): boolean {
  return Object.hasOwn(KERNELS, name);
}

/** Adds one frame of a voice to `mix`, whose first sample falls `lag` of a sample after the frame's start. */
export function mixVoice(mix: Int32Array, voice: Voice, lag: number, rate: number, interpolation: Interpolation): void {
  const { wave, gain } = voice;
  if (!wave || gain === 0) return;
  // The generators' edges are their sound, so they are never smoothed.
  const kernel = KERNELS[wave.kind === "sampled" ? interpolation : "none"];
  const samples = wave.samples();
  // As with the volume, the hardware takes a pan of 127 for 128.
  const pan = voice.pan === 127 ? 1 : voice.pan / 128;
  const left = Math.round(gain * (1 - pan) * UNITY);
  const right = Math.round(gain * pan * UNITY);
  const step = TIMER_HZ / voice.timer / rate;
  const count = mix.length / 2;
  let position = voice.position + lag * step;
  let done = position < 0 ? Math.ceil(-position / step) : 0;
  position += done * step;
  while (done < count) {
    if (position >= wave.end) {
      if (wave.loopLength === 0) return;
      position = wrap(position, wave);
    }
    const run = Math.max(1, Math.min(count - done, Math.ceil((wave.end - position) / step)));
    kernel(mix, 2 * done, 2 * (done + run), samples, position + MARGIN, step, left, right);
    done += run;
    position += run * step;
  }
}
