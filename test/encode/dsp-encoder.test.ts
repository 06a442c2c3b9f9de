import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { designPredictors } from "../../codecs/dsp-predictors.ts";
import { scalarSearch, vectorSearch } from "../../codecs/dsp-search.ts";
import { noise } from "../support/audio.ts";
import { audioOf, music, roundTrip, signalToNoise } from "./support.ts";

function searched(search, coefs, samples) {
  const decoded = Int16Array.from(samples);
  const out = new Uint8Array(((samples.length - 2) / 14) * 8);
  search(Int16Array.from(coefs), decoded, out);
  return { decoded, out };
}

describe("the DSP search", () => {
  it("gives the same frames in vector lanes as in scalar code", () => {
    const word = fc.oneof(fc.integer({ min: -32768, max: 32767 }), fc.constantFrom(-32768, 0, 32767));
    const words = (length) => fc.array(word, { minLength: length, maxLength: length });
    const shift = fc.integer({ min: 0, max: 15 });
    const property = fc.property(words(16), shift, words(2 + 14 * 4), shift, (coefs, coefShift, samples, quiet) => {
      const given = [coefs.map((coef) => coef >> coefShift), samples.map((sample) => sample >> quiet)];
      expect(searched(vectorSearch(), ...given)).toEqual(searched(scalarSearch, ...given));
    });
    fc.assert(property, { seed: 8, numRuns: 400 });
    const { pcm } = music(2 + 14 * 300);
    const coefs = designPredictors(pcm);
    expect(searched(vectorSearch(), coefs, pcm)).toEqual(searched(scalarSearch, coefs, pcm));
  });

  it("picks the predictor and scale that fit exactly", () => {
    // Only predictor 5 holds the latest sample, and the steps are multiples of 4 that reach 7 and -8 of them.
    const coefs = Array.from({ length: 16 }, (_, n) => (n === 10 ? 2048 : 0));
    const steps = [7, -8, 1, 2, 3, 4, 5, 6, 0, -1, -2, -3, -4, -5];
    const samples = [0, 1001];
    for (const step of steps) samples.push(samples.at(-1) + step * 4);
    const { out, decoded } = searched(scalarSearch, coefs, samples);
    expect([...out]).toEqual([0x52, 0x78, 0x12, 0x34, 0x56, 0x0f, 0xed, 0xcb]);
    expect([...decoded]).toEqual(samples);
  });
});

describe("the DSP predictors", () => {
  it("include the recurrence of each tone in the audio", () => {
    const { pcm } = audioOf(5600, 1, (n) => 20000 * Math.sin(n * (n < 2800 ? 0.5 : 2)));
    const coefs = designPredictors(pcm);
    for (const angle of [0.5, 2]) {
      const misses = [0, 2, 4, 6, 8, 10, 12, 14].map((n) =>
        Math.hypot(coefs[n] - 4096 * Math.cos(angle), coefs[n + 1] + 2048),
      );
      expect(Math.min(...misses)).toBeLessThan(3);
    }
  });

  it("are not all zero for silence, which players would take for no DSP at all", () => {
    expect(designPredictors(new Int16Array(100)).some((coef) => coef !== 0)).toBe(true);
  });
});

describe.each([
  ["dsp", { music: 48, square: 28, noise: 21 }],
  ["strm", { music: 39, square: 3, noise: 14 }],
])("the ADPCM of %s", (format, floors) => {
  const white = new Int16Array(noise(8000).buffer);
  it.each([
    ["music", music(20000)],
    ["square", audioOf(4000, 1, (n) => (n % 100 < 50 ? 32767 : -32768))],
    ["noise", audioOf(4000, 1, (n) => white[n])],
  ])("follows %s", async (name, audio) => {
    expect(signalToNoise(audio.pcm, (await roundTrip(audio, { format })).pcm)).toBeGreaterThan(floors[name]);
  });

  it("keeps silence silent, also after sound", async () => {
    expect(
      (
        await roundTrip(
          audioOf(500, 2, () => 0),
          { format },
        )
      ).pcm,
    ).toEqual(new Int16Array(1000));
    const { pcm } = await roundTrip(
      audioOf(3000, 1, (n) => (n < 1000 ? 30000 * Math.sin(n / 7) : 0)),
      { format },
    );
    expect(pcm.subarray(1500)).toEqual(new Int16Array(1500));
  });

  it("settles on a full-scale jump without wrapping round", async () => {
    const { pcm } = await roundTrip(
      audioOf(2000, 1, (n) => (n < 1000 ? -32768 : 32767)),
      { format },
    );
    expect(Math.max(...pcm.subarray(20, 990))).toBeLessThan(-32000);
    expect(Math.min(...pcm.subarray(1020))).toBeGreaterThan(32000);
  });
});
