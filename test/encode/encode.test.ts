import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { encode } from "../../src/encode/index.ts";
import { mixChannels } from "../../src/encode/mix.ts";
import { collect, decode } from "../support/audio.ts";
import { audioOf, channelOf, looped, music, roundTrip, signalToNoise } from "./support.ts";

const FOUR_PASSES = { loops: 4, fadeSeconds: 0 };

describe("loops", () => {
  it("start on a block boundary and play exactly as before, for PCM too", async () => {
    const formats = fc.constantFrom(
      [{ format: "brstm", blockSize: 64 }, 32],
      [{ format: "bfstm", blockSize: 256 }, 128],
      [{ format: "strm" }, 256],
      [{ format: "swav" }, 2],
      [{ format: "genh" }, 1],
    );
    const property = fc.asyncProperty(formats, fc.nat(300), fc.nat(299), async ([options, unit], start, length) => {
      const audio = music(600, options.format === "swav" ? 1 : 2);
      const loop = { start, end: start + length + 1 };
      const { pcm, descriptor } = await roundTrip(audio, { ...options, codec: "pcm16", loop }, FOUR_PASSES);
      expect(descriptor.loop.start).toBe(Math.ceil(start / unit) * unit);
      expect(pcm).toEqual(looped(audio, loop, pcm.length / audio.channels));
    });
    await fc.assert(property, { seed: 8, numRuns: 60 });
  });

  it.each([
    ["brstm", 2, 14336, 1001],
    ["dsp", 1, 112, 1001],
    ["dsp", 2, 14336, 1001],
    ["idsp", 2, 112, 1001],
    ["hps", 2, 57344, 1001],
    ["strm", 2, 1016, 1001],
    ["swav", 1, 104, 8008],
  ])("are aligned for %s with %i channels", async (format, channels, start, length) => {
    const audio = music(1200, channels, { loop: { start: 100, end: 1101 } });
    const { pcm, descriptor, notes } = await roundTrip(audio, { format }, FOUR_PASSES);
    expect(descriptor.loop).toEqual({ start, end: start + length });
    expect(signalToNoise(looped(audio, audio.loop, pcm.length / channels), pcm)).toBeGreaterThan(24);
    expect(notes[0]).toMatch(/^the loop was moved on to/);
    expect(notes.at(-1)).toBe("left out 99 samples after the loop's end");
  });

  it("come from the options before the input", async () => {
    const audio = music(500, 1, { loop: { start: 14, end: 400 } });
    const loopOf = async (options) => (await roundTrip(audio, { format: "dsp", ...options })).descriptor.loop;
    expect(await loopOf({})).toEqual({ start: 14, end: 400 });
    expect(await loopOf({ loop: false })).toBeUndefined();
    expect(await loopOf({ loop: { start: 28 } })).toEqual({ start: 28, end: 500 });
    expect(await loopOf({ loop: { start: 5, end: 9 }, loopAlignment: 1 })).toEqual({ start: 5, end: 9 });
  });

  it("keep an outro where the format has room for one, unless it is trimmed", async () => {
    const audio = music(500, 1, { loop: { start: 0, end: 400 } });
    const lengthOf = async (options) => (await roundTrip(audio, options)).descriptor.samples;
    expect(await lengthOf({ format: "dsp" })).toBe(500);
    expect(await lengthOf({ format: "dsp", trim: true })).toBe(400);
    expect(await lengthOf({ format: "brstm" })).toBe(400);
  });
});

