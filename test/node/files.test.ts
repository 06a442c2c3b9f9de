import { existsSync, readdirSync, readlinkSync, truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { openFile, saveTrack } from "../../src/node/index.ts";
import { collect } from "../support/audio.ts";
import { sandbox } from "../support/cli.ts";
import { genhFile, smallSdat } from "../support/files.ts";

const long = genhFile({ codec: 5, channels: 1, samples: 4e6, data: new Uint8Array(4e6) });
const canSeeFiles = existsSync("/proc/self/fd");

function openUnder(folder) {
  const links = readdirSync("/proc/self/fd").map((name) => `/proc/self/fd/${name}`);
  return links.filter((link) => existsSync(link) && readlinkSync(link).startsWith(folder)).length;
}

test.runIf(canSeeFiles)("cancelling a stream closes its file, and the track can be played again", async () => {
  const box = sandbox({ "a.genh": long });
  const track = await (await openFile(box.path("a.genh"))).track();
  const reader = track.stream().getReader();
  await reader.read();
  expect(openUnder(box.folder)).toBe(1);
  await reader.cancel();
  expect(openUnder(box.folder)).toBe(0);
  expect((await collect(track.stream())).length).toBe(4e6);
  expect(openUnder(box.folder)).toBe(0);
});

test.runIf(canSeeFiles)("walking a folder, or closing a path inside a container, leaves no file open", async () => {
  const box = sandbox(Object.fromEntries(Array.from({ length: 100 }, (_, n) => [`${n}.sdat`, smallSdat().bytes])));
  let count = 0;
  for await (const _ of (await openFile(box.folder)).tracks()) count++;
  await (await openFile(box.path("1.sdat/stream"))).close();
  expect([count, openUnder(box.folder)]).toEqual([400, 0]);
});

test("a file that shrinks while it is read is an error, and leaves no output", async () => {
  const box = sandbox({ "a.genh": long });
  const track = await (await openFile(box.path("a.genh"))).track();
  truncateSync(box.path("a.genh"), 2e6);
  await expect(saveTrack(track, box.path("a.wav"))).rejects.toMatchObject({
    code: "truncated",
    detail: expect.stringContaining("shrank"),
  });
  expect(box.files()).toEqual(["a.genh"]);
});

test("a file past 4 GiB is read by position", async () => {
  const box = sandbox({ big: "" });
  truncateSync(box.path("big"), 2 ** 32 + 10);
  const source = await (await openFile(box.path("big"))).bytes();
  expect([source.size, (await source.read(2 ** 32 + 6, 4)).length]).toEqual([2 ** 32 + 10, 4]);
  source.release();
});
