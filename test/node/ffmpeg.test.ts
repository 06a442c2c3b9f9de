import { chmodSync, existsSync, readFileSync } from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { bytesSource } from "../../src/core/byte-source.ts";
import { rawCodec } from "../../src/core/raw-audio.ts";
import { NODE_CODECS } from "../../src/node/codecs.ts";
import { ffmpegInput } from "../../src/node/ffmpeg-input.ts";
import { openFile, saveTrack } from "../../src/node/index.ts";
import { collect, decode, noise } from "../support/audio.ts";
import { sandbox } from "../support/cli.ts";
import { ffmpeg, ffmpegPcm, greatestDifference, HAS_FFMPEG, sweep } from "../support/ffmpeg.ts";
import { chunk, formatChunk, riff, samplerChunk, words } from "../support/riff.ts";

const TONE = Array.from({ length: 8000 }, (_, n) => Math.round(9000 * Math.sin(n / 7)));
const LOOPED = riff([formatChunk(1, 1, 16), chunk("data", words(...TONE)), samplerChunk(1000, 6999)]);
const ONCE = { loops: 1, outro: true };

function underTxth(bytes, settings, options = {}) {
  const txth = `channels=2 sample_rate=44100 ${settings}`.replaceAll(" ", "\n");
  return decode({ "a.raw": bytes, "a.raw.txth": txth }, { codecs: NODE_CODECS, ...options });
}

const trackAt = async (path) => (await openFile(path, { formats: [ffmpegInput] })).track();

