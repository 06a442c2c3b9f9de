import { expect, test } from "vitest";
import { sandbox } from "../support/cli.ts";
import { brstmFile, dspAudio, smallSdat } from "../support/files.ts";

const files = {
  "a.brstm": brstmFile(dspAudio(2, 16000), { loopStart: 8000 }),
  "in/b.sdat": smallSdat().bytes,
  "in/bad.brstm": "RSTM\xfe",
  "in/notes": "x",
};

test("info describes a stream", () => {
  const box = sandbox(files);
  expect(box.run(["info", "a.brstm"]).stdout).toMatch(
    /rate +32,000 Hz\n.*channels +2\n.*length +0:00.500.*\n.*loop +0:00.250 \(8,000\) to/,
  );
  expect(JSON.parse(box.run(["info", "--json", "a.brstm"]).stdout)).toMatchObject({
    path: "a.brstm",
    type: "audio",
    format: "BRSTM",
    samples: 16000,
    loop: { start: 8000, end: 16000 },
    codec: "dsp",
    layout: { kind: "interleaved", interleave: 0x100 },
  });
});

test("info describes a container, and says why a file does not open", () => {
  const { status, stdout, stderr } = sandbox(files).run(["info", "--json", "in/bad.brstm", "in/b.sdat"]);
  expect(JSON.parse(stdout)).toMatchObject({
    type: "container",
    format: "SDAT",
    trackCount: 4,
    details: { players: [{ name: "PLAYER" }] },
  });
  expect([status, stderr]).toEqual([1, expect.stringContaining("in/bad.brstm: ")]);
});

test("the paths and numbers that list prints are those that the other commands take", () => {
  const box = sandbox(files);
  const rows = JSON.parse(box.run(["list", "--json", "in/b.sdat"]).stdout).filter(({ type }) => type === "audio");
  expect(rows.map(({ track }) => track)).toEqual([1, 2, 3, 4]);
  const { track, path } = rows[3];
  expect(path).toBe("in/b.sdat/stream/JINGLE");
  expect(JSON.parse(box.run(["info", "--json", "-s", String(track), "in/b.sdat"]).stdout).path).toBe(path);
  expect(JSON.parse(box.run(["info", "--json", path]).stdout).samples).toBe(80);
});

test("list shows damaged and other files in a folder", () => {
  const lines = sandbox(files).run(["list", "--shallow", "in"]).stdout.trimEnd().split("\n");
  expect(lines).toEqual([
    expect.stringMatching(/SDAT .* in\/b.sdat$/),
    expect.stringMatching(/BRSTM .* in\/bad.brstm {2}\[malformed/),
    expect.stringMatching(/- .* in\/notes$/),
  ]);
});
