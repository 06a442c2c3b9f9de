import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fromRgb } from "../../src/assets/colours.ts";
import { ncgrToPng, nclrToPng, pngToNcgr, pngToNclr } from "../../src/assets/index.ts";
import { join, text } from "../rom/images.ts";
import { noise } from "../support/audio.ts";
import { patched, struct } from "../support/reference.ts";
import {
  COLOURS,
  chunk,
  indexedFile,
  look,
  ncgrFile,
  nclrFile,
  pngFile,
  rgb,
  rgbaFile,
  shade,
  times,
} from "./support.ts";

const palette = nclrFile(COLOURS);
const like = ncgrFile(noise(128), { columns: 2, rows: 2, position: true });
const { pixels, note } = look(ncgrToPng(like, { palette }));

describe("NCGR to PNG", () => {
  test.each([
    // Byte 37 is in the second tile at 4 bits, and in the first at 8.
    [4, false, { "10,1": 0xb, "11,1": 0xa }],
    [4, true, { "10,4": 0xb, "11,4": 0xa }],
    [8, false, { "5,4": 0xab }],
    [8, true, { "5,2": 0xab }],
  ])("places the pixels of %i bits, linear: %s", (bits, linear, expected) => {
    const png = look(
      ncgrToPng(ncgrFile(struct("LE", { 37: [1, 0xab] }, 32 * bits), { columns: 2, rows: 2, bits, linear })),
    );
    const set = png.pixels.flatMap((index, at) => (index ? [[`${at % 16},${at >> 4}`, index]] : []));
    expect([png.width, png.height, Object.fromEntries(set)]).toEqual([16, 16, expected]);
  });

  test("takes a row of the palette, with colour 0 transparent", () => {
    const two = nclrFile([...COLOURS, 0x001f, 0x03e0, 0xfc00, 0x0421], { size: 0 });
    const { PLTE, tRNS } = look(ncgrToPng(like, { palette: two, paletteRow: 1 })).chunks;
    expect([PLTE.toString("hex", 0, 15), PLTE.length, [...tRNS]]).toEqual(["ff000000ff000000ff080808000000", 48, [0]]);
    expect(() => ncgrToPng(like, { palette: two, paletteRow: 2 })).toThrow("the palette has 2 rows of 16 colours");
  });

  test("chooses a width for tiles that have none", () => {
    expect(look(ncgrToPng(ncgrFile(noise(112 * 32))))).toMatchObject({ width: 128, height: 56 });
  });

  test("refuses files that are cut short", () => {
    expect(() => ncgrToPng(like.subarray(0, 0x50))).toThrow("promises 128 bytes of pixels, but 32 are there");
    expect(() => nclrToPng(palette.subarray(0, 0x30))).toThrow("truncated");
  });
});

