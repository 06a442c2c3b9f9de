import { RomwaveError } from "../core/error.ts";
import { checkLimit } from "../core/limits.ts";
import { CLEAR, type Picture, recoloured } from "./colours.ts";

/** A palette is shown as squares of 8 pixels, 16 to a row. */
const WIDTH = 128;

const heightFor = (count: number): number => 8 * Math.ceil(count / 16);
const squareAt = (pixel: number): number => 16 * Math.floor(pixel / (8 * WIDTH)) + ((pixel % WIDTH) >> 3);

export function drawSwatches(palette: readonly number[]): Picture {
  const height = heightFor(palette.length);
  const colours = new Uint16Array(checkLimit("pixels", WIDTH * height, "pixels")).map((_, at) =>
    squareAt(at) < palette.length ? palette[squareAt(at)] & 0x7fff : CLEAR,
  );
  return { width: WIDTH, height, colours };
}

/** What stops the picture from being the swatches of `count` colours, if anything. */
export function swatchFault({ width, height, colours }: Picture, count: number): string | undefined {
  if (width !== WIDTH || height !== heightFor(count))
    return `the swatches of ${count} colours are ${WIDTH} by ${heightFor(count)} pixels, not ${width} by ${height}`;
  const stray = colours.findIndex(
    (colour, at) => squareAt(at) < count && (colour === CLEAR || colour !== colours[cornerOf(squareAt(at))]),
  );
  return stray < 0 ? undefined : `the square of colour ${squareAt(stray)} is not filled with one opaque colour`;
}

export function readSwatches(picture: Picture, old: readonly number[]): number[] {
  const fault = swatchFault(picture, old.length);
  if (fault) throw new RomwaveError("unsupported", fault);
  return old.map((stored, square) => recoloured(stored, picture.colours[cornerOf(square)]));
}

function cornerOf(square: number): number {
  return (square >> 4) * 8 * WIDTH + (square & 15) * 8;
}