/** Makes a folder all of PATH, with this script, if any, as its ffmpeg. */
function standIn(script = undefined) {
  const box = sandbox({
    "a.wav": LOOPED,
    "old.flac": "old",
    ...(script && { ffmpeg: `#!${process.execPath}\n${script}` }),
  });
  if (script) chmodSync(box.path("ffmpeg"), 0o755);
  vi.stubEnv("PATH", box.folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  return box;
}

test("without ffmpeg, the message says to install it", async () => {
  const box = standIn();
  await expect(underTxth(noise(999), "codec=AC3 num_samples=99")).rejects.toThrow(
    /needed to decode AC3.*install ffmpeg/,
  );
  await expect(saveTrack(await trackAt(box.path("a.wav")), box.path("a.ogg"))).rejects.toThrow(/install ffmpeg/);
  expect(box.files()).toEqual(["a.wav", "old.flac"]);
});

describe.skipIf(process.platform === "win32")("with a stand-in for ffmpeg", () => {
  test("a failure is reported, and leaves the old file", async () => {
    const box = standIn(`require("fs").writeFileSync(process.argv.at(-1).slice(5), "half");
      console.error("[flac @ 0x1] No \\x1b[2Jspace"); process.exit(1);`);
    const saving = saveTrack(await trackAt(box.path("a.wav")), box.path("old.flac"));
    await expect(saving).rejects.toThrow("old.flac: ffmpeg could not write FLAC: No ?[2Jspace");
    expect([box.files(), readFileSync(box.path("old.flac"), "utf8")]).toEqual([["a.wav", "ffmpeg", "old.flac"], "old"]);
  });

  test("cancelling the stream ends the process", async () => {
    const box = standIn(`require("fs").writeFileSync(__dirname + "/pid", String(process.pid));
      setInterval(() => process.stdout.write(Buffer.alloc(4001, 1)), 1);`);
    const { track } = await underTxth(noise(999), "codec=AC3 num_samples=9999999", { play: { lengthSeconds: 0 } });
    const reader = track.stream().getReader();
    expect(new Set((await reader.read()).value)).toEqual(new Set([0x101]));
    await reader.cancel();
    expect(() => process.kill(Number(readFileSync(box.path("pid"))), 0)).toThrow("ESRCH");
  });
});

/** A packet of XMA with `count` silent stereo frames. */
function xmaPacket(count) {
  // Its length; one subframe; no gain or trim; then no fill, no transform and neither channel's coefficients.
  const body = "1000000000000001000";
  const frames = Array.from({ length: count }, (_, n) => {
    const rest = `${body}${n < count - 1 ? "01" : "00"}`;
    return (rest.length + 15).toString(2).padStart(15, "0") + rest;
  });
  const bits = `${count.toString(2).padStart(6, "0")}${"0".repeat(15)}001${"0".repeat(8)}${frames.join("")}`;
  return Uint8Array.from(bits.padEnd(0x4000, "1").match(/.{8}/g), (byte) => Number.parseInt(byte, 2));
}

test("XMA's length is that of its frames", async () => {
  const bytes = Buffer.concat([xmaPacket(20), xmaPacket(7)]);
  const { descriptor } = await underTxth(bytes, "codec=XMA2 num_samples=data_size", { play: { lengthSeconds: 0 } });
  expect(descriptor.samples).toBe(27 * 512);
});

test("XMA's loop is found from the bits at which its frames start", async () => {
  const data = bytesSource(Buffer.concat([xmaPacket(20), xmaPacket(7)]));
  const loop = await rawCodec("XMA1").findLoop(data, { start: 32 + 2 * 36, end: 0x4000 + 32 + 36 }, 0x31);
  expect(loop).toEqual({ start: 2 * 512 + 128, end: 21 * 512 + 3 * 128 });
});

describe.skipIf(!HAS_FFMPEG)("decoding", () => {
  test.each([
    ["AC3", "ac3", "num_samples=data_size"],
    ["AAC", "adts", "num_samples=data_size"],
    ["FFMPEG", "flac", "num_samples=data_size"],
  ])("%s after a header", async (codec, format, length) => {
    const bytes = ffmpeg([...sweep(), "-f", format, "-"]);
    const { pcm } = await underTxth(Buffer.concat([noise(99), bytes]), `codec=${codec} start_offset=99 ${length}`);
    expect(pcm).toEqual(ffmpegPcm(bytes));
  });

  test("a delay is skipped, and a loop repeats the same samples", async () => {
    const bytes = ffmpeg([...sweep(), "-f", "ac3", "-"]);
    const settings = "codec=AC3 skip_samples=256 num_samples=9000 loop_start_sample=1000 loop_end_sample=3000";
    const { pcm } = await underTxth(bytes, settings, { play: { loops: 2, fadeSeconds: 0 } });
    const whole = ffmpegPcm(bytes).subarray(512);
    expect([...pcm]).toEqual([...whole.subarray(0, 6000), ...whole.subarray(2000, 6000)]);
  });

  test("ATRAC3 is ffmpeg's, the other way up", async () => {
    // One band with no gain control or tones, and 3-bit coefficients in its first subband.
    const unit = [0xa0, 0x00, 0x0d, 0x0c, 0xd6, 0x5a, 0x96, 0xc0];
    const frames = Uint8Array.from({ length: 0x180 * 6 }, (_, at) => unit[at % 0xc0] ?? 0);
    const format = formatChunk(0x270, 2, 0, { align: 0x180, extra: words(14, 1, 0x1000, 0, 0, 0, 1, 0) });
    const expected = ffmpegPcm(riff([format, chunk("data", Buffer.from(frames))]));
    const { pcm } = await underTxth(frames, "codec=ATRAC3 interleave=0x180 num_samples=data_size");
    expect([pcm.length, pcm.some((sample) => sample !== 0)]).toEqual([6 * 1024 * 2, true]);
    expect(
      greatestDifference(
        pcm,
        Array.from(expected, (sample) => -sample),
      ),
    ).toBeLessThanOrEqual(1);
  });

  test("ATRAC3plus frames are accepted", async () => {
    // A stereo unit with nothing coded, and the mark of the frame's end.
    const frames = Uint8Array.from({ length: 0x178 * 6 }, (_, at) => [0x20, 0, 0, 0x18][at % 0x178] ?? 0);
    const { pcm, warnings } = await underTxth(frames, "codec=ATRAC3PLUS interleave=0x178 num_samples=data_size");
    expect([pcm.length, warnings]).toEqual([6 * 2048 * 2, []]);
  });

  test.each(["XMA1", "XMA2"])("%s frames are accepted", async (codec) => {
    const { warnings } = await underTxth(
      Buffer.concat(Array(3).fill(xmaPacket(20))),
      `codec=${codec} num_samples=data_size`,
    );
    expect(warnings).toEqual([]);
  });

  test.each(["ATRAC3", "ATRAC3PLUS", "AC3", "FFMPEG"])("noise as %s is refused", async (codec) => {
    const decoding = underTxth(noise(0x1800).fill(0xff, 0, 4), `codec=${codec} interleave=0x180 num_samples=999`);
    await expect(decoding).rejects.toThrow("ffmpeg could not decode");
  });

  test("a playlist cannot make ffmpeg open another file", async () => {
    const box = sandbox();
    ffmpeg([...sweep(), box.path("other.aac")]);
    const list = `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nfile:${box.path("other.aac")}\n#EXT-X-ENDLIST\n`;
    await expect(underTxth(Buffer.from(list), "codec=FFMPEG num_samples=99")).rejects.toThrow("ffmpeg could not");
  });

  test("an MP4 opens with its index at the end", async () => {
    const path = sandbox().path("a.m4a");
    ffmpeg(["-f", "lavfi", "-i", "anoisesrc=d=3:seed=1", "-c:a", "alac", path]);
    const pcm = await collect((await trackAt(path)).stream());
    expect([pcm.length, greatestDifference(pcm, ffmpegPcm(path))]).toEqual([144_000, 0]);
  });

  test.each([
    [["loop_start=100", "LoopEnd=900"], { start: 100, end: 900 }],
    [["LOOPSTART=100"], { start: 100, end: 22050 }],
    [["LOOPSTART=0:01"], undefined],
  ])("the tags %j", async (tags, loop) => {
    const path = sandbox().path("a.flac");
    ffmpeg([...sweep(), ...tags.flatMap((tag) => ["-metadata", tag]), path]);
    expect((await trackAt(path)).descriptor.loop).toEqual(loop);
  });
});

describe.skipIf(!HAS_FFMPEG)("writing", () => {
  test.each([
    ["flac", 1, 0],
    ["ogg", 1, 1500],
    ["mp3", 1, 1500],
    ["opus", 6, 2500],
  ])("%s has the audio, the title and the loop", async (extension, factor, tolerance) => {
    const title = "-曲 a=b;$(c)";
    const box = sandbox({ [`${title}.wav`]: LOOPED });
    const path = box.path(`new/-x.${extension}`);
    await saveTrack(await trackAt(box.path(`${title}.wav`)), path, ONCE);
    const pcm = ffmpegPcm(path).filter((_, at) => at % factor === 0);
    expect(pcm.length).toBe(8000);
    expect(greatestDifference(pcm.subarray(100, 7900), TONE.slice(100))).toBeLessThanOrEqual(tolerance);
    expect((await trackAt(path)).descriptor).toMatchObject({
      name: title,
      sampleRate: 8000 * factor,
      samples: 8000 * factor,
      loop: { start: 1000 * factor, end: 7000 * factor },
    });
  });

  test("more channels than MP3 holds are refused", async () => {
    const box = sandbox({ "a.wav": riff([formatChunk(1, 4, 16), chunk("data", words(...TONE))]) });
    await expect(saveTrack(await trackAt(box.path("a.wav")), box.path("a.mp3"))).rejects.toThrow("at most 2 channels");
    expect(existsSync(box.path("a.mp3"))).toBe(false);
  });

  test("a fault in the input is reported as that, and leaves no file", async () => {
    const box = sandbox({
      "a.raw": noise(999),
      "a.raw.txth": "codec=MPEG\nchannels=1\nsample_rate=8000\nnum_samples=99",
    });
    await expect(saveTrack(await trackAt(box.path("a.raw")), box.path("a.flac"))).rejects.toThrow("no MPEG frames");
    expect(box.files()).toEqual(["a.raw", "a.raw.txth"]);
  });
});