describe("PNG to NCGR", () => {
  test("gives the same bytes, whatever the shape, the header and the width shown", () => {
    const side = fc.constantFrom(1, 2, 3, 0xffff);
    const shape = fc.record({
      columns: side,
      rows: side,
      bits: fc.constantFrom(4, 8),
      linear: fc.boolean(),
      position: fc.boolean(),
    });
    const same = (options, size, width, colours) => {
      const file = join(ncgrFile(noise(size, size), options), text("end"));
      expect(pngToNcgr(ncgrToPng(file, { width, palette: colours }))).toEqual(file);
    };
    const palettes = fc.constantFrom(undefined, palette, nclrFile([5, 5, 0x8005]));
    fc.assert(fc.property(shape, fc.integer({ min: 1, max: 700 }), fc.constantFrom(undefined, 8, 40), palettes, same), {
      seed: 1,
    });
  });

  const backwards = pixels.map((index) => 15 - index);
  const wide = (index) => [...rgb(COLOURS[index]).map((value) => value * 257), index === 0 ? 0 : 0xffff];
  const key = chunk("tRNS", [0, 1, 0, 2, 0, 3]);
  describe.each([false, true])("after an editor, interlaced: %s", (interlaced) => {
    test.each([
      [
        "RGB",
        () =>
          pngFile(
            16,
            pixels.map((index) => rgb(COLOURS[index])),
            { type: 2, interlaced },
          ),
      ],
      [
        "RGB with a colour key",
        () =>
          pngFile(
            16,
            pixels.map((n) => (n ? rgb(COLOURS[n]) : [1, 2, 3])),
            { type: 2, interlaced, chunks: [key] },
          ),
      ],
      ["16 bits", () => pngFile(16, pixels.map(wide), { depth: 16, interlaced })],
      ["another order", () => indexedFile(16, backwards, COLOURS.toReversed(), { clear: 15, interlaced })],
      ["4 bits", () => indexedFile(16, backwards, COLOURS.toReversed(), { clear: 15, depth: 4, interlaced })],
    ])("%s", (_, make) => expect(pngToNcgr(make(), { like, palette })).toEqual(like));

    test.each([1, 2])("grey of %i bits", (depth) => {
      const most = 2 ** depth - 1;
      const samples = [...noise(64)].map((byte) => byte & most);
      const ncgr = pngToNcgr(
        pngFile(
          8,
          samples.map((sample) => [sample]),
          { type: 0, depth, interlaced },
        ),
        { like },
      );
      expect(look(ncgrToPng(ncgr)).pixels).toEqual(samples.map((sample) => (sample * 15) / most));
    });
  });

  test("needs nothing else while the note is there", () => {
    expect(pngToNcgr(indexedFile(16, backwards, COLOURS.toReversed(), { clear: 15, chunks: [note] }))).toEqual(like);
  });

  test("reads a note of version 1, and refuses a later one", () => {
    const digits = (bytes) => Buffer.from(bytes).toString("hex");
    const ncgr = { before: digits(like.subarray(0, 0x30)), size: 128, after: digits(like.subarray(0xb0)) };
    const noted = (version) => {
      const json = JSON.stringify({ version, ncgr, nclr: digits(palette), paletteRow: 0, width: 16 });
      return indexedFile(16, pixels, COLOURS, { chunks: [chunk("tEXt", text(`romwave\0${json}`))] });
    };
    expect([pngToNcgr(noted(1)), pngToNclr(noted(1))]).toEqual([like, palette]);
    expect(() => pngToNcgr(noted(2))).toThrow("version 2");
  });

  test("keeps the original's index where the palette has a colour twice", () => {
    const twice = COLOURS.map((_, index) => COLOURS[index & 7]);
    expect(pngToNcgr(rgbaFile(16, pixels, twice), { like, palette: nclrFile(twice) })).toEqual(like);
  });

  test("does not make a pixel transparent for having colour 0", () => {
    const colours = COLOURS.with(1, COLOURS[0]);
    expect(() => pngToNcgr(rgbaFile(16, pixels, colours), { like, palette })).toThrow("lacks 1 colour");
  });

  test("undoes each way of widening five bits", () => {
    for (const widen of [(n) => n << 3, (n) => Math.round((n * 255) / 31), (n) => Math.floor((n * 255) / 31)])
      expect(times(32, (n) => fromRgb([widen(n), 0, 0]))).toEqual(times(32, (n) => n));
    expect([fromRgb([23, 0, 0]), fromRgb([25, 0, 0])]).toEqual([3, 3]);
  });

  test.each([
    [24, 8, 96],
    [8, 32, 0],
  ])("puts the header right for %i by %i pixels", (width, height, warned) => {
    const warnings = [];
    const png = rgbaFile(
      width,
      times(width * height, () => 3),
    );
    const data = new Uint8Array((width * height) / 2).fill(0x33);
    const made = pngToNcgr(png, { like, palette, onWarning: (message) => warnings.push(message) });
    expect(made).toEqual(ncgrFile(data, { columns: width / 8, rows: height / 8, position: true }));
    expect(warnings).toEqual(warned ? [expect.stringContaining(`128 bytes of pixels and now has ${warned}`)] : []);
  });

  test("matches the palette beside the original before the one that it was made with", () => {
    const png = ncgrToPng(like, { palette });
    const other = ncgrFile(noise(128, 2), { columns: 2, rows: 2 });
    const nearbyPalette = nclrFile([0, ...COLOURS.slice(1).reverse()]);
    const made = pngToNcgr(png, { like: other, nearbyPalette });
    expect(look(ncgrToPng(made)).pixels).toEqual(pixels.map((index) => (16 - index) % 16));
    expect(pngToNcgr(png, { like, nearbyPalette })).toEqual(like);
  });

  test.each([
    [
      "12 by 8 pixels, but both must be multiples of 8",
      rgbaFile(
        12,
        times(96, () => 1),
      ),
    ],
    [
      "has 20 colours and transparency, but its palette holds 15",
      rgbaFile(
        8,
        times(64, (n) => n % 21),
        times(21, (n) => n),
      ),
    ],
    [
      "lacks 1 colour of the picture, starting with #ffffff at x 3, y 1",
      rgbaFile(
        8,
        times(64, (n) => (n === 11 ? 2 : 1)),
        COLOURS.with(2, 0x7fff),
      ),
    ],
    [
      "less data than pixels",
      pngFile(
        8,
        times(64, () => [0]),
        { rows: new Uint8Array(9), interlaced: true },
      ),
    ],
    [
      "more data than pixels",
      pngFile(
        8,
        times(64, () => [0]),
        { rows: new Uint8Array(1 << 20) },
      ),
    ],
    ["the limit is 16,777,216", patched(rgbaFile(8, pixels), "BE", { 16: [4, 0x10000, 0x10000] })],
    ["the PNG is damaged", patched(rgbaFile(8, pixels), "BE", { 29: [4, 0] })],
  ])("refuses: %s", (message, png) => expect(() => pngToNcgr(png, { like, palette })).toThrow(message));

  test("does not pass over a format that the original does not have", () => {
    expect(() => pngToNcgr(ncgrToPng(like), { bits: 8 })).toThrow("the original has 4 bits in tiles");
  });

  test("does not guess the indices of colours when no palette is known", () => {
    expect(() => pngToNcgr(rgbaFile(16, pixels), { like })).toThrow("no NCLR is known");
  });
});

