import { counted, RomwaveError } from "../core/error.ts";
import { checkLimit } from "../core/limits.ts";
import { greys, type Picture } from "./colours.ts";
import { indexedPng } from "./png.ts";

/** How pixels are stored: in tiles of 8 by 8 or in whole rows, and the left one in the low bits of a byte. */
export interface PixelFormat {
  readonly bits: 4 | 8;
  readonly linear: boolean;
}

/** The `number`th pixel as stored, or 0 past the end. */
export function storedPixel(data: Uint8Array, number: number, bits: 4 | 8): number {
  return bits === 8 ? (data[number] ?? 0) : (data[number >> 1] >> (4 * (number & 1))) & 0xf;
}

/** Which pixel, as stored, is at this place in a picture of `width`. */
export function pixelNumber(x: number, y: number, width: number, linear: boolean): number {
  return linear ? y * width + x : (y >> 3) * width * 8 + (x >> 3) * 64 + (y & 7) * 8 + (x & 7);
}

export function checkSide(pixels: number, what: string): number {
  if (Number.isInteger(pixels / 8) && pixels > 0) return pixels;
  throw new RomwaveError("option", `the ${what} must be a multiple of 8, not ${pixels}`);
}

export function checkSize({ width, height }: Picture): void {
  if (width % 8 === 0 && height % 8 === 0) return;
  const hint = `the next size up is ${Math.ceil(width / 8) * 8} by ${Math.ceil(height / 8) * 8}`;
  const detail = `the picture is ${width} by ${height} pixels, but both must be multiples of 8`;
  throw new RomwaveError("unsupported", detail, { hint });
}

/** Indices row by row. The last row of tiles is filled up with 0. */
export function unpackPixels(data: Uint8Array, width: number, { bits, linear }: PixelFormat): Uint8Array {
  const height = 8 * Math.ceil(data.length / (checkSide(width, "width") * bits));
  return new Uint8Array(checkLimit("pixels", width * height, "pixels")).map((_, at) =>
    storedPixel(data, pixelNumber(at % width, Math.floor(at / width), width, linear), bits),
  );
}

/** What `unpackPixels` added to data of `oldSize` bytes is taken off again, unless it has been drawn on. */
export function packPixels(
  indices: Uint8Array,
  width: number,
  { bits, linear }: PixelFormat,
  oldSize: number,
): Uint8Array {
  const data = new Uint8Array((indices.length * bits) / 8);
  for (const [at, index] of indices.entries()) {
    const bit = pixelNumber(at % width, Math.floor(at / width), width, linear) * bits;
    data[bit >> 3] |= index << (bit & 7);
  }
  const added = data.subarray(oldSize);
  return added.length < width * bits && added.every((byte) => byte === 0) ? data.subarray(0, oldSize) : data;
}

/** In greys, if there is no palette. */
export function pixelsToPng(
  data: Uint8Array,
  width: number,
  format: PixelFormat,
  palette: readonly number[] = greys(1 << format.bits),
  note?: string,
): Uint8Array {
  if (data.length === 0) throw new RomwaveError("unsupported", "the picture has no pixels");
  const colours = Array.from({ length: 1 << format.bits }, (_, index) => palette[index] ?? 0);
  return indexedPng(width, unpackPixels(data, width, format), colours, note);
}

/** The colours that a picture of `bits` can use: one row of a longer palette. */
export function paletteRow(colours: readonly number[], bits: 4 | 8, row: number = 0): number[] {
  const rows = Math.ceil(colours.length / (1 << bits));
  if (Number.isInteger(row) && row >= 0 && row < rows) return colours.slice(row << bits, (row + 1) << bits);
  const detail = `there is no palette row ${row}: the palette has ${counted(rows, "row")} of ${1 << bits} colours, counted from 0`;
  throw new RomwaveError("option", detail);
}

export function sizeWarning(oldSize: number, size: number): string {
  return `the picture had ${counted(oldSize, "byte")} of pixels and now has ${size}, which the game may not expect`;
}
