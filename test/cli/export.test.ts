import { describe, expect, test } from "vitest";
import { outputNames } from "../../src/cli/batch/output-names.ts";
import { readWav } from "../support/audio.ts";
import { sandbox } from "../support/cli.ts";
import { brstmFile, dspAudio, dspFile, smallSdat, swarFile } from "../support/files.ts";

const audio = dspAudio(3, 1000);
const song = brstmFile(audio, { loopStart: 400, tracks: [[0, 1], [2]] });
const [left, right] = audio.channels.map((channel) => dspFile(channel, { loop: [100, 900] }));
const tree = {
  "in/a.brstm": song,
  "in/sub/b_L.dsp": left,
  "in/sub/b_R.dsp": right,
  "in/c.sdat": smallSdat().bytes,
  "in/readme.txt": "hello",
};
const inSdat = [
  "c.sdat/stream/BGM.wav",
  "c.sdat/stream/JINGLE.wav",
  "c.sdat/wavearc/WAVES/0000.wav",
  "c.sdat/wavearc/WAVES/0001.wav",
];

test("mirrors a folder, passing over what is not audio and the right half of a pair", () => {
  const box = sandbox(tree);
  const { status, stderr } = box.run(["export", "in", "-o", "out", "-i"]);
  expect([status, stderr]).toEqual([0, "Wrote 6 files to out; 1 part of another; 1 not audio.\n"]);
  expect(box.files("out")).toEqual(["a.wav", ...inSdat, "sub/b_L.wav"]);
  expect(readWav(box.read("out/a.wav")).pcm).toEqual(audio.pcm);
});

test("gives each of several inputs its own name", () => {
  const box = sandbox({ "x/a.brstm": song, "y/a.brstm": song, "y/c.sdat": smallSdat().bytes });
  box.run(["export", "x/a.brstm", "y/a.brstm", "y/c.sdat/stream", "-o", "out", "-i"]);
  expect(box.files("out")).toEqual(["a (2).wav", "a.brstm.wav", "stream/BGM.wav", "stream/JINGLE.wav"]);
});

test("goes on past a bad file, and says which and why", () => {
  const box = sandbox({ ...tree, "in/0cut.brstm": song.slice(0, 0x700) });
  const { status, stdout, stderr } = box.run(["export", "in", "-o", "out", "-i", "--json"]);
  const lines = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect([status, stderr]).toEqual([1, expect.stringMatching(/1 failed:\n {2}in\/0cut.brstm: truncated/)]);
  expect(lines).toContainEqual({
    status: "failed",
    path: "in/0cut.brstm",
    code: "truncated",
    error: expect.any(String),
  });
  expect(lines.at(-1)).toEqual({
    status: "summary",
    written: 6,
    exists: 0,
    notAudio: 1,
    filtered: 0,
    duplicate: 1,
    failed: 1,
  });
  expect(box.files("out")).toHaveLength(6);
});

test("--skip-existing leaves what is there and writes the rest", () => {
  const box = sandbox({ ...tree, "out/a.wav": "mine" });
  expect(box.run(["export", "in", "-o", "out", "-i", "--skip-existing"]).stderr).toContain(
    "Wrote 5 files to out; 1 already there",
  );
  expect(box.read("out/a.wav")).toHaveLength(4);
});

test.each([
  [["*.BRSTM"], ["a.wav"]],
  [
    ["stream/b*", "0001"],
    [inSdat[0], inSdat[3]],
  ],
  [["*.sdat", "!wavearc"], inSdat.slice(0, 2)],
])("--filter %j", (globs, expected) => {
  const box = sandbox(tree);
  box.run(["export", "in", "-o", "out", "-i", ...globs.flatMap((glob) => ["--filter", glob])]);
  expect(box.files("out")).toEqual(expected);
});

