import type { Interpolation } from "../core/playback.ts";
import { TIMER_HZ } from "./curves.ts";
import { PHASES, sincKernel } from "./sinc.ts";
import { type Voice, wrap } from "./voice.ts";
import { MARGIN } from "./waves.ts";

// The inner loops spell these out as shifts: a bundler turns constants into variables, which the engine cannot fold.
/** Gains are fractions of this. Each voice is rounded by itself, so that stems add up to the mix exactly. */
const UNITY = 1 << 15;
/** A phase counts samples in fractions of this. A run is at most a frame long, or 5,456 samples, which fit above. */
const PHASE_ONE = 1 << 18;

/** Adds a run of a wave to the stereo `mix`, from index `from` up to `to`. The phase counts from `samples[base]`. */
type Kernel = (
  mix: Int32Array,
  from: number,
  to: number,
  samples: Int16Array,
  base: number,
  phase: number,
  step: number,
  left: number,
  right: number,
) => void;

// Each `| 0` spares the engine a check for overflow.
const KERNELS: Readonly<Record<Interpolation, Kernel>> = {
  none(mix, from, to, samples, base, phase, step, left, right) {
    for (let at = from | 0; at < to; at = (at + 2) | 0, phase = (phase + step) | 0) {
      add(mix, at, samples[(base + (phase >> 18)) | 0], left, right);
    }
  },
  linear(mix, from, to, samples, base, phase, step, left, right) {
    for (let at = from | 0; at < to; at = (at + 2) | 0, phase = (phase + step) | 0) {
      const index = (base + (phase >> 18)) | 0;
      const before = samples[index];
      const rise = Math.imul(samples[(index + 1) | 0] - before, (phase >> 3) & 0x7fff) >> 15;
      add(mix, at, before + rise, left, right);
    }
  },
  sinc(mix, from, to, samples, base, phase, step, left, right) {
    const { taps, weights } = sincKernel(step / PHASE_ONE);
    for (let at = from; at < to; at += 2, phase = (phase + step) | 0) {
      const first = base + (phase >> 18) + 1 - (taps >> 1);
      const row = (((phase & 0x3ffff) * PHASES + (1 << 17)) >> 18) * taps;
      let even = 0;
      let odd = 0;
      for (let tap = 0; tap < taps; tap = (tap + 2) | 0) {
        even += samples[(first + tap) | 0] * weights[(row + tap) | 0];
        odd += samples[(first + tap + 1) | 0] * weights[(row + tap + 1) | 0];
      }
      // The filter overshoots, but the product with a gain must fit 32 bits.
      add(mix, at, Math.max(-0xffff, Math.min(0xffff, Math.floor(even + odd + 0.5))), left, right);
    }
  },
};

function add(mix: Int32Array, at: number, sample: number, left: number, right: number): void {
  mix[at] += (Math.imul(sample, left) + (1 << 14)) >> 15;
  mix[(at + 1) | 0] += (Math.imul(sample, right) + (1 << 14)) >> 15;
}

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
  const left = Math.round(gain * (1 - pan) * UNITY) | 0;
  const right = Math.round(gain * pan * UNITY) | 0;
  const step = TIMER_HZ / voice.timer / rate;
  const phaseStep = Math.round(step * PHASE_ONE) | 0;
  const count = mix.length >> 1;
  let position = voice.position + lag * step;
  let done = position < 0 ? Math.ceil(-position / step) | 0 : 0;
  position += done * step;
  while (done < count) {
    if (position >= wave.end) {
      if (wave.loopLength === 0) return;
      position = wrap(position, wave);
    }
    const run = Math.max(1, Math.min(count - done, Math.ceil((wave.end - position) / step))) | 0;
    const index = position | 0;
    const phase = ((position - index) * PHASE_ONE) | 0;
    kernel(mix, 2 * done, 2 * (done + run), samples, index + MARGIN, phase, phaseStep, left, right);
    done += run;
    position += run * step;
  }
}
