import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { readWav } from "../support/audio.ts";
import { CLI, sandbox } from "../support/cli.ts";
import { brstmFile, dspAudio, shortLoop } from "../support/files.ts";

const song = brstmFile(dspAudio(2, 1000));
const isPartial = (name) => name.endsWith(".romwave-part");

describe.skipIf(process.platform === "win32")("faults", () => {
  const loops = Object.fromEntries(Array.from({ length: 6 }, (_, n) => [`in/${n}.genh`, shortLoop()]));
  // Resampling makes each file slow to make without making it large.
  const slowly = ["export", "in", "-o", "out", "-j", "2", "--rate", "1000", "-l", "100000", "-f", "0"];
  const untilWriting = (box, count) =>
    vi.waitUntil(() => existsSync(box.path("out")) && box.files("out").filter(isPartial).length >= count, {
      timeout: 60_000,
      interval: 5,
    });

  test.each(["SIGINT", "SIGTERM"])("%s leaves no partial file of any thread", async (signal) => {
    const box = sandbox(loops);
    const { child, ended } = box.start(slowly);
    await untilWriting(box, 2);
    child.kill(signal);
    expect((await ended).signal).toBe(signal);
    expect(box.files("out")).toEqual([]);
  });

  test("a kill leaves nothing under a final name, and a rerun tidies up and completes the job", async () => {
    const box = sandbox(loops);
    const { child, ended } = box.start(slowly);
    await untilWriting(box, 1);
    child.kill("SIGKILL");
    await ended;
    expect(box.files("out").every(isPartial)).toBe(true);
    expect(box.run(["export", "in", "-o", "out", "-i", "--skip-existing"]).status).toBe(0);
    expect(box.files("out").map((name) => readWav(box.read(`out/${name}`)).samples)).toEqual(Array(6).fill(1000));
  });

  test("a write that fails halfway leaves the old file as it was", () => {
    const box = sandbox({ "a.genh": shortLoop(), "a.wav": "old" });
    const limited = ['ulimit -f 64; exec "$@"', "sh", process.execPath, CLI, "a.genh", "-o", "a.wav"];
    const { status, stderr } = spawnSync("sh", ["-c", ...limited], { cwd: box.folder, encoding: "utf8" });
    expect([status, stderr]).toEqual([1, "a.wav: cannot write: the file is too large for this disk\n"]);
    expect([box.files(), box.read("a.wav").length]).toEqual([["a.genh", "a.wav"], 3]);
  });

  test.skipIf(!existsSync("/dev/full"))("a full disk is named", () => {
    expect(sandbox({ "a.brstm": song }).run(["a.brstm", "-o", "/dev/full"])).toMatchObject({
      status: 1,
      stderr: "/dev/full: cannot write: the disk is full\n",
    });
  });

  test("an output folder that cannot be made is one line", () => {
    const { status, stderr } = sandbox({ "a.brstm": song, file: "" }).run(["export", "a.brstm", "-o", "file/out"]);
    expect([status, stderr]).toEqual([1, "file/out: cannot write: part of the path is not a folder\n"]);
  });

  test("cycles of links, broken links and a FIFO are passed over; other links are followed", () => {
    const box = sandbox({ "in/a/song.brstm": song, "other/more.brstm": song });
    mkdirSync(box.path("in/b"));
    const links = {
      "in/a/up": "..",
      "in/a/b": "../b",
      "in/b/a": "../a",
      "in/self": "self",
      "in/gone": "nowhere",
      "in/other": "../other",
    };
    for (const [path, target] of Object.entries(links)) symlinkSync(target, box.path(path));
    execFileSync("mkfifo", [box.path("in/pipe.brstm")]);
    expect(box.run(["export", "in", "-o", "out"]).status).toBe(0);
    expect(box.files("out")).toEqual(["a/song.wav", "b/a/song.wav", "other/more.wav"]);
  });
});
