import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { DspDecoder, dspCodec } from "../../codecs/dsp.ts";
import { FramedDecoder } from "../../codecs/framed.ts";
import { psx, psxBadFlags } from "../../codecs/psx.ts";
import { noise } from "../support/audio.ts";

const i16 = fc.oneof(fc.integer({ min: -32768, max: 32767 }), fc.constantFrom(-32768, 32767, 0));
/** Predictors that forget at once, slowly or never, and any at all. */
const pair = fc.oneof(
  fc.constantFrom([0, 0], [1900, 0], [3900, -1900], [4090, -2047], [2048, 0], [-32768, -32768]),
  fc.tuple(i16, i16),
);
const setup = fc.record({
  coefs: fc.array(pair, { minLength: 1, maxLength: 8 }).map((pairs) => Array(8).fill(pairs).flat(2).slice(0, 16)),
  history: fc.tuple(i16, i16),
});

/** Random frames. `headerMask` can keep the scale low, so that clamping does not hide a wrong history. */
function planesOf(channels, samples, { frameBytes, frameSamples }, seed, headerMask) {
  return Array.from({ length: channels }, (_, channel) =>
    noise(Math.ceil(samples / frameSamples) * frameBytes, seed + channel).map((byte, at) =>
      at % frameBytes === 0 ? byte & headerMask : byte,
    ),
  );
}

/** Decodes runs of these lengths one after another. */
function decodeRuns(decoder, planes, { frameBytes, frameSamples }, runs) {
  let first = 0;
  const pcm = runs.map((count) => {
    const out = new Int16Array(count * planes.length);
    const from = planes.map((plane) => plane.subarray(Math.floor(first / frameSamples) * frameBytes));
    decoder.decode(from, first, out);
    first += count;
    return Buffer.from(out.buffer);
  });
  return Buffer.concat(pcm).toString("base64");
}

const sum = (runs) => runs.reduce((total, count) => total + count, 0);

describe("the DSP kernel", () => {
  const framing = { frameBytes: 8, frameSamples: 14 };
  const plain = { coefs: Array(8).fill([3900, -1900]).flat() };

  function expectSame(channelSetup, runs, seed, headerMask, codec = dspCodec) {
    const planes = planesOf(channelSetup.length, sum(runs), framing, seed, headerMask);
    const expected = decodeRuns(new DspDecoder({ channelSetup }), planes, framing, [sum(runs)]);
    const actual = decodeRuns(codec.createDecoder({ channelSetup }), planes, framing, runs);
    expect(actual === expected).toBe(true);
  }

  test("takes all but the last few frames, over several batches", () => {
    const channelSetup = [plain, plain];
    const serial = vi.spyOn(DspDecoder.prototype, "decode");
    decodeRuns(dspCodec.createDecoder({ channelSetup }), planesOf(2, 300_000, framing, 1, 0x77), framing, [300_000]);
    expect(serial.mock.calls.map(([, , out]) => out.length / 2)).toEqual([300_000 % 112]);
    serial.mockRestore();
    expectSame(channelSetup, [300_000], 1, 0x77);
  });

  test("equals the serial decoder on random frames, coefficients and cuts", () => {
    const property = fc.property(
      fc.array(setup, { minLength: 1, maxLength: 5 }),
      fc.array(fc.integer({ min: 1, max: 6000 }), { minLength: 1, maxLength: 4 }),
      fc.nat(),
      fc.constantFrom(0xff, 0x77, 0x71, 0x00),
      (...args) => expectSame(...args),
    );
    fc.assert(property, { seed: 6, numRuns: 300 });
  });

  test.each([1, 2, 3])("equals it for every length of tail, with %i channels", (channels) => {
    for (let tail = 0; tail <= 112; tail++) expectSame(Array(channels).fill(plain), [1120 + tail, 700], tail, 0x77);
  });

  test("is done without where WebAssembly is missing", async () => {
    vi.resetModules();
    vi.stubGlobal("WebAssembly", undefined);
    expectSame([plain], [50_000], 1, 0x77, (await import("../../codecs/dsp.ts")).dspCodec);
    vi.unstubAllGlobals();
  });
});

describe.each([psx, psxBadFlags])("the kernel of $name", (codec) => {
  const framing = { frameBytes: 16, frameSamples: 28 };

  /** Returns how many samples a channel the kernel left to the serial decoder. */
  function expectSame(channels, runs, seed, leastShift) {
    const planes = planesOf(channels, sum(runs), framing, seed, 0xff);
    for (const plane of planes) {
      for (let at = 0; at < plane.length; at += 16) {
        plane[at] = (plane[at] & 0x70) | Math.max(leastShift, plane[at] & 15);
        if (plane[at + 1] < 0xf0) plane[at + 1] &= 7;
      }
    }
    const decoder = () => codec.createDecoder({ channels }, { channelsPerPlane: 1 });
    const expected = decodeRuns(decoder().serial, planes, framing, [sum(runs)]);
    const serial = vi.spyOn(FramedDecoder.prototype, "decode");
    expect(decodeRuns(decoder(), planes, framing, runs) === expected).toBe(true);
    const left = sum(serial.mock.calls.map(([, , out]) => out.length / channels));
    serial.mockRestore();
    return left;
  }

  test("takes all but the last few frames, over several batches", () => {
    expect(expectSame(2, [300_000], 1, 5)).toBe(300_000 % 224);
  });

  test("leaves history far past full scale to the serial decoder", () => {
    expect(expectSame(2, [100_000], 1, 0)).toBe(100_000);
  });

  test("equals the serial decoder on random frames and cuts", () => {
    const property = fc.property(
      fc.integer({ min: 1, max: 5 }),
      fc.array(fc.integer({ min: 1, max: 6000 }), { minLength: 1, maxLength: 4 }),
      fc.nat(),
      fc.nat(6),
      (...args) => void expectSame(...args),
    );
    fc.assert(property, { seed: 6, numRuns: 150 });
  });

  test("equals it for every length of tail", () => {
    for (let tail = 0; tail <= 224; tail++) expectSame(1 + (tail % 2), [1120 + tail, 700], tail, 3);
  });
});
