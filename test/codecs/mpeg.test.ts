import { describe, expect, test } from "vitest";
import { collect, decode, noise } from "../support/audio.ts";
import { sandbox } from "../support/cli.ts";
import { ffmpeg, ffmpegPcm, greatestDifference, HAS_FFMPEG, sweep } from "../support/ffmpeg.ts";
import { mpegFrames } from "./raw-cases.ts";

function open(bytes, channels, more = "num_samples=data_size", options = undefined) {
  return decode(
    { "a.raw": bytes, "a.raw.txth": `codec=MPEG\nchannels=${channels}\nsample_rate=44100\n${more}` },
    options,
  );
}

test("layer I decodes to its one subband's level", async () => {
  const { pcm, warnings } = await open(mpegFrames(6), 1);
  expect([pcm.length, warnings]).toEqual([6 * 384, []]);
  // A code of 2 in two bits is 2/3, and scale factor 6 is 1/2.
  expect(greatestDifference(pcm.subarray(1000, 1100), Array(100).fill(32768 / 3))).toBeLessThan(2);
});

test("tags are passed over in silence, and other bytes between frames with a warning", async () => {
  const { pcm } = await open(mpegFrames(8), 1);
  const tag = Buffer.from(`ID3\x03\0\0\0\0\x01\x02${"\xff".repeat(130)}`, "latin1");
  const tagged = await open(Buffer.concat([tag, mpegFrames(8), Buffer.from("TAG".padEnd(128))]), 1);
  expect([tagged.pcm, tagged.warnings]).toEqual([pcm, []]);
  const broken = await open(Buffer.concat([mpegFrames(4), Buffer.alloc(77), mpegFrames(4)]), 1, "num_samples=3072");
  expect([broken.pcm, broken.warnings]).toEqual([pcm, ["skipped what is no MPEG frame, at 0x80"]]);
});

test("a length past the data is padded, with a warning", async () => {
  const { pcm, warnings } = await open(mpegFrames(4), 1, "num_samples=9000");
  expect(pcm.subarray(1536)).toEqual(new Int16Array(9000 - 1536));
  expect(warnings).toEqual(["the audio ends after 1,536 of 9,000 samples; the rest was padded"]);
});

test("data that is no MPEG, or has other channels, is refused", async () => {
  await expect(open(noise(5000), 1)).rejects.toThrow("no MPEG frames");
  await expect(open(noise(5000), 1, "num_samples=100")).rejects.toThrow("no MPEG frames");
  await expect(open(mpegFrames(4), 2)).rejects.toThrow("frames have 1 channel, but the header gives 2");
});

describe.skipIf(!HAS_FFMPEG)("beside ffmpeg", () => {
  test.each([
    ["mp2", 2, 44100],
    ["mp3", 2, 44100],
    ["mp3", 1, 22050],
    ["mp3", 1, 8000],
  ])("%s, %i channels at %i Hz", async (format, channels, rate) => {
    const bytes = ffmpeg([...sweep(), "-ac", `${channels}`, "-ar", `${rate}`, "-f", format, "-"]);
    const [{ pcm }, expected] = [await open(bytes, channels), ffmpegPcm(bytes)];
    expect(pcm.length).toBe(expected.length);
    expect(greatestDifference(pcm, expected)).toBeLessThanOrEqual(2);
  });

  test("a Xing frame gives the length, and a loop repeats the same samples", async () => {
    const box = sandbox();
    ffmpeg([...sweep(), box.path("a.mp3")]);
    const bytes = box.read("a.mp3");
    const { pcm, track } = await open(bytes, 2, "num_samples=data_size\nloop_start_sample=5000\nloop_end_sample=9000");
    expect(pcm.length).toBe(22050 * 2);
    const looped = await collect(track.stream({ loops: 2, fadeSeconds: 0, chunkSamples: 333 }));
    expect(looped.subarray(18000)).toEqual(pcm.subarray(10000, 18000));
  });
});
