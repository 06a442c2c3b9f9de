import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { buildAt9, LAYOUT_CHANNELS } from "../support/atrac9.ts";
import { decode } from "../support/audio.ts";
import { isOnPath } from "../support/cli.ts";

const DATA = 0x64;
const pcmOf = async (file, options) => (await decode({ "a.at9": file }, options)).pcm;
const furthest = (a, b, sign) => a.reduce((most, sample, n) => Math.max(most, Math.abs(sample - sign * b[n])), 0);

describe.skipIf(!isOnPath("ffmpeg"))("agrees with ffmpeg", () => {
  // ffmpeg has a noise generator of its own, so the modes of band extension that use noise are left to the next test.
  test.each([
    { layout: 0, rate: 0, frames: 1 },
    { layout: 1, rate: 3 },
    { layout: 2, rate: 7, frameBytes: 600 },
    { layout: 2, rate: 6, extensionModes: [2, 3] },
    { layout: 3, rate: 5 },
    { layout: 4, rate: 7 },
    { layout: 5, rate: 12, frameBytes: 500 },
    { layout: 2, rate: 15, frameBytes: 400 },
  ])("%o", async (options) => {
    const file = buildAt9({ ...options, superframes: 16 });
    const output = execFileSync("ffmpeg", ["-v", "error", "-i", "-", "-f", "s16le", "-"], { input: file });
    // Some versions of it take the LFE's coefficients for unsigned.
    const channels = LAYOUT_CHANNELS[options.layout];
    const withoutLfe = (pcm) => pcm.filter((_, n) => channels < 6 || n % channels !== 3);
    const [ours, theirs] = [await pcmOf(file), new Int16Array(new Uint8Array(output).buffer)].map(withoutLfe);
    expect(ours.length).toBe(theirs.length);
    expect(Math.max(...ours.subarray(0, 9999))).toBeGreaterThan(500);
    // Some versions of it also invert the whole signal.
    expect(Math.min(furthest(ours, theirs, 1), furthest(ours, theirs, -1))).toBeLessThanOrEqual(1);
  });
});

test.each([
  [
    "noise",
    { layout: 0, extensionModes: [0, 1], superframes: 12 },
    0,
    [0, -377, 1338, 309, 18, -1272, -735, 77, 532, -21, 495, 211, -77, 953, 77, 159, 939, 750],
  ],
  ["the LFE", { layout: 3 }, 3, [0, -2049, 3367, -846, -1, -103, -355, 164, 122, -1228, 1143, -125]],
  [
    "level and stepped floors",
    { layout: 2, isOdd: true, frames: 8 },
    1,
    [
      0, 159, 1246, -86, -2061, -245, -326, 22, -3, 2671, -918, -13, -327, -84, 349, 575, 100, -445, 559, -204, 343,
      -919, 209, -767,
    ],
  ],
])("%s: every 701st sample is LibAtrac9's", async (_, options, channel, expected) => {
  const channels = LAYOUT_CHANNELS[options.layout];
  const picked = (await pcmOf(buildAt9(options))).filter((_, n) => n % (701 * channels) === channel);
  expect([...picked]).toEqual(expected);
});

test("the delay is dropped, and the loop's points leave it out", async () => {
  const whole = await pcmOf(buildAt9());
  const file = buildAt9({ delay: 256, loop: { start: 1500, end: 7000 } });
  const expected = [...whole.subarray(256 * 2, 7256 * 2), ...whole.subarray(1756 * 2, 7256 * 2)];
  expect([...(await pcmOf(file, { play: { loops: 2, fadeSeconds: 0 } }))]).toEqual(expected);
});

test("a loop that ends a sample past the last ends at the last", async () => {
  const { descriptor } = await decode({ "a.wav": buildAt9({ layout: 0, delay: 256, loop: { start: 0, end: 7937 } }) });
  expect(descriptor).toMatchObject({ format: "AT9", samples: 7936, loop: { start: 0, end: 7936 }, channelMask: 4 });
});

test.each([[[]], [[0, 1]]])("seeking gives what reading does, with extension modes %o", async (extensionModes) => {
  const file = buildAt9({ extensionModes });
  const sought = await pcmOf(file, { play: { startSample: 5000 } });
  expect(sought).toEqual((await pcmOf(file)).subarray(10000));
});

test("a damaged frame is named by its offset, or becomes silence", async () => {
  const good = buildAt9();
  const bad = good.slice().fill(0x7f, DATA + 3 * 512, DATA + 3 * 512 + 4);
  await expect(pcmOf(bad)).rejects.toMatchObject({ code: "malformed", offset: DATA + 3 * 512 });
  const { pcm, warnings } = await decode({ "a.at9": bad }, { salvage: true });
  expect(warnings).toEqual([expect.stringContaining("the frame at 0x664")]);
  const expected = (await pcmOf(good)).fill(0, 3 * 2048, 4 * 2048);
  // The next frame lacks the half that would have overlapped it.
  expected.set(pcm.subarray(4 * 2048, 4 * 2048 + 512), 4 * 2048);
  expect(pcm).toEqual(expected);
});

test("a cut in the last superframe is silence, and an earlier one is refused", async () => {
  const file = buildAt9();
  const { pcm, warnings } = await decode({ "a.at9": file.subarray(0, -300) });
  expect(pcm).toEqual((await pcmOf(file)).fill(0, 7 * 2048));
  expect(warnings).toEqual([expect.stringContaining("padded")]);
  await expect(pcmOf(file.subarray(0, 2000))).rejects.toMatchObject({ code: "truncated" });
});

test.each([
  [0x40, 0x00, "is no ATRAC9 configuration"],
  [0x41, 0x7c, "unknown ATRAC9 channel layout 6"],
  [0x16, 0x01, "1 channel, but the ATRAC9 has 2"],
])("a bad header byte at %i is explained", async (at, byte, words) => {
  await expect(pcmOf(buildAt9({ superframes: 1 }).fill(byte, at, at + 1))).rejects.toThrow(words);
});