describe("palettes", () => {
  const odd = nclrFile([...COLOURS, 0x8001, 0x7fff], { size: 0x1dc, slots: [3, 4] });

  test("are drawn as squares, and come back with their spare bits", () => {
    const png = look(nclrToPng(odd));
    expect([png.width, png.height, png.at(23, 7), png.at(8, 8), png.at(16, 8)]).toEqual([
      128,
      16,
      shade(COLOURS[2]),
      "ffffff",
      "clear",
    ]);
    expect(pngToNclr(nclrToPng(odd))).toEqual(odd);
  });

  test("take a repainted square, and refuse one that is half done", () => {
    const squares = times(1024, (at) => rgb(at % 128 < 8 ? 0x1234 : COLOURS[(at % 128) >> 3]));
    expect(pngToNclr(pngFile(128, squares, { type: 2 }), { like: palette })).toEqual(nclrFile(COLOURS.with(0, 0x1234)));
    const half = pngFile(128, squares.with(9, [0, 0, 0]), { type: 2, chunks: [look(nclrToPng(palette)).note] });
    expect(() => pngToNclr(half)).toThrow("the square of colour 1");
  });

  test("follow an indexed picture that was recoloured, in its row alone", () => {
    const [old, changed] = [nclrFile([...COLOURS, ...COLOURS]), COLOURS.with(5, 0x7fff)];
    const png = indexedFile(16, pixels, changed);
    const made = pngToNclr(png, { like: old, paletteRow: 1 });
    expect(made).toEqual(nclrFile([...COLOURS, ...changed]));
    expect(pngToNcgr(png, { like, palette: made, paletteRow: 1 })).toEqual(like);
  });

  test("put a new colour in the last slot that the picture does not use", () => {
    const png = rgbaFile(
      8,
      times(64, (n) => [0, 1, 2, 15][n % 4]),
      COLOURS.with(2, 0x7fff),
    );
    expect(pngToNclr(png, { like: palette })).toEqual(nclrFile(COLOURS.with(14, 0x7fff)));
  });

  test.each([3, 15, 16, 200, 256])("are made for a new picture of %i colours", (count) => {
    const colours = times(256, (n) => (n % count) * 101);
    const png = pngFile(16, colours.map(rgb), { type: 2 });
    const shown = look(ncgrToPng(pngToNcgr(png), { palette: pngToNclr(png) }));
    expect(shown.chunks.PLTE.length).toBe(count < 16 ? 48 : 768);
    expect(shown.pixels.map((index) => shown.chunks.PLTE.toString("hex", 3 * index, 3 * index + 3))).toEqual(
      colours.map(shade),
    );
  });
});