describe("a change of rate", () => {
  /** How far a signal strays from a pure tone of its own pitch, as the worst miss of the tone's recurrence. */
  const worstKink = (pcm, angle) =>
    pcm.reduce(
      (worst, value, n) =>
        n < 200 ? 0 : Math.max(worst, Math.abs(value - 2 * Math.cos(angle) * pcm[n - 1] + pcm[n - 2])),
      0,
    );

  it.each([
    ["genh", 44100, 32000, 2003, 40],
    ["brstm", 22050, 48000, 2003, 40],
    ["swav", 48000, 32728, 2003, 40],
    ["genh", 44100, 32000, 50, 1],
  ])(
    "keeps the seam and the pitch of a loop in %s, from %i to %i Hz, of %i samples",
    async (format, from, to, length, cycles) => {
      const angle = (2 * Math.PI * cycles) / length;
      const loop = { start: 777, end: 777 + length };
      const audio = audioOf(loop.end + 300, 1, (n) => (n < loop.end ? 20000 * Math.sin(n * angle) : 0), {
        sampleRate: from,
        loop,
      });
      const { pcm, descriptor } = await roundTrip(audio, { format, codec: "pcm16", sampleRate: to }, FOUR_PASSES);
      expect(descriptor.sampleRate).toBe(to);
      expect(worstKink(pcm, (angle * from) / to)).toBeLessThan(12);
      const passes = ((descriptor.loop.end - descriptor.loop.start) * from) / to / length;
      expect(Math.abs(passes / Math.round(passes) - 1)).toBeLessThan(0.0006);
    },
  );

  it("scales the length of audio with no loop", async () => {
    const tone = (samples, sampleRate) =>
      audioOf(samples, 2, (n) => 9000 * Math.sin((n * 3000) / sampleRate), { sampleRate });
    const { pcm } = await roundTrip(tone(4800, 48000), { format: "bcstm", codec: "pcm16", sampleRate: 32000 });
    expect(pcm.length).toBe(6400);
    expect(signalToNoise(tone(3200, 32000).pcm.subarray(200, 6200), pcm.subarray(200))).toBeGreaterThan(75);
  });
});

describe("channels", () => {
  const three = audioOf(4, 3, (_, channel) => [100, 2000, 30000][channel]);
  const firstOf = async (input, options) => {
    const { pcm, descriptor } = await roundTrip(input, { format: "brstm", codec: "pcm16", ...options });
    return [...pcm.subarray(0, descriptor.channels)];
  };

  it("are picked, mixed down and copied up", async () => {
    expect(await firstOf(three, { channels: [2, 0, 2] })).toEqual([30000, 100, 30000]);
    expect(await firstOf(three, { mix: 1 })).toEqual([10700]);
    expect(await firstOf(three, { mix: 2 })).toEqual([15050, 2000]);
    expect(await firstOf(three, { channels: [1], mix: 2 })).toEqual([2000, 2000]);
  });

  it("of 5.1 fold down to their own sides, without the bass channel", () => {
    const fold = (levels) =>
      mixChannels(
        levels.map((level) => Int16Array.of(level)),
        2,
        0x3f,
      ).map(([value]) => value);
    expect(fold([0, 0, 10000, 30000, 0, 0])).toEqual([2929, 2929]);
    expect(fold([32767, 0, 32767, 0, 32767, 0])).toEqual([32767, 9597]);
  });

  it("of several inputs are joined, and the shorter padded", async () => {
    const { pcm } = await roundTrip([audioOf(2, 1, () => 5), audioOf(3, 1, () => 7)], {
      format: "bfstm",
      codec: "pcm16",
    });
    expect([...pcm]).toEqual([5, 7, 5, 7, 0, 7]);
  });
});

describe("a change of container", () => {
  it.each([
    ["brstm", ["bcstm", "bfstm", "dsp", "idsp", "genh", "hps", "brstm"], 2],
    ["swav", ["strm", "swav"], 1],
  ])("from %s loses nothing", async (first, formats, channels) => {
    const original = await roundTrip(music(2968, channels, { loop: { start: 0, end: 2968 } }), { format: first });
    let { track } = original;
    for (const format of formats) {
      const copy = await roundTrip(track, { format });
      expect(copy.pcm).toEqual(original.pcm);
      track = copy.track;
    }
    expect(await encode(track, { format: first })).toEqual(original.bytes);
  });

  it("loses nothing of channels that are picked or joined", async () => {
    const { track, pcm } = await roundTrip(music(1000, 2), { format: "brstm" });
    const [left, right] = await Promise.all(
      [0, 1].map((channel) => roundTrip(track, { format: "dsp", channels: [channel] })),
    );
    expect(right.pcm).toEqual(channelOf(pcm, 2, 1));
    expect((await roundTrip([left.track, right.track], { format: "idsp" })).pcm).toEqual(pcm);
  });

  it.each([
    ["genh", "brstm", 994],
    ["swav", "strm", 1000],
  ])("from %s to %s encodes only what aligning the loop adds", async (from, to, copied) => {
    const { track, pcm } = await roundTrip(music(1000, 1, { loop: { start: 104, end: 1000 } }), { format: from });
    const copy = await roundTrip(track, { format: to }, FOUR_PASSES);
    expect(copy.pcm.subarray(0, copied)).toEqual(pcm.subarray(0, copied));
    const expected = await collect(track.stream({ loops: Infinity, lengthSeconds: copy.pcm.length / 32728 }));
    expect(signalToNoise(expected, copy.pcm)).toBeGreaterThan(25);
  });

  it("encodes afresh where a STRM's block headers break the run of its nibbles", async () => {
    const { file } = await roundTrip(music(3000), { format: "strm" });
    file.writeInt16LE(file.readInt16LE(0x268) + 3000, 0x268);
    const { track, pcm } = await decode({ "a.strm": file });
    expect((await roundTrip(track, { format: "strm" })).pcm).toEqual(pcm);
    expect(signalToNoise(pcm, (await roundTrip(track, { format: "swav" })).pcm)).toBeGreaterThan(28);
  });
});

