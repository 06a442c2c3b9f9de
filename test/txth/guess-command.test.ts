import { expect, test } from "vitest";
import { noise, readWav } from "../support/audio.ts";
import { sandbox } from "../support/cli.ts";
import { ENCODERS, music } from "./guess-support.ts";

const PCM = music(12_000);
const FILES = { "a.bin": ENCODERS.PCM16BE(PCM), "noise.bin": noise(20_000) };

test("what it prints is a TXTH, which says that the rate is a default", () => {
  const box = sandbox(FILES);
  const { status, stdout } = box.run(["txth", "guess", "a.bin"]);
  expect(status).toBe(0);
  expect(stdout).toContain("44100 Hz is only a default");
  expect(box.files()).toEqual(["a.bin", "noise.bin"]);
  box.write("a.bin.txth", stdout);
  expect(box.run(["-o", "a.wav", "a.bin"]).status).toBe(0);
  expect(readWav(box.read("a.wav")).pcm).toEqual(PCM);
});

test("--write saves the best of --json, and never overwrites", () => {
  const box = sandbox(FILES);
  const [best] = JSON.parse(box.run(["txth", "guess", "--json", "--write", "a.bin"]).stdout);
  expect(best).toMatchObject({ codec: "PCM16BE", channels: 1, interleave: 0, startOffset: 0 });
  expect(Buffer.from(box.read("a.bin.txth")).toString()).toBe(best.txth);
  box.write("a.bin.txth", "mine");
  const again = box.run(["txth", "guess", "--write", "a.bin"]);
  expect(again).toMatchObject({ status: 1, stderr: expect.stringContaining("a.bin.txth: already exists") });
  expect(Buffer.from(box.read("a.bin.txth")).toString()).toBe("mine");
});

test("noise fails, with an empty array and no file", () => {
  const box = sandbox(FILES);
  const { status, stdout, stderr } = box.run(["txth", "guess", "--json", "--write", "noise.bin"]);
  expect([status, JSON.parse(stdout)]).toEqual([1, []]);
  expect(stderr).toContain("noise.bin: unrecognised: does not look like audio");
  expect(box.files()).toEqual(["a.bin", "noise.bin"]);
});

test("a missing file or a folder does not stop the others", () => {
  const { status, stdout, stderr } = sandbox(FILES).run(["txth", "guess", "gone.bin", ".", "a.bin"]);
  expect(status).toBe(1);
  expect(stderr).toMatch(/gone\.bin.*\n.*this is a folder/);
  expect(stdout).toContain("codec = PCM16BE");
});