test("splits tracks, and intro from loop, into parts that add up to the whole", () => {
  const box = sandbox({ "a.brstm": song, "b.dsp": left });
  box.run(["export", "a.brstm", "b.dsp", "-o", "out", "--split-tracks", "--split-loop"]);
  const lengths = Object.fromEntries(box.files("out").map((name) => [name, readWav(box.read(`out/${name}`)).samples]));
  expect(lengths).toEqual({
    "a#track0-intro.wav": 400,
    "a#track0-loop.wav": 600,
    "a#track1-intro.wav": 400,
    "a#track1-loop.wav": 600,
    "b#intro.wav": 100,
    "b#loop.wav": 800,
    "b#outro.wav": 100,
  });
  const joined = ["intro", "loop"].flatMap((part) => [...readWav(box.read(`out/a#track1-${part}.wav`)).pcm]);
  expect(joined).toEqual([...audio.pcm.filter((_, n) => n % 3 === 2)]);
});

test("workers write the same files as one thread", () => {
  const box = sandbox(Object.fromEntries(Array.from({ length: 300 }, (_, n) => [`in/${n}.sdat`, smallSdat().bytes])));
  for (const jobs of ["1", "3"]) expect(box.run(["export", "in", "-o", jobs, "-j", jobs]).status).toBe(0);
  const contents = (folder) =>
    box.files(folder).map((name) => [name, Buffer.from(box.read(`${folder}/${name}`)).toString("hex")]);
  expect(contents("1")).toHaveLength(1200);
  expect(contents("3")).toEqual(contents("1"));
});

describe("inputs are safe", () => {
  test("an output folder inside the input is not read back", () => {
    const box = sandbox({ "a.brstm": song });
    for (let run = 0; run < 2; run++) expect(box.run(["export", ".", "-o", "out", "-i"]).status).toBe(0);
    expect(box.files()).toEqual(["a.brstm", "out/a.wav"]);
  });

  test("the input folder itself is refused as the output", () => {
    expect(sandbox(tree).run(["export", "in", "-o", "in/"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("is an input too"),
    });
  });

  test("an output that falls inside an input folder does not replace a file there", () => {
    const box = sandbox({ "in/in/z.brstm": song, "in/z.wav": "mine" });
    expect(box.run(["export", "in", "-o", ".", "-i"]).stderr).toContain("will not overwrite an input");
    expect(box.read("in/z.wav")).toHaveLength(4);
  });
});

test.each([
  [["in"], "no known audio in the 2 files examined: 2 .txt"],
  [["in/a.txt"], "txth guess"],
  [["b.brstm", "--filter", "x"], "no track matches"],
])("with nothing to write, %j fails and leaves no folder", (args, words) => {
  const box = sandbox({ "in/a.txt": "a", "in/b.txt": "b", "b.brstm": song });
  expect(box.run(["export", ...args, "-o", "out/deep"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(words),
  });
  expect(() => box.files("out")).toThrow("ENOENT");
});

test("output names never clash, whatever the letter case", () => {
  const names = [
    "a.dsp",
    "A.brstm",
    "a.dsp.wav",
    "b.bin",
    "b.bin.txth",
    "b.png",
    "c",
    "c.wav",
    "CON.dsp",
    "d#loop.dsp",
    "d_loop.dsp",
  ];
  const outputs = outputNames(names, "wav", true);
  const files = outputs.map(({ stem }) => `${stem}.wav`.toLowerCase());
  expect(new Set(files).size).toBe(names.length);
  expect([files[3], files[8]]).toEqual(["b.wav", "_con.wav"]);
  for (const [n, file] of files.entries())
    expect(outputs.filter(({ folder }, m) => m !== n && folder.toLowerCase() === file)).toEqual([]);
});

test("a container with nothing in it counts among the files examined", () => {
  const { status, stderr } = sandbox({ "in/a.swar": swarFile([]) }).run(["export", "in", "-o", "out"]);
  expect([status, stderr]).toEqual([1, expect.stringContaining("no known audio in the 1 file examined: 1 SWAR")]);
});
