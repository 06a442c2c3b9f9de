import { describe, expect, test } from "vitest";
import { STREAM_FORMATS } from "../../meta/index.ts";
import { ByteReader } from "../../src/core/byte-reader.ts";
import { decode, noise } from "../support/audio.ts";
import { buildAst, buildBrwav, buildBwav, buildBxwav, buildHps, interleaved, runningDsp } from "../support/waves.ts";

const dsp = [1, 2, 3].map((seed) => runningDsp(20, seed));
const planes = dsp.map(({ bytes }) => bytes);
const sums = dsp.map(({ samples }) => samples);
const words = (bytes, isLittle) =>
  Array.from({ length: bytes.length / 2 }, (_, n) => new DataView(bytes.buffer).getInt16(n * 2, isLittle));
const twice = { play: { loops: 2, fadeSeconds: 0 } };
const looped = (samples, start, end) => [...samples.slice(0, end), ...samples.slice(start, end)];
const patched = (bytes, at, values) =>
  Object.assign(bytes.slice(), Object.fromEntries(values.map((v, n) => [at + n, v])));

describe("BCWAV and BFWAV", () => {
  test.each([
    ["a.bcwav", "CWAV", "little"],
    ["a.bfwav", "FWAV", "big"],
    ["a.bfwav", "FWAV", "little"],
  ])("%s, %s, %s-endian: DSP with a loop, and PCM", async (name, magic, order) => {
    const { pcm, warnings } = await decode(
      { [name]: buildBxwav({ magic, order, planes, samples: 275, loopStart: 33 }) },
      twice,
    );
    expect(pcm).toEqual(interleaved(sums.map((samples) => looped(samples, 33, 275))));
    expect(warnings).toEqual([]);
    const wide = await decode({ [name]: buildBxwav({ magic, order, codec: 1, planes, samples: 80 }) });
    expect(wide.pcm).toEqual(interleaved(planes.map((plane) => words(plane, order === "little"))));
  });

  test("IMA starts from the stored sample and step", async () => {
    // Step 10 is 19. Nibble 4 adds 19 + 2 and moves on to step 23; nibble 8 then takes off 2.
    const file = buildBxwav({ codec: 3, planes: [Uint8Array.of(0x84)], samples: 2, ima: [[-100, 10]] });
    expect([...(await decode({ "a.bcwav": file })).pcm]).toEqual([-79, -81]);
  });

  test("a left and a right file play as one", async () => {
    const [left, right] = planes.map((plane) => buildBxwav({ planes: [plane], samples: 280 }));
    expect((await decode({ "a_R.bcwav": right, "a_L.bcwav": left })).pcm).toEqual(interleaved(sums.slice(0, 2)));
  });

  test("no channels, and an unknown codec, are refused", async () => {
    await expect(decode({ "a.bcwav": buildBxwav({ planes: [], samples: 9 }) })).rejects.toThrow("0 channels");
    await expect(decode({ "a.bcwav": buildBxwav({ codec: 4, planes, samples: 9 }) })).rejects.toThrow(
      "unknown codec 4",
    );
  });
});

describe("BRWAV", () => {
  test("DSP's points are nibbles, and the rate has 24 bits", async () => {
    const { pcm, descriptor } = await decode(
      { "a.brwav": buildBrwav({ planes, last: 319, loopAt: 37, rate: 96000 }) },
      twice,
    );
    expect(descriptor).toMatchObject({ sampleRate: 96000, samples: 279, loop: { start: 31, end: 279 } });
    expect(pcm).toEqual(interleaved(sums.map((samples) => looped(samples, 31, 279))));
  });

  test("PCM's points are samples, unless the data is too short for that", async () => {
    const { pcm, descriptor } = await decode({ "a.brwav": buildBrwav({ codec: 1, planes, last: 79, loopAt: 20 }) });
    expect(descriptor.loop).toEqual({ start: 20, end: 80 });
    expect(pcm).toEqual(interleaved(planes.map((plane) => words(plane, false))));
    const asNibbles = await decode({ "a.brwav": buildBrwav({ codec: 1, planes, last: 92, loopAt: 20 }) });
    expect(asNibbles.descriptor.loop).toEqual({ start: 16, end: 80 });
  });
});

