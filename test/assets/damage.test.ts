// The project's damage tests only open a file. These convert it.
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  gbaToPng,
  ncerToPngs,
  ncgrToPng,
  nclrToPng,
  nscrToPng,
  pngToNcgr,
  pngToNclr,
  readAsset,
  writeAsset,
} from "../../src/assets/index.ts";
import { formatJson, parseJson } from "../../src/assets/json-text.ts";
import { RomwaveError } from "../../src/core/error.ts";
import { GbaRom } from "../../src/rom-api.ts";
import { damage, damaged, withExtremeFields } from "../damage/mutations.ts";
import { gbaFile, lzLiterals } from "../rom/images.ts";
import specimens from "../specimens/assets.ts";
import { noise } from "../support/audio.ts";
import { COLOURS, indexedFile, times } from "./support.ts";

const files = Object.assign({}, ...specimens());
const [tiles, palette] = [files["a.ncgr"], files["a.nclr"]];
const throughJson = (bytes) => expect(writeAsset(JSON.parse(formatJson(readAsset(bytes))))).toEqual(bytes);
const fromJson = (json) => writeAsset(parseJson(Buffer.from(json)));
const fromPng = (png) => [pngToNcgr(png), pngToNclr(png)];
const sprite = { sprite: { pointer: 0xc0 }, palette: { pointer: 0xc0 } };

test.each([
  ["NCGR", tiles, (bytes) => expect(pngToNcgr(ncgrToPng(bytes, { palette }))).toEqual(bytes)],
  ["NCLR", palette, (bytes) => expect(pngToNclr(nclrToPng(bytes))).toEqual(bytes)],
  ["NCER", files["a.ncer"], (bytes) => [[...ncerToPngs(bytes, tiles, { palette })], throughJson(bytes)]],
  ["NSCR", files["a.nscr"], (bytes) => nscrToPng(bytes, tiles)],
  ["BMG", files["a.bmg"], throughJson],
  ["NKM", files["a.nkm"], throughJson],
  ["PNG", ncgrToPng(tiles, { palette }), fromPng],
  [
    "interlaced PNG",
    indexedFile(
      8,
      times(64, (n) => n % 16),
      COLOURS,
      { depth: 4, interlaced: true },
    ),
    fromPng,
  ],
  [
    "GBA",
    gbaFile({ 192: [4, 0x080000c4], 196: lzLiterals(noise(32)) }, { size: 0x100 }),
    async (bytes) => gbaToPng(await GbaRom.open(bytes), sprite),
  ],
  ...["a.ncer", "a.bmg", "a.nkm"].map((name) => [`JSON of ${name}`, formatJson(readAsset(files[name])), fromJson]),
])("a damaged %s converts, or gives our own error", async (_, contents, convert) => {
  await convert(contents);
  const attempt = async ({ file }) => {
    try {
      await convert(file);
    } catch (error) {
      if (!(error instanceof RomwaveError)) throw error;
    }
  };
  for (const [, specimen] of withExtremeFields({ file: contents }, 0x60)) await attempt(specimen);
  const survives = (changes) => attempt(damaged({ file: contents }, changes));
  await fc.assert(fc.asyncProperty(damage, survives), { seed: 10, numRuns: 100 });
});
