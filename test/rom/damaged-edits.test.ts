import fc from "fast-check";
import { expect, test } from "vitest";
import { RomwaveError } from "../../src/core/error.ts";
import { replaceEntry, toBytes } from "../../src/rom-api.ts";
import { damage, damaged } from "../damage/mutations.ts";
import specimens from "../specimens/rom.ts";
import { openAmong } from "../support/audio.ts";
import { smallSdat } from "../support/files.ts";
import { bytesAt, chime } from "./images.ts";

const [rom, narc, , lz, , szs] = specimens();

test.each([
  [rom, "data/a.swav"],
  [rom, "arm9.bin"],
  [narc, "a.swav"],
  [lz, "a.swav"],
  [szs, "a.swav"],
  [{ "a.sdat": smallSdat().bytes }, "wavearc/WAVES/0000"],
])("an edit of a damaged container is refused, or holds the new entry: %#", async (files, path) => {
  const wave = chime(600);
  const holds = async (changes) => {
    const { item } = await openAmong(damaged(files, changes));
    const edit = async () => toBytes(await replaceEntry(await item.open(path), wave));
    const result = await edit().catch((error) => error);
    if (result instanceof Error) return void expect(result).toBeInstanceOf(RomwaveError);
    const stored = await bytesAt((await openAmong({ [item.name]: result })).item, path);
    expect(Buffer.compare(stored.subarray(0, wave.length), wave)).toBe(0);
  };
  await fc.assert(fc.asyncProperty(damage, holds), { seed: 8, numRuns: 40 });
});
