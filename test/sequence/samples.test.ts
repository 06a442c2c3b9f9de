import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { SAMPLES } from "../../scripts/samples/samples.ts";
import { decode } from "../support/audio.ts";
import { ROOT, sandbox } from "../support/cli.ts";

const SDAT = "demo.nds/data/sound/sound_data.sdat";
const FILES = Object.fromEntries(Object.keys(SAMPLES).map((name) => [name, readFileSync(join(ROOT, "samples", name))]));
const MADE = Object.fromEntries(
  await Promise.all(Object.entries(SAMPLES).map(async ([name, make]) => [name, await make()])),
);

test("samples/ has the files that `npm run samples` makes, and is small", () => {
  expect(readdirSync(join(ROOT, "samples")).sort()).toEqual(Object.keys(SAMPLES).sort());
  expect(Object.values(FILES).reduce((total, bytes) => total + bytes.length, 0)).toBeLessThan(500_000);
});

test.each([
  [`${SDAT}/seq/SEQ_TITLE`, true],
  [`${SDAT}/seqarc/SE/SE_COIN`, false],
  [`${SDAT}/stream/STRM_AMBIENCE`, true],
  ["demo.nds/data/voice.narc.lz/chime.swav", false],
  ["waltz.brstm", true],
  ["chime.dsp", false],
])("%s plays with no warning, and neither faint nor clipped", async (path, isLooped) => {
  const { pcm, descriptor, warnings } = await decode(FILES, { path, play: { loops: 1.1, fadeSeconds: 0 } });
  const peak = pcm.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
  expect([warnings, descriptor.loop !== undefined, peak > 8000, peak < 32000]).toEqual([[], isLooped, true, true]);
  // An encoder may improve, so the bytes need not be the same.
  const { samples, loop } = (await decode(MADE, { path, play: { lengthSeconds: 0 } })).descriptor;
  expect([samples, loop]).toEqual([descriptor.samples, descriptor.loop]);
});

test("an export to MIDI takes the sequences, and counts the other tracks", () => {
  const box = sandbox(FILES);
  const { stderr } = box.run(["export", "demo.nds", "waltz.brstm", "--format", "mid", "-o", "out"]);
  expect(stderr).toMatch(/; \d+ left out/);
  expect(box.files("out")).toContain(`${SDAT}/seq/SEQ_TITLE.mid`);
  expect(box.files("out").filter((path) => !path.includes("/seq"))).toEqual([]);
  expect(box.run(["export", "waltz.brstm", "--format", "mid", "-o", "none"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("no track can be written in this format"),
  });
});
