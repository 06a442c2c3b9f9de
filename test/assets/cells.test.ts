import { describe, expect, test } from "vitest";
import { ncerToPngs, nscrToPng, readAsset, writeAsset } from "../../src/assets/index.ts";
import { join, text } from "../rom/images.ts";
import { COLOURS, longs, look, ncerFile, ncgrFile, nclrFile, nitroFile, shade, times, words } from "./support.ts";

/** Tile n is filled with colour n % 15 + 1, but for its top left pixel, which is transparent. */
const TILES = join(...times(64, (n) => times(32, (at) => ((n % 15) + 1) * (at === 0 ? 0x10 : 0x11))));
const tiles = ncgrFile(TILES);
const palette = nclrFile([...COLOURS, ...COLOURS.toReversed()]);
const ofTile = (n) => shade(COLOURS[(n % 15) + 1]);

function draw(objects, options, ncgr = tiles, nclr = palette) {
  const [{ x, y, png }] = ncerToPngs(ncerFile([objects], options), ncgr, { palette: nclr });
  return { x, y, ...look(png) };
}

describe("a cell", () => {
  test.each([
    [0, [2, 3, 4, 5]],
    [2, [8, 9, 10, 11]],
    [4, [2, 3, 34, 35]],
  ])("finds its tiles by mapping %i", (mapping, numbers) => {
    const { at } = draw([[0, 0x4000, 2]], { mapping });
    expect([at(1, 1), at(9, 1), at(1, 9), at(9, 9)]).toEqual(numbers.map(ofTile));
  });

  test("counts 32 bytes to a tile number at 8 bits, and reads linear objects in rows", () => {
    const data = Uint8Array.from(times(256, (at) => (at === 64 + 17 ? 3 : 0)));
    const lit = (linear) =>
      draw([[0x6000, 0, 2]], {}, ncgrFile(data, { bits: 8, linear })).pixels.indexOf(shade(COLOURS[3]));
    expect([lit(false), lit(true)]).toEqual([2 * 16 + 1, 16 + 1]);
  });

  test("has signed places, flips and palette rows", () => {
    const cell = draw([
      [0x40f8, 0x31f0, 0],
      [0, 0, 0x1000],
    ]);
    expect(cell).toMatchObject({ x: -16, y: -8, width: 24, height: 16 });
    expect([cell.at(0, 0), cell.at(8, 0), cell.at(15, 7), cell.at(17, 9)]).toEqual([
      ofTile(1),
      ofTile(0),
      "clear",
      shade(COLOURS[14]),
    ]);
  });

  test("has the first object in front, unless priority says otherwise", () => {
    expect(
      draw([
        [0, 0, 1],
        [0, 0, 2],
      ]).at(1, 1),
    ).toBe(ofTile(1));
    expect(
      draw([
        [0, 0, 0x401],
        [0, 0, 2],
      ]).at(1, 1),
    ).toBe(ofTile(2));
  });

  test("centres a double-size object, and leaves out a hidden one", () => {
    const cell = draw([
      [0x300, 0x3000, 0],
      [0x200, 100, 0],
    ]);
    expect([cell.x, cell.y, cell.width, cell.at(0, 0)]).toEqual([4, 4, 8, "clear"]);
  });

  test("starts at its transfer, and finds its row in a sparse palette", () => {
    const sparse = nclrFile([...COLOURS.toReversed(), ...COLOURS], { slots: [1, 7] });
    expect(draw([[0, 0, 0x7001]], { transfers: [[96, 64]] }, tiles, sparse).at(1, 1)).toBe(ofTile(4));
  });

  test("keeps its number when empty ones are passed over", () => {
    const file = ncerFile([[], [[0, 0, 0]], [[0, 0, 1]]]);
    expect([...ncerToPngs(file, tiles)].map(({ cell }) => cell)).toEqual([1, 2]);
    expect(() => [...ncerToPngs(file, tiles, { cell: 3 })]).toThrow("the file has 3 cells");
  });
});

describe("NCER as data", () => {
  const bank = join(
    words(1, 1),
    longs(0x18, 1, 0x30, 0, 0x40),
    words(1, 0x805, 0, 0, 7, 15, -8, -16),
    words(0xa5f0, 0x57f8, 0x3805, 0),
    longs(0x80, 8, 0x20, 0x80),
    text("TACU\x0c\0\0\0\x01\0\0\0"),
  );
  const file = nitroFile("RECN", ["KBEC", bank], ["LBAL", text("\0\0\0\0a\0")]);

  test("has every field, and is written again without help", () => {
    const object = {
      x: -8,
      y: -16,
      size: "8x32",
      tile: 5,
      palette: 3,
      priority: 2,
      flipX: true,
      flipY: false,
      flags: 0xe5,
    };
    const bounds = { right: 7, bottom: 15, left: -8, top: -16 };
    const stored = {
      format: "NCER",
      version: 1,
      fileVersion: 0x100,
      mapping: "1d-64",
      cells: [{ attributes: 0x805, bounds, transfer: { offset: 0x20, size: 0x80 }, objects: [object] }],
      extended: "544143550c00000001000000",
      sections: [{ tag: "LABL", data: "000000006100" }],
    };
    expect(readAsset(file)).toEqual(stored);
    expect(writeAsset(stored)).toEqual(file);
  });

  test("refuses a bad object, and a cell that the extended attributes do not cover", () => {
    const ncer = readAsset(file);
    expect(() => writeAsset({ ...ncer, cells: [ncer.cells[0], ncer.cells[0]] })).toThrow("extended is for 1 cell");
    ncer.cells[0].objects[0].size = "8x64";
    expect(() => writeAsset(ncer)).toThrow("cells[0].objects[0].size must be one of");
  });
});

describe("a tile map", () => {
  const map = (width, height, kind, entries) => {
    const file = nitroFile("RCSN", ["NRCS", join(words(width, height, 0, kind), longs(entries.length), entries)]);
    return look(nscrToPng(file, tiles, { palette }));
  };

  test("flips tiles and gives each its row", () => {
    const { at } = map(24, 8, 0, words(0x401, 0x802, 0x1003));
    expect([at(0, 0), at(7, 0), at(8, 7), at(17, 1)]).toEqual([ofTile(1), "clear", "clear", shade(COLOURS[11])]);
  });

  test("is in blocks of 32 tiles, unless it is affine", () => {
    const numbers = times(68, (n) => n % 64);
    expect(map(272, 16, 0, words(...numbers)).at(1, 9)).toBe(ofTile(32));
    expect(map(272, 16, 0, words(...numbers)).at(257, 9)).toBe(ofTile(2));
    expect(map(272, 16, 1, Uint8Array.from(numbers)).at(1, 9)).toBe(ofTile(34));
  });
});
