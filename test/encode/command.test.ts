import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { replacementFor } from "../../src/cli/replacement.ts";
import { encode } from "../../src/encode/index.ts";
import { openFile } from "../../src/node/open-file.ts";
import { decode } from "../support/audio.ts";
import { isOnPath, ROOT, sandbox } from "../support/cli.ts";
import { music, signalToNoise, wavOf } from "./support.ts";

const song = music(8000, 2, { sampleRate: 8000 });
const wav = wavOf(song);
const opened = (box, name) => decode({ [name.split("/").at(-1)]: box.read(name) });

describe("encode", () => {
  it("takes the format from the extension, and the options from the flags", async () => {
    const box = sandbox({ "a.wav": wav });
    const flags =
      "--codec pcm8 --byte-order little --format-version 0.4 --block-size 64 --rate 16000 --channels 1 --mix 2";
    expect(box.run(["encode", "a.wav", "-o", "a.BFSTM", ...flags.split(" ")])).toMatchObject({
      status: 0,
      stdout: "",
      stderr: "",
    });
    const options = {
      codec: "pcm8",
      byteOrder: "little",
      version: "0.4",
      blockSize: 64,
      sampleRate: 16000,
      channels: [1],
      mix: 2,
    };
    expect(box.read("a.BFSTM")).toEqual(await encode(song, { format: "bfstm", ...options }));
  });

  it.each([
    ["100-4000", 100, 4000],
    ["0.25s-0:00.5", 2000, 4000],
    ["0.5-", 4000, 8000],
  ])("reads the loop %s", async (loop, start, end) => {
    const box = sandbox({ "a.wav": wav });
    box.run(["encode", "a.wav", "-o", "a.genh", "--loop", loop]);
    expect((await opened(box, "a.genh")).descriptor.loop).toEqual({ start, end });
  });

  it("writes a pair of DSP files that open as stereo, and joins inputs", async () => {
    const box = sandbox({ "a.wav": wav, "b.wav": wavOf(music(10, 1, { sampleRate: 8000 })) });
    box.run(["encode", "a.wav", "-o", "a.dsp", "--split-channels"]);
    const pair = await decode({ "a_L.dsp": box.read("a_L.dsp"), "a_R.dsp": box.read("a_R.dsp") });
    expect(signalToNoise(song.pcm, pair.pcm)).toBeGreaterThan(40);
    box.run(["encode", "a.wav", "b.wav", "-o", "c.brstm"]);
    expect((await opened(box, "c.brstm")).descriptor.channels).toBe(3);
  });

  it("converts a folder on threads, and goes on past a file that does not fit", async () => {
    const box = sandbox({
      "in/a.wav": wav,
      "in/deep/b.wav": wav,
      "in/c.wav": wavOf(music(9, 3)),
      "in/notes.txt": "words",
    });
    const { status, stderr } = box.run(["encode", "in", "-o", "out", "--format", "hps", "-j", "2"]);
    expect([status, box.files("out")]).toEqual([1, ["a.hps", "deep/b.hps"]]);
    expect(stderr).toMatch(/c\.wav: limit: HPS holds at most 2 channels, not 3/);
    expect(box.read("out/deep/b.hps")).toEqual(await encode(song, { format: "hps" }));
  });

  it.skipIf(!isOnPath("ffmpeg"))("reads FLAC through ffmpeg", async () => {
    const box = sandbox({ "a.wav": wav });
    execFileSync("ffmpeg", ["-v", "error", "-i", box.path("a.wav"), box.path("a.flac")]);
    box.run(["encode", "a.flac", "-o", "a.brstm", "--codec", "pcm16"]);
    expect((await opened(box, "a.brstm")).pcm).toEqual(song.pcm);
  });

  it.each([
    ["encode a.wav", 2, "give the output with -o"],
    ["encode a.wav -o a.mp3", 2, "cannot encode to .mp3"],
    ["encode a.wav -o b.dsp --format brstm", 2, "will not write BRSTM under the name of a DSP file"],
    ["encode . -o out", 2, "give --format"],
    ["encode . -o b.dsp", 1, "not one track"],
    ["encode a.wav -o b.dsp --loop soon", 2, "--loop takes START-END"],
    ["encode a.wav -o b.dsp --loop 1-2 --no-loop", 2, "contradict"],
    ["encode a.wav -o b.dsp --channels 2-1", 2, "--channels takes"],
    ["encode a.wav -o b.dsp --quality low", 2, "DSP has no choice of quality"],
    ["encode a.wav -o b.dsp --loop 0-2s", 1, "a.wav: the loop 0-16,000 is outside the audio, which has 8,000 samples"],
    ["encode a.wav -o a.wav --format dsp", 1, "will not overwrite an input"],
    ["a.wav -o b.brstm", 1, "romwave encode"],
  ])("refuses %s", (line, status, words) => {
    const box = sandbox({ "a.wav": wav });
    expect(box.run(line.split(" "))).toMatchObject({ status, stderr: expect.stringContaining(words) });
    expect(box.files()).toEqual(["a.wav"]);
  });
});

