import { expect, test } from "vitest";
import { gbaToPng, pngToGba } from "../../src/assets/index.ts";
import { GbaRom } from "../../src/rom-api.ts";
import { gbaFile, lzLiterals, saved } from "../rom/images.ts";
import { noise } from "../support/audio.ts";
import { COLOURS, hex, look, pngFile, rgb, rgbaFile, times, words } from "./support.ts";

/** Two tiles: one of colours 1 and 2 in turn, and one of colour 3. */
const PACKED = hex("10 400000  36 21 21 f001 9001 33 f000 a000");
const PIXELS = times(128, (at) => (at % 16 < 8 ? 1 + (at % 2) : 3));
const FILE = gbaFile({
  256: [4, 0x08000200, 0x40, 0x08000300, 0x40, 0x08000400, 0, 0x08000500, 0],
  512: PACKED,
  768: Uint8Array.from(times(64, (at) => (at < 32 ? 0x21 : 0x33))),
  1024: lzLiterals(words(...COLOURS)),
  1280: words(...COLOURS),
});
const [packed, plain] = [
  { sprite: { pointer: 0x100 }, palette: { pointer: 0x110 }, width: 16 },
  { sprite: { offset: 0x300 }, palette: { offset: 0x500 }, width: 16, height: 8 },
];
const NOISY = [...noise(128)].map((byte) => byte & 15);

test.each([packed, plain])("reads %j, and leaves it alone if it is not changed", async (options) => {
  const rom = await GbaRom.open(FILE);
  const png = gbaToPng(rom, options);
  expect([look(png).pixels, [...look(png).chunks.PLTE]]).toEqual([PIXELS, COLOURS.flatMap(rgb)]);
  expect(pngToGba(rom, png, options)).toEqual([]);
  expect(await saved(rom)).toEqual(FILE);
});

test("moves a table's sprite and palette to free space, and frees the old ones", async () => {
  const rom = await GbaRom.open(FILE);
  const [sprite, palette] = pngToGba(
    rom,
    rgbaFile(
      16,
      times(128, () => 4),
      COLOURS.with(4, 0x7fff),
    ),
    packed,
  );
  expect([sprite.offset, sprite.pointers, palette.pointers]).toEqual([0x804, [0x100], [0x110]]);
  expect([rom.pointerAt(0x100), rom.pointerAt(0x110)]).toEqual([sprite.offset, palette.offset]);
  expect(rom.readLz77(sprite.offset).data).toEqual(new Uint8Array(64).fill(0xff));
  expect(rom.readLz77(palette.offset).data).toEqual(words(...COLOURS.with(15, 0x7fff)));
  expect([...rom.read(0x200, PACKED.length + 1)]).toEqual([...PACKED.map(() => 0xff), 0]);
});

test("leaves the old sprite to another entry that shares it", async () => {
  const rom = await GbaRom.open(FILE);
  rom.setPointer(0x108, 0x200);
  pngToGba(rom, rgbaFile(16, NOISY), packed);
  expect(look(gbaToPng(rom, packed)).pixels).toEqual(NOISY);
  expect(look(gbaToPng(rom, { ...packed, sprite: { pointer: 0x108 } })).pixels).toEqual(PIXELS);
});

test("writes at an offset in place if it fits, and otherwise follows the pointers there", async () => {
  const rom = await GbaRom.open(FILE);
  expect(pngToGba(rom, rgbaFile(16, PIXELS.with(1, 9)), plain)).toEqual([
    { what: "sprite", offset: 0x300, size: 64, pointers: [] },
  ]);
  expect(rom.read(0x300, 2)).toEqual(hex("9121"));
  const [moved] = pngToGba(rom, rgbaFile(16, NOISY), { ...packed, sprite: { offset: 0x200 }, freeSpace: 0x900 });
  expect([moved.offset, moved.pointers, look(gbaToPng(rom, packed)).pixels]).toEqual([0x900, [0x100], NOISY]);
});

test("changes nothing if a sprite neither fits nor has a pointer", async () => {
  const rom = await GbaRom.open(FILE);
  rom.setPointer(0x100, 0x300);
  const before = await saved(rom);
  const png = rgbaFile(16, NOISY, COLOURS.with(4, 0x7fff));
  expect(() => pngToGba(rom, png, { ...plain, sprite: { offset: 0x200 } })).toThrow("no pointer to 0x200");
  expect(await saved(rom)).toEqual(before);
});

test("converts a palette alone", async () => {
  const rom = await GbaRom.open(FILE);
  expect(look(gbaToPng(rom, { palette: plain.palette }))).toMatchObject({ width: 128, height: 8 });
  pngToGba(
    rom,
    pngFile(
      128,
      times(1024, (at) => rgb((at % 128) >> 3)),
      { type: 2 },
    ),
    { palette: plain.palette },
  );
  expect(rom.read(0x500, 32)).toEqual(words(...times(16, (n) => n)));
});

test("says what it cannot know", async () => {
  const rom = await GbaRom.open(FILE);
  expect(() => gbaToPng(rom, { sprite: plain.sprite })).toThrow("is not compressed, so its size is not known");
  expect(() => gbaToPng(rom, { ...packed, height: 16 })).toThrow("holds 64 bytes, but 16 by 16 pixels take 128");
  expect(look(gbaToPng(rom, { ...packed, height: 16, uncompressed: true })).pixels.slice(0, 4)).toEqual([0, 1, 0, 4]);
  expect(() => pngToGba(rom, rgbaFile(16, NOISY), { sprite: packed.sprite })).toThrow("give the palette's place too");
});
