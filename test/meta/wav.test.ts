import { describe, expect, test } from "vitest";
import { decode } from "../support/audio.ts";
import { ffmpeg, ffmpegPcm, greatestDifference, HAS_FFMPEG, sweep } from "../support/ffmpeg.ts";
import { chunk, extensibleChunk, formatChunk, longs, riff, samplerChunk, words } from "../support/riff.ts";

const SAMPLES = [-32768, -256, 0, 256, 32512];
const MONO = formatChunk(1, 1, 16);
const DATA = chunk("data", words(...SAMPLES));
const open = (chunks, magic = undefined, options = undefined) => decode({ "a.wav": riff(chunks, magic) }, options);
const stored = (Type, scale) => Buffer.from(Type.from(SAMPLES, (sample) => sample * scale).buffer);

test.each([
  ["8 bits", 1, 8, Buffer.from([0, 127, 128, 129, 255])],
  ["16 bits", 1, 16, words(...SAMPLES)],
  ["24 bits", 1, 24, Buffer.from(SAMPLES.flatMap((sample) => [0x55, sample, sample >> 8]))],
  ["32 bits", 1, 32, stored(Int32Array, 65536)],
  ["floats", 3, 32, stored(Float32Array, 1 / 32768)],
  ["doubles", 3, 64, stored(Float64Array, 1 / 32768)],
])("%s give back 16-bit audio exactly, plain or extensible", async (_, tag, bits, data) => {
  expect([...(await open([formatChunk(tag, 1, bits), chunk("data", data)])).pcm]).toEqual(SAMPLES);
  const { pcm, descriptor } = await open([extensibleChunk(tag, 1, bits, 4), chunk("data", data)]);
  expect([[...pcm], descriptor.channelMask]).toEqual([SAMPLES, 4]);
});

test("floats past full scale clip, and one that is no number is silent", async () => {
  const data = chunk("data", Buffer.from(Float32Array.of(1, -3, Infinity, NaN).buffer));
  expect([...(await open([formatChunk(3, 1, 32), data])).pcm]).toEqual([32767, -32768, 32767, 0]);
});

test.each([
  ["data before the format", [DATA, MONO]],
  ["an odd chunk", [MONO, chunk("note", Buffer.from("abc")), DATA]],
  ["an odd chunk with no padding", [chunk("note", Buffer.from("abc"), { isPadded: false }), MONO, DATA]],
  ["a letter for padding", [MONO, chunk("note", Buffer.from("abcd"), { size: 3 }), DATA]],
  ["junk at the end", [MONO, DATA, Buffer.alloc(21, 0xfe)]],
  ...[0, 0x7ffff000, 0xffffffff].map((size) => [
    `a size of ${size}`,
    [MONO, chunk("data", words(...SAMPLES), { size })],
  ]),
])("opens with %s", async (_, chunks) => {
  const { pcm, warnings } = await open(chunks);
  expect([[...pcm], warnings]).toEqual([SAMPLES, []]);
});

test("RF64 has the size of its data in ds64", async () => {
  const data = chunk("data", words(...SAMPLES, 1, 2, 3), { size: 0xffffffff });
  const { pcm } = await open([chunk("ds64", longs(0, 0, 10, 0, 5, 0, 0)), MONO, data], "RF64");
  expect([...pcm]).toEqual(SAMPLES);
});

test.each([
  ["the end is inclusive", samplerChunk(1, 3), { start: 1, end: 4 }, 0],
  ["an end one past the audio was meant as exclusive", samplerChunk(1, 5), { start: 1, end: 5 }, 0],
  ["a loop that runs backwards is ignored", samplerChunk(1, 3, 2), undefined, 1],
  ["a loop outside the audio is ignored", samplerChunk(1, 99), undefined, 1],
])("smpl: %s", async (_, sampler, loop, warned) => {
  const { descriptor, warnings } = await open([MONO, DATA, sampler]);
  expect([descriptor.loop, warnings.length]).toEqual([loop, warned]);
});

test("MS ADPCM uses the file's own coefficients, and ends where fact says", async () => {
  const format = formatChunk(2, 1, 4, { align: 9, extra: words(8, 6, 1, 128, 0) });
  // A scale of 16 and the samples 1000 and 2000; then half of the latest, plus 1 and -2 times the scale.
  const data = chunk("data", Buffer.concat([Buffer.of(0), words(16, 2000, 1000), Buffer.of(0x1e, 0)]));
  expect([...(await open([format, chunk("fact", longs(4)), data])).pcm]).toEqual([1000, 2000, 1016, 476]);
});

test.each([
  [[DATA], 'no "fmt " chunk'],
  [[MONO], 'no "data" chunk'],
  [[formatChunk(1, 0, 16), DATA], "0 channels"],
  [[formatChunk(0x161, 1, 16), DATA], "the WAV codec 0x161 is not supported"],
  [[formatChunk(3, 1, 16), DATA], "with 16 bits"],
  [[formatChunk(17, 1, 4, { align: 0 }), DATA], "the block size is 0"],
])("refusal %#", async (chunks, message) => {
  await expect(open(chunks)).rejects.toThrow(message);
});

test("a file that was cut short is truncated, unless it is salvaged", async () => {
  const chunks = [MONO, chunk("data", words(...SAMPLES), { size: 4000 })];
  await expect(open(chunks)).rejects.toMatchObject({ code: "truncated" });
  expect([...(await open(chunks, "RIFF", { salvage: true })).pcm]).toEqual(SAMPLES);
});

describe.skipIf(!HAS_FFMPEG)("beside ffmpeg", () => {
  // ffmpeg rounds the two ADPCM codecs in other ways than Windows, and the difference builds up through a block.
  test.each([
    ["pcm_alaw", 0],
    ["pcm_mulaw", 0],
    ["pcm_s24le", 0],
    ["pcm_f64le", 0],
    ["adpcm_ms", 400],
    ["adpcm_ima_wav", 400],
  ])("%s from a pipe", async (codec, tolerance) => {
    const file = ffmpeg([...sweep(), "-c:a", codec, "-f", "wav", "-"]);
    const [{ pcm }, expected] = [await decode({ "a.wav": file }), ffmpegPcm(file)];
    expect(pcm.length).toBe(expected.length);
    expect(greatestDifference(pcm, expected)).toBeLessThanOrEqual(tolerance);
  });
});
