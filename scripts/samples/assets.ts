import { fromRgb } from "../../src/assets/colours.ts";
import { pngToNcgr, pngToNclr, writeAsset } from "../../src/assets/index.ts";
import { indexedPng } from "../../src/assets/png.ts";

const [WIDTH, HEIGHT] = [64, 32];
const COLOURS = [
  [255, 0, 255],
  [16, 24, 56],
  [40, 56, 104],
  [232, 236, 248],
  [255, 200, 64],
  [255, 128, 64],
  [224, 64, 96],
].map(fromRgb);

/** A dying wave on the screen of a rounded frame. */
function logo(): Uint8Array {
  const pixel = (x: number, y: number): number => {
    const [across, down] = [x - (WIDTH - 1) / 2, y - (HEIGHT - 1) / 2];
    const corner = Math.hypot(Math.max(0, Math.abs(across) - 25), Math.max(0, Math.abs(down) - 9));
    if (corner > 5) return corner > 7 ? 0 : 3;
    const swing = Math.sin((x - 5) / 2.6) * 13 * Math.exp(-x / 45);
    if (x > 4 && x < 59 && Math.abs(down + swing / 2) <= Math.abs(swing) / 2 + 0.5)
      return 4 + Math.floor(Math.abs(down) / 4);
    return x % 8 === 0 || y % 8 === 0 ? 2 : 1;
  };
  const indices = new Uint8Array(WIDTH * HEIGHT).map((_, at) => pixel(at % WIDTH, Math.floor(at / WIDTH)));
  return indexedPng(WIDTH, indices, COLOURS);
}

export const logoTiles = (): Uint8Array => pngToNcgr(logo());
export const logoPalette = (): Uint8Array => pngToNclr(logo());

/** The logo, and the logo beside its mirror image. */
export function logoCells(): Uint8Array {
  const object = {
    x: -32,
    y: -16,
    size: "64x32",
    tile: 0,
    palette: 0,
    priority: 0,
    flipX: false,
    flipY: false,
    flags: 0,
  };
  const cells = [
    [object],
    [
      { ...object, x: -64, flipX: true },
      { ...object, x: 0 },
    ],
  ];
  return writeAsset({
    format: "NCER",
    version: 1,
    fileVersion: 0x100,
    mapping: "1d-32",
    cells: cells.map((objects) => ({ attributes: 0, objects })),
    sections: [],
  });
}

export function menuMessages(): Uint8Array {
  const texts = [
    "Press START",
    "Now playing:\n{ff:000002}Waltz{ff:000000}",
    "Arrêter la musique ?",
    "おんがくを とめる",
  ];
  return writeAsset({
    format: "BMG",
    version: 1,
    encoding: "utf-16",
    byteOrder: "little",
    reversedTags: false,
    reserved: "00".repeat(15),
    sections: [{ tag: "INF1", header: "00000000" }, { tag: "DAT1" }],
    messages: texts.map((text) => ({ text })),
  });
}
