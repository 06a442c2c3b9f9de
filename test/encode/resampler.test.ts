import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { scalarConvolve, vectorConvolve } from "../../src/pipeline/convolve.ts";
import { LoopResampler } from "../../src/pipeline/loop-resampler.ts";
import { Resampler } from "../../src/pipeline/resampler.ts";
import { sincFilter } from "../../src/pipeline/sinc-filter.ts";
import { noise } from "../support/audio.ts";
import { audioOf, music, signalToNoise } from "./support.ts";

function sourceOf({ pcm, channels }) {
  let at = 0;
  return {
    async read(out) {
      out.fill(0).set(pcm.subarray(at, at + out.length));
      at += out.length;
    },
    async seek(sample) {
      at = sample * channels;
    },
  };
}

async function take(source, length, chunk = length) {
  const out = new Int16Array(length);
  for (let at = 0; at < length; at += chunk) await source.read(out.subarray(at, at + chunk));
  return out;
}

const tone = (hertz, sampleRate, samples) =>
  audioOf(samples, 1, (n) => 30000 * Math.sin((2 * Math.PI * hertz * n) / sampleRate));

describe("the resampler", () => {
  it.each([
    [44100, 48000],
    [48000, 32728],
    [8000, 44100],
    [96000, 8000],
  ])("from %i to %i Hz keeps tones in place", async (from, to) => {
    for (const hertz of [100, 0.4 * Math.min(from, to)]) {
      const out = await take(new Resampler(sourceOf(tone(hertz, from, 30000)), 1, from, to), 2000);
      expect(signalToNoise(tone(hertz, to, 2000).pcm.subarray(300), out.subarray(300))).toBeGreaterThan(80);
    }
  });

  it.each([16100, 20000])("lets nothing of %i Hz fold into 32,000 Hz", async (hertz) => {
    const out = await take(new Resampler(sourceOf(tone(hertz, 44100, 4000)), 1, 44100, 32000), 2000);
    expect(Math.max(...out.subarray(100).map(Math.abs))).toBeLessThanOrEqual(2);
  });

  it("clips an overshoot, and does not wrap it", async () => {
    const out = await take(new Resampler(sourceOf(audioOf(500, 1, () => 32767)), 1, 8000, 11025), 400);
    expect(Math.min(...out)).toBeGreaterThan(16000);
  });

  it("gives the same samples in vector lanes as in scalar code", () => {
    const count = fc.integer({ min: 200, max: 1500 });
    const property = fc.property(
      count,
      count,
      fc.nat(),
      fc.integer({ min: 1, max: 3 }),
      (step, parts, seed, channels) => {
        const filter = sincFilter(step, parts);
        const input = new Int16Array(noise((filter.taps + 400) * channels * 2, seed).buffer);
        const [vector, scalar] = [vectorConvolve(), scalarConvolve].map((convolve) => {
          const out = new Int16Array(50 * channels);
          convolve(filter, { rest: seed % parts, step, parts }, channels, input, out);
          return out;
        });
        expect(vector).toEqual(scalar);
      },
    );
    fc.assert(property, { seed: 8, numRuns: 25 });
  });
});

const audio = music(40000, 2);
const from = { sampleRate: 44100, loop: { start: 3001, end: 30000 } };
const to = { sampleRate: 32000, loop: { start: 2178, end: 21769 } };

describe.each([
  ["straight", () => new Resampler(sourceOf(audio), 2, from.sampleRate, to.sampleRate)],
  ["looped", () => new LoopResampler(sourceOf(audio), 2, from, to)],
])("resampling %s", (_, open) => {
  it("does not depend on chunks or seeks", async () => {
    const whole = await take(open(), 56000);
    expect(await take(open(), 56000, 202)).toEqual(whole);
    const resampler = open();
    for (const sample of [21700, 5, 2170, 27000]) {
      await resampler.seek(sample);
      expect(await take(resampler, 400)).toEqual(whole.subarray(sample * 2, sample * 2 + 400));
    }
  });
});