it.each([
  [{ loop: { start: 0, end: 1001 } }, "option", "the loop 0-1,001 is outside the audio, which has 1,000 samples"],
  [{ loop: { start: 1000 } }, "option", "outside the audio"],
  [{ loop: { start: -1 } }, "option", "outside the audio"],
  [{ loop: { start: 9, end: 9 } }, "option", "must end after it starts"],
  [{ loop: { start: 0.5 } }, "option", "whole samples"],
  [{ format: "swav" }, "limit", "SWAV holds at most 1 channel, not 2"],
  [{ format: "strm", mix: 3 }, "limit", "STRM holds at most 2 channels, not 3"],
  [{ sampleRate: 96000 }, "limit", "BRSTM holds a rate of at most 65,535 Hz, not 96,000"],
  [{ format: "dsp", sampleRate: 4000 }, "limit", "at least 5,000 Hz"],
  [{ format: "swav", mix: 1, loop: { start: 8 }, loopAlignment: 600000 }, "limit", "at sample 524,272 at the latest"],
  [{ loop: { start: 1 }, loopAlignment: 2 ** 30 }, "limit", "the limit is 536,870,912"],
  [{ format: "hps", loopAlignment: 14 }, "option", "only at multiples of 56"],
  [{ format: "toString" }, "option", "the formats are brstm"],
  [{ codec: "ima" }, "option", "must be dsp, pcm16 or pcm8, not ima"],
  [{ format: "hps", codec: "pcm16" }, "option", "must be dsp, not pcm16"],
  [{ format: "strm", byteOrder: "big" }, "option", "STRM has no choice of byte order"],
  [{ blockSize: 100 }, "option", "a multiple of 32"],
  [{ format: "bcstm", version: "0.3" }, "option", "from 2.0 to 2.3"],
  [{ sampleRate: Number.NaN }, "option", "the rate cannot be NaN"],
  [{ channels: [2] }, "missing", "there is no channel 2"],
  [{ channels: [] }, "option", "0 channels"],
  [{ tracks: [{ channels: [0, 2] }] }, "option", "does not fit 2 channels"],
])("refuses %j", async (options, code, words) => {
  const refusal = { code, message: expect.stringContaining(words) };
  await expect(encode(music(1000, 2), { format: "brstm", ...options })).rejects.toMatchObject(refusal);
});

it.each([
  [music(0), "no audio"],
  [{ ...music(3), channels: 2 }, "3 samples cannot be shared among 2 channels"],
  [{ ...music(3), pcm: new Float32Array(3) }, "must be an Int16Array"],
  [[music(3), music(3, 1, { sampleRate: 8000 })], "cannot join inputs of 32,728 Hz and 8,000 Hz"],
  [[], "give a track"],
  [new Uint8Array(4), "give a track"],
  [undefined, "give a track"],
])("refuses input %#", async (input, words) => {
  await expect(encode(input, { format: "brstm" })).rejects.toMatchObject({
    code: "option",
    message: expect.stringContaining(words),
  });
});