it("replace encodes a WAV into a ROM's stream", async () => {
  const box = sandbox({ "game.nds": readFileSync(join(ROOT, "samples/demo.nds")), "a.wav": wav });
  const entry = "data/sound/sound_data.sdat/stream/STRM_AMBIENCE";
  expect(box.run(["replace", `game.nds/${entry}`, "a.wav", "-o", "new.nds"]).status).toBe(0);
  const [old, now] = await Promise.all(
    ["game.nds", "new.nds"].map((name) => decode({ [name]: box.read(name) }, { path: `${name}/${entry}` })),
  );
  const { format, codec, channels, sampleRate } = old.descriptor;
  expect(now.descriptor).toMatchObject({ format, codec, channels, sampleRate, loop: { start: 0, end: sampleRate } });
});

describe("a replacement", () => {
  async function replacing(name, old, files, values = {}) {
    const box = sandbox({ [name]: old, ...files });
    const source = await replacementFor(await openFile(box.path(name)), box.path(Object.keys(files)[0]), values);
    return source.read(0, source.size);
  }
  const whole = { start: 0, end: 3000 };

  it.each([
    [{ format: "strm", codec: "pcm8", blockSize: 256 }, 1, whole],
    [{ format: "swav", codec: "ima" }, 1, undefined],
    [{ format: "bfstm", codec: "pcm16", byteOrder: "little", version: "0.6.1", blockSize: 1024 }, 4, whole],
    [{ format: "brstm", trackTable: "short", tracks: [{ channels: [0] }, { channels: [1] }] }, 2, undefined],
  ])("is encoded to match %j", async (options, channels, loop) => {
    const old = await encode(music(3000, channels, { loop }), options);
    const expected = await encode(song, { ...options, mix: channels, sampleRate: 32728, loop: loop && { start: 0 } });
    expect(Buffer.from(await replacing(`old.${options.format}`, old, { "a.wav": wav })).equals(expected)).toBe(true);
  });

  it("keeps its own loop only if the entry loops, and heeds the flags", async () => {
    const given = { "a.genh": await encode(music(3000, 1, { loop: { start: 800, end: 2400 } }), { format: "genh" }) };
    const loopOf = async (loop, values) => {
      const old = await encode(music(3000, 1, { loop }), { format: "swav" });
      return (await decode({ "a.swav": await replacing("old.swav", old, given, values) })).descriptor.loop;
    };
    expect(await loopOf(whole)).toEqual({ start: 800, end: 2400 });
    expect(await loopOf(undefined)).toBeUndefined();
    expect(await loopOf(undefined, { loop: "8-80" })).toEqual({ start: 8, end: 80 });
  });

  it("that is long, with no loop of its own, is cut to whole words and not repeated", async () => {
    const old = await encode(music(3000, 1, { loop: whole }), { format: "swav" });
    const bytes = await replacing("old.swav", old, { "a.wav": wavOf(music(9001)) });
    expect((await decode({ "a.swav": bytes })).descriptor.loop).toEqual({ start: 0, end: 9000 });
  });

  it("for an encrypted entry needs its key, and is encrypted with it", async () => {
    const old = await encode(music(3000, 2, { sampleRate: 8000 }), { format: "adx", key: "123456789" });
    await expect(replacing("old.adx", old, { "a.wav": wav })).rejects.toThrow(/--key/);
    const bytes = await replacing("old.adx", old, { "a.wav": wav }, { key: "123456789" });
    expect(bytes).toEqual(await encode(song, { format: "adx", key: "123456789" }));
  });

  it("for one file of a pair is that side alone", async () => {
    const side = await encode(music(3000), { format: "dsp" });
    const bytes = await replacing("old_R.dsp", side, { "a.wav": wav, "old_L.dsp": side });
    expect(bytes).toEqual(await encode(song, { format: "dsp", channels: [1], sampleRate: 32728 }));
  });

  it("goes in as it is when it has the entry's format, or the entry is not audio", async () => {
    const [old, other] = await Promise.all(
      ["ima", "pcm8"].map((codec) => encode(music(99), { format: "swav", codec })),
    );
    expect(await replacing("old.swav", old, { "a.swav": other })).toEqual(other);
    expect(await replacing("old.txt", "some words", { "a.swav": other })).toEqual(other);
  });

  it("that is not audio takes the place of audio only with --raw", async () => {
    const old = await encode(music(99), { format: "swav" });
    await expect(replacing("old.swav", old, { "a.txt": "words" })).rejects.toThrow(/not audio.*--raw/);
    expect(String(Buffer.from(await replacing("old.swav", old, { "a.txt": "words" }, { raw: true })))).toBe("words");
  });
});