describe("BWAV", () => {
  test("DSP starts from the stored history, and the loop may end early", async () => {
    const file = buildBwav({ planes, samples: 280, loop: { start: 5, end: 200 }, history: [700, 0] });
    const raised = sums.map((samples) => samples.map((sample) => sample + 700));
    expect((await decode({ "a.bwav": file }, twice)).pcm).toEqual(
      interleaved(raised.map((one) => looped(one, 5, 200))),
    );
  });

  test("a prefetch plays what it has, with a warning", async () => {
    const { pcm, warnings } = await decode({
      "a.bwav": buildBwav({ codec: 0, planes, samples: 80, fullSamples: 9000 }),
    });
    expect(pcm).toEqual(interleaved(planes.map((plane) => words(plane, true))));
    expect(warnings).toEqual([expect.stringContaining("start of a stream of 9,000 samples")]);
  });

  test("Opus is refused by name", async () => {
    await expect(decode({ "a.bwav": buildBwav({ codec: 2, planes, samples: 80 }) })).rejects.toThrow(
      /unsupported.*Opus/,
    );
  });
});

describe("HPS", () => {
  test.each([1, 2, 3])("%i channels loop to the block that the last one points to", async (channels) => {
    const file = buildHps({ planes: planes.slice(0, channels), samples: 270, loopBlock: 1 });
    const expected = sums.slice(0, channels).map((samples) => looped(samples, 112, 270));
    expect((await decode({ "a.hps": file }, twice)).pcm).toEqual(interleaved(expected));
  });

  test("a loop may be whole, absent, or lead nowhere", async () => {
    const open = (loopBlock) => buildHps({ planes: [planes[0]], samples: 280, blockBytes: 160, loopBlock });
    expect((await decode({ "a.hps": open(0) })).descriptor.loop).toEqual({ start: 0, end: 280 });
    expect(await decode({ "a.hps": open() })).toMatchObject({ descriptor: { loop: undefined }, warnings: [] });
    const astray = await decode({ "a.hps": patched(open(0), 0x8b, [0x44]) });
    expect(astray).toMatchObject({ descriptor: { loop: undefined }, warnings: [expect.stringContaining("0x44")] });
  });

  test("a cut chain is truncated, and can be salvaged", async () => {
    const files = { "a.hps": buildHps({ planes: planes.slice(0, 2), samples: 280 }).subarray(0, 0x130) };
    await expect(decode(files)).rejects.toMatchObject({ code: "truncated" });
    expect((await decode(files, { salvage: true })).pcm).toEqual(interleaved(sums.slice(0, 2), 112));
  });
});

describe("AST", () => {
  test.each(["big", "little"])("with a %s-endian header, PCM is big-endian", async (order) => {
    const data = [noise(700, 1), noise(700, 2)];
    const file = buildAst({ order, planes: data, samples: 350, loop: { start: 150, end: 340 } });
    const expected = data.map((plane) => looped(words(plane, false), 150, 340));
    expect((await decode({ "a.ast": file }, twice)).pcm).toEqual(interleaved(expected));
  });

  test("AFC scales its nibbles and adds a fixed prediction", async () => {
    // Scale 16 with twice the latest less the earlier; then scale 2^15 with no prediction, which clips.
    const frames = Uint8Array.of(0x44, 0x10, 0x0f, 0, 0, 0, 0, 0, 0, 0xf0, 0x1e, 0, 0, 0, 0, 0, 0, 0);
    const { pcm } = await decode({ "a.ast": buildAst({ codec: 0, planes: [frames], samples: 18, blockBytes: 9 }) });
    expect([...pcm]).toEqual([16, 32, ...Array(14).fill(48), 32767, -32768]);
  });
});

test.each([
  ["BCWAV", buildBxwav({ planes, samples: 280 })],
  ["BRWAV", buildBrwav({ planes, last: 319 })],
  ["BWAV", buildBwav({ planes, samples: 280 })],
  ["AST", buildAst({ planes, samples: 80 })],
])("the signature of %s gives its size", (name, file) => {
  const { signature } = STREAM_FORMATS.find((format) => format.name === name);
  expect(signature.size(new ByteReader(file.subarray(0, 0x200)))).toBe(file.length);
  expect(signature.size(new ByteReader(file.subarray(0, 5)))).toBeUndefined();
});
