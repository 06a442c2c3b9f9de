import { counted, RomwaveError } from "../core/error.ts";
import { checkLimit } from "../core/limits.ts";
import { CLEAR, greys, type Picture } from "./colours.ts";
import { MAPPINGS, type Ncer, type NcerCell, type NcerObject, readNcer } from "./ncer.ts";
import { type Ncgr, readNcgr } from "./ncgr.ts";
import { readNclr } from "./nclr.ts";
import { colourPng } from "./png.ts";
import { firstSection, openAs } from "./sections.ts";
import { pixelNumber, storedPixel } from "./tiles.ts";

const AFFINE = 1;
/** In an object that is not affine, this bit hides it. */
const DOUBLE_SIZE = 2;

/** A cell as an RGBA PNG that just holds its objects. `x` and `y` are its top left corner, from the cell's origin. */
export interface CellPicture {
  readonly cell: number;
  readonly x: number;
  readonly y: number;
  readonly png: Uint8Array;
}

type ColourOf = (slot: number, index: number) => number;

/** A slot that the file does not have shows its first row: games load a short palette into any slot. */
function coloursOf(palette: Uint8Array | undefined, bits: 4 | 8): ColourOf {
  const { colours, slots } = palette ? readNclr(palette) : { colours: greys(1 << bits), slots: undefined };
  return (slot, index) => (colours[((slots?.indexOf(slot) ?? slot) << bits) + index] ?? colours[index] ?? 0) & 0x7fff;
}

/** Draws each cell of an NCER that shows anything, or only the one asked for, with the tiles of an NCGR. */
export function* ncerToPngs(
  bytes: Uint8Array,
  tiles: Uint8Array,
  options: { readonly palette?: Uint8Array | undefined; readonly cell?: number | undefined } = {},
): Generator<CellPicture> {
  const ncer = readNcer(openAs(bytes, "NCER").file);
  const ncgr = readNcgr(tiles);
  const colourOf = coloursOf(options.palette, ncgr.bits);
  if (options.cell !== undefined && !ncer.cells[options.cell]) {
    const detail = `there is no cell ${options.cell}: the file has ${counted(ncer.cells.length, "cell")}, counted from 0`;
    throw new RomwaveError("option", detail);
  }
  let total = 0;
  for (const [number, cell] of ncer.cells.entries()) {
    const drawn = (options.cell ?? number) === number && drawCell(cell, ncer.mapping, ncgr, colourOf);
    if (!drawn) continue;
    total = checkLimit("decompressedBytes", total + drawn.colours.length, "pixels in all the cells");
    yield { cell: number, x: drawn.x, y: drawn.y, png: colourPng(drawn) };
  }
}

function place(object: NcerObject): NcerObject & { width: number; height: number } {
  const [width, height] = object.size.split("x").map(Number);
  if ((object.flags & AFFINE) === 0) return { ...object, width, height };
  // The matrix is the game's to set. Unturned, a double-size object lies in the middle of its box.
  const inset = object.flags & DOUBLE_SIZE ? 0.5 : 0;
  return {
    ...object,
    width,
    height,
    x: object.x + inset * width,
    y: object.y + inset * height,
    flipX: false,
    flipY: false,
  };
}

function drawCell(
  cell: NcerCell,
  mapping: Ncer["mapping"],
  { data, bits, linear, width: sheetWidth = 1024 / bits }: Ncgr,
  colourOf: ColourOf,
): (Picture & { x: number; y: number }) | undefined {
  const objects = cell.objects.filter(({ flags }) => (flags & (AFFINE | DOUBLE_SIZE)) !== DOUBLE_SIZE).map(place);
  if (objects.length === 0) return undefined;
  checkLimit(
    "pixels",
    objects.reduce((sum, object) => sum + object.width * object.height, 0),
    "pixels in one cell",
  );
  const least = (value: (object: (typeof objects)[0]) => number): number =>
    objects.reduce((low, object) => Math.min(low, value(object)), Infinity);
  const [left, top] = [least(({ x }) => x), least(({ y }) => y)];
  const width = -least((object) => -object.x - object.width) - left;
  const height = -least((object) => -object.y - object.height) - top;
  const colours = new Uint16Array(width * height).fill(CLEAR);
  const tiles = data.subarray(cell.transfer?.offset ?? 0);
  // The lowest priority is in front, and among equals the first.
  for (const object of objects.sort((a, b) => a.priority - b.priority).reverse()) {
    // Tile numbers count 32 bytes, times the mapping's step. A sheet has 32 of them to a row.
    const numberOf = (x: number, y: number): number =>
      mapping === "2d"
        ? pixelNumber(((object.tile & 31) * 32) / bits + x, (object.tile >> 5) * 8 + y, sheetWidth, linear)
        : ((object.tile << MAPPINGS.indexOf(mapping)) * 256) / bits + pixelNumber(x, y, object.width, linear);
    for (let y = 0; y < object.height; y++) {
      for (let x = 0; x < object.width; x++) {
        const number = numberOf(object.flipX ? object.width - 1 - x : x, object.flipY ? object.height - 1 - y : y);
        const index = storedPixel(tiles, number, bits);
        if (index !== 0) colours[(object.y - top + y) * width + object.x - left + x] = colourOf(object.palette, index);
      }
    }
  }
  return { x: left, y: top, width, height, colours };
}

/** Draws the background that an NSCR lays out from the tiles of an NCGR, each in its own row of the palette. */
export function nscrToPng(
  bytes: Uint8Array,
  tiles: Uint8Array,
  options: { readonly palette?: Uint8Array | undefined } = {},
): Uint8Array {
  const screen = firstSection(openAs(bytes, "NSCR").file, "SCRN");
  const [width, height, kind] = [screen.u16(0x00), screen.u16(0x02), screen.u16(0x06)];
  if (width * height === 0) throw new RomwaveError("malformed", `a map of ${width} by ${height} pixels`);
  const { data, bits } = readNcgr(tiles);
  const colourOf = coloursOf(options.palette, bits);
  const entries = screen.at(0x0c);
  const columns = Math.ceil(width / 8);
  const rows = Math.ceil(height / 8);
  const entryAt = (column: number, row: number): number => {
    // Affine maps (1) have a byte for each tile. Text maps (0) are stored in blocks of up to 32 by 32 tiles.
    if (kind !== 0) return kind === 1 ? entries.u8(row * columns + column) : entries.u16(2 * (row * columns + column));
    const [left, top] = [column & ~31, row & ~31];
    const block = top * columns + left * Math.min(32, rows - top);
    return entries.u16(2 * (block + (row - top) * Math.min(32, columns - left) + column - left));
  };
  const colours = new Uint16Array(checkLimit("pixels", width * height, "pixels")).map((_, at) => {
    const [x, y] = [at % width, Math.floor(at / width)];
    const entry = entryAt(x >> 3, y >> 3);
    const within = ((y & 7) ^ (entry & 0x800 ? 7 : 0)) * 8 + ((x & 7) ^ (entry & 0x400 ? 7 : 0));
    const index = storedPixel(data, (entry & 0x3ff) * 64 + within, bits);
    return index === 0 ? CLEAR : colourOf(entry >> 12, index);
  });
  return colourPng({ width, height, colours });
}
