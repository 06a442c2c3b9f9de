import { linkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { noise, readWav } from "../support/audio.ts";
import { sandbox } from "../support/cli.ts";
import { brstmFile, dspAudio, smallSdat } from "../support/files.ts";

const audio = dspAudio(4, 1000);
const song = brstmFile(audio, { loopStart: 400 });
const sdat = smallSdat();

describe("decoding", () => {
  test("writes FILE.wav with two loops and a fade, and describes it", () => {
    const box = sandbox({ "a.brstm": song });
    const { status, stdout } = box.run(["a.brstm"]);
    expect(status).toBe(0);
    expect(stdout).toContain(
      "decoding a.brstm\nsample rate: 32000 Hz\nchannels: 4\nloop start: 400 samples (0:00.013 seconds)",
    );
    expect(readWav(box.read("a.brstm.wav")).samples).toBe(1600 + 320_000);
  });

  test.each([
    ["-i", 1000],
    ["-l3 -f0", 2200],
    ["-l 0 -f 0", 1000],
    ["--loops=1.5 --fade 0.01 -d 0.001", 1300 + 32 + 320],
    ["-EF -l 3", 3000],
    ["-i -k -2", 600],
    ["-f 0 -k -3", 600],
    ["--length 0.01", 320],
    ["-i --rate 16000", 500],
  ])("%s gives %i samples", (flags, samples) => {
    expect(readWav(sandbox({ "a.brstm": song }).run([...flags.split(" "), "-p", "a.brstm"]).bytes).samples).toBe(
      samples,
    );
  });

  test("-2 takes two channels from the one given, as vgmstream-cli does", () => {
    const { bytes } = sandbox({ "a.brstm": song }).run(["-ip2", "1", "a.brstm"]);
    expect(readWav(bytes).pcm).toEqual(audio.pcm.filter((_, n) => n % 4 === 1 || n % 4 === 2));
  });

  test("-L plays once and records the loop; -W widens the samples", () => {
    const { samples, chunks } = readWav(sandbox({ "a.brstm": song }).run(["-Lp", "-W", "2", "a.brstm"]).bytes);
    expect([
      samples,
      chunks.smpl.readUInt32LE(44),
      chunks.smpl.readUInt32LE(48),
      chunks["fmt "].readUInt16LE(14),
    ]).toEqual([1000, 400, 999, 24]);
  });

  test("-m and -O write nothing, and -I has vgmstream-cli's fields", () => {
    const box = sandbox({ "a.brstm": song });
    expect(box.run(["-O", "a.brstm"]).status).toBe(0);
    expect(JSON.parse(box.run(["-mIi", "a.brstm"]).stdout)).toMatchObject({
      sampleRate: 32000,
      mixingInfo: { inputChannels: 4, outputChannels: 4 },
      loopingInfo: { start: 400, end: 1000 },
      numberOfSamples: 1000,
      encoding: "Nintendo DSP 4-bit ADPCM",
      layout: "interleave",
      metadataSource: "Nintendo RSTM header",
      streamInfo: { index: 0, name: null, total: 0 },
      playSamples: 1000,
    });
    expect(box.files()).toEqual(["a.brstm"]);
  });

  test("-V lists the extensions", () => {
    expect(JSON.parse(sandbox().run(["-V"]).stdout).extensions.vgm).toContain("brstm");
  });

  test("names that look like numbers, options or quoted text are kept as they are", () => {
    const box = sandbox({ "007": song, "-x": song });
    expect(box.run(["-i", "007", "-o", "'1e3'"]).status).toBe(0);
    expect(box.run(["-i", "--", "-x"]).status).toBe(0);
    expect(box.files()).toEqual(["'1e3'", "-x", "-x.wav", "007"]);
  });

  test("- reads standard input", () => {
    expect(readWav(sandbox().run(["-ip", "-"], { input: song }).bytes).pcm).toEqual(audio.pcm);
  });

  test("-c goes on until the pipe closes, and then ends quietly", async () => {
    const { child, ended } = sandbox({ "a.brstm": song }).start(["-pc", "a.brstm"]);
    let total = 0;
    for await (const chunk of child.stdout) {
      total += chunk.length;
      if (total > 20e6) break;
    }
    expect(total).toBeGreaterThan(20e6);
    expect(await ended).toEqual({ status: 0, signal: null, stderr: "" });
  });
});

describe("containers", () => {
  test("the first track is written, with a word about the others", () => {
    const box = sandbox({ "a.sdat": sdat.bytes });
    expect(box.run(["a.sdat"]).stderr).toContain("has 4 tracks");
    expect(readWav(box.read("a.sdat.wav")).pcm).toEqual(sdat.waves[0].pcm);
  });

  test.each([
    ["-s 3 a.sdat", ["a.sdat#3.wav"]],
    ["-s 3 -S 0 -o ?02s_?n.wav a.sdat", ["03_BGM.wav", "04_JINGLE.wav"]],
    ["a.sdat/stream/BGM", ["a.sdat#stream#BGM.wav"]],
  ])("%s writes %j", (args, names) => {
    const box = sandbox({ "a.sdat": sdat.bytes });
    expect(box.run(args.split(" ")).status).toBe(0);
    expect(box.files().filter((name) => name !== "a.sdat")).toEqual(names);
    expect(readWav(box.read(names[0])).pcm).toEqual(sdat.streams[0].pcm);
  });
});

describe("refusals", () => {
  test.each([
    ["--lops 2 a.brstm", 2, 'did you mean "--loops"?'],
    ["-l two a.brstm", 2, "-l takes a number"],
    ["a.brstm -o", 2, "-o needs a value"],
    ["-c a.brstm", 2, "needs -p"],
    ["-f -1 a.brstm", 2, "--fade cannot be -1"],
    ["--rate 0 a.brstm", 2, "--rate takes 1000 to 768000, not 0"],
    ["-i", 2, "give a file"],
    ["gone.brstm", 1, "gone.brstm: no such file"],
    ["exprot a.brstm -m", 2, 'did you mean "export"?'],
    ["mystery.dat", 1, "txth guess"],
    ["-s 2 a.brstm", 1, "there is no track 2: it has 1 track"],
    ["a.brstm/x", 1, "no folder or container"],
    ["a.brstm -o b.brstm", 1, "romwave encode"],
    [". -o x.wav", 1, "romwave export"],
  ])("%s exits with %i", (args, expected, words) => {
    const box = sandbox({ "a.brstm": song, "mystery.dat": noise(999) });
    const { status, stderr } = box.run(args.split(" "));
    expect([status, stderr]).toEqual([expected, expect.stringContaining(words)]);
    expect(box.files()).toEqual(["a.brstm", "mystery.dat"]);
  });

  test("an input is not overwritten, under another name or before it is read", () => {
    const box = sandbox({ a: song, b: song });
    linkSync(box.path("a"), box.path("link"));
    expect(box.run(["a", "-o", "link"]).stderr).toContain("will not overwrite an input");
    expect(box.run(["a", "b", "-o", "b"]).status).toBe(1);
    expect([box.read("link"), box.read("b")]).toEqual([song, song]);
  });

  test("two inputs never share an output, and one bad file does not stop the rest", () => {
    const box = sandbox({ "a.brstm": song, "b.brstm": brstmFile(dspAudio(1, 50)) });
    const { status, stderr } = box.run(["-i", "gone", "a.brstm", "b.brstm", "-o", "x.wav"]);
    expect([status, stderr]).toEqual([1, expect.stringContaining("?f")]);
    expect(readWav(box.read("x.wav")).pcm).toEqual(audio.pcm);
  });
});

test("help names every command, and each has its own", () => {
  const box = sandbox();
  const commands = [...box.run(["--help"]).stdout.matchAll(/^ {2}romwave (\w+) {2,}[A-Z]/gm)].map((match) => match[1]);
  expect(commands).toHaveLength(11);
  for (const command of commands) expect(box.run([command, "-h"]).stdout).toContain(`romwave ${command} `);
});
