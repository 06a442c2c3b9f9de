import { expect, test } from "vitest";
import { open } from "../../src/index.ts";
import { replaceEntry, toBytes } from "../../src/rom-api.ts";
import { noise, openAmong } from "../support/audio.ts";
import { brstmFile, dspAudio, smallSdat, swarFile, wave } from "../support/files.ts";
import { patched, struct } from "../support/reference.ts";
import { chime, dsRomFile, gbaFile, join, narcFile, pathsBelow, text } from "./images.ts";

async function tracksOf(item) {
  const paths = [];
  for await (const track of item.tracks()) paths.push(track.path);
  return paths;
}

test("finds each file once, at any offset, and not its insides again", async () => {
  const pack = struct("LE", {
    1: smallSdat().bytes,
    4098: swarFile([wave(0, noise(32))]),
    8195: narcFile({ "a.swav": chime() }),
    12288: brstmFile(dspAudio(1, 100)),
  });
  expect(await tracksOf((await openAmong({ p: pack })).item)).toEqual([
    ...["wavearc/WAVES/0000", "wavearc/WAVES/0001", "stream/BGM", "stream/JINGLE"].map((path) => `p/@0x1/${path}`),
    ...["p/@0x1002/0000", "p/@0x2003/a.swav", "p/@0x3000"],
  ]);
});

test("goes on after a magic that is there by chance, or a header that is damaged", async () => {
  const { bytes } = smallSdat();
  const pack = struct("LE", {
    16: "SDAT",
    64: bytes.subarray(0, 0x40),
    256: patched(chime(), "LE", { 24: [1, 9] }),
    512: bytes,
  });
  const { item, warnings } = await openAmong({ "pack.bin": pack });
  expect([await pathsBelow(item), warnings]).toEqual([["@0x200"], []]);
});

test.each([-5, -4, -3, -2, -1, 0, 1])("finds a file %i bytes from where a read ends", async (shift) => {
  const offset = 0x100000 + shift;
  const { item } = await openAmong({ p: struct("LE", { [offset]: join(chime(), chime()) }) });
  expect(await pathsBelow(item)).toEqual([offset, offset + chime().length].map((at) => `@0x${at.toString(16)}`));
});

test.each([1, 2, 3, 4])("finds a magic of two bytes at offset %i", async (offset) => {
  const kind = {
    name: "TWO",
    description: "test",
    extensions: [],
    detect: ({ head }) => head.has(0, "\xf1\xf2"),
    signature: { magic: "\xf1\xf2", size: () => 16 },
    open: async () => ({ list: () => [] }),
  };
  expect(await pathsBelow(await open(struct("LE", { [offset]: "\xf1\xf2" }, 64), { containers: [kind] }))).toEqual([
    `@0x${offset}`,
  ]);
});

test("looks inside the packs of a DS ROM, and all through a GBA ROM", async () => {
  const rom = dsRomFile({ "pack.dat": join(noise(0x80), chime()) });
  expect(await tracksOf((await openAmong({ "a.nds": rom })).item)).toEqual(["a.nds/data/pack.dat/@0x80"]);
  expect(await tracksOf((await openAmong({ "a.gba": gbaFile({ 1024: chime() }) })).item)).toEqual(["a.gba/@0x400"]);
});

test("noise stays unknown, and endless false headers stop the search", async () => {
  expect((await (await openAmong({ p: noise(1 << 20) })).item.info()).type).toBe("other");
  const bad = patched(chime(), "LE", { 24: [1, 9] });
  const { item, warnings } = await openAmong({ p: join(text("pack"), chime(), ...Array(1100).fill(bad)) });
  expect([await pathsBelow(item), warnings]).toEqual([["@0x4"], [expect.stringMatching(/search stopped/)]]);
});

test("a file that was found can be replaced by one that fits", async () => {
  const { item } = await openAmong({ p: join(noise(16), chime(40), noise(16)) }, "p/@0x10");
  expect(await toBytes(await replaceEntry(item, chime(32)))).toEqual(
    join(noise(16), chime(32), new Uint8Array(8), noise(16)),
  );
  await expect(replaceEntry(item, chime(44))).rejects.toThrow(/80 bytes, but there is room for 76/);
});
