import { RomwaveError } from "../core/error.ts";
import { CLEAR, greys, matchColours, ownIndices, type Picture, paletteFor, refuseColours } from "./colours.ts";
import { isSameBytes } from "./field.ts";
import { joinNcgr, type Ncgr, newNcgr, readNcgr, resizeNcgr, usualWidth } from "./ncgr.ts";
import { type Nclr, newNclr, readNclr, withColours } from "./nclr.ts";
import { type Note, readNote, writeNote } from "./note.ts";
import { colourPng, readPng } from "./png.ts";
import { drawSwatches, readSwatches, swatchFault } from "./swatches.ts";
import { checkSize, packPixels, paletteRow, pixelsToPng, sizeWarning, unpackPixels } from "./tiles.ts";

export interface PictureOptions {
  /** An NCLR. Without one, a picture is shown in greys, and a PNG is matched to the palette that it was made with. */
  readonly palette?: Uint8Array | undefined;
  /** Which 16 or 256 colours of a longer palette to use, from 0. */
  readonly paletteRow?: number | undefined;
  /** Lay the pixels out at this width, whatever the file says. */
  readonly width?: number | undefined;
}

export interface FromPngOptions extends PictureOptions {
  /** The game's file that the result stands in for. It gives all that the PNG does not, and wins over the PNG's note. */
  readonly like?: Uint8Array | undefined;
  /** For a new file: 4 if the colours fit, unless given. */
  readonly bits?: 4 | 8 | undefined;
  /** For a new file: store whole rows, not tiles. */
  readonly linear?: boolean | undefined;
  readonly onWarning?: ((message: string) => void) | undefined;
  /** @internal The NCLR beside `like`, which is probably but not surely its palette. */
  readonly nearbyPalette?: Uint8Array | undefined;
}

const NO_NOTE = "the PNG does not say which file it came from, so this is a new one (--like names the original)";
const NEW_COLOURS = "convert the PNG to an NCLR first, and give that as --palette";
const NO_PALETTE = "no NCLR is known, so greys stand in; --palette names one";

/** An indexed PNG, with a note of all else that is in the two files. */
export function ncgrToPng(bytes: Uint8Array, options: PictureOptions = {}): Uint8Array {
  const ncgr = readNcgr(bytes);
  const nclr = options.palette && readNclr(options.palette);
  const { width = usualWidth(ncgr), paletteRow: row } = options;
  const note = writeNote({ ncgr, nclr, paletteRow: row, width });
  return pixelsToPng(ncgr.data, width, ncgr, nclr && paletteRow(nclr.colours, ncgr.bits, row), note);
}

export function pngToNcgr(png: Uint8Array, options: FromPngOptions = {}): Uint8Array {
  const picture = readPng(png);
  const { width, height } = picture;
  checkSize(picture);
  const note = readNote(picture.note);
  const original = options.like ? readNcgr(options.like) : note.ncgr;
  const bits =
    original?.bits ?? options.bits ?? (options.palette && readNclr(options.palette).bits) ?? bitsFor(picture);
  const old = original ?? newNcgr({ bits, linear: options.linear ?? false });
  if ((options.bits ?? bits) !== bits || (options.linear ?? old.linear) !== old.linear)
    throw new RomwaveError("option", `the original has ${bits} bits in ${old.linear ? "rows" : "tiles"}, and stays so`);
  const data = packPixels(indicesFor(picture, old, note, options), width, old, old.data.length);

  const isSameSize = data.length === old.data.length;
  // Pixels that were only shown at another width are still the same picture.
  const shownWidth = options.width ?? (note.width === note.ncgr?.width ? undefined : note.width);
  if (isSameSize && width === (shownWidth ?? old.width ?? width)) return joinNcgr({ ...old, data });
  if (!isSameSize) options.onWarning?.(original ? sizeWarning(old.data.length, data.length) : NO_NOTE);
  return resizeNcgr(old, data, width, height);
}

function indicesFor(picture: Picture, old: Ncgr, note: Note, options: FromPngOptions): Uint8Array {
  const capacity = 1 << old.bits;
  const rowOf = ({ colours }: Nclr): number[] => paletteRow(colours, old.bits, options.paletteRow ?? note.paletteRow);
  const before = options.like && unpackPixels(old.data, picture.width, old);
  const match = (palette: readonly number[]): Uint8Array | undefined =>
    matchColours(picture, palette, capacity, before);
  const refuse = (palette: readonly number[], hint: string = NEW_COLOURS): never =>
    refuseColours(picture, palette, capacity, hint);
  if (options.palette) return match(rowOf(readNclr(options.palette))) ?? refuse(rowOf(readNclr(options.palette)));
  if (!options.like && !note.ncgr) return match(paletteFor(picture, [], capacity)) ?? refuse([]);

  const shownWith = note.nclr ? rowOf(note.nclr) : greys(capacity);
  const asShown = match(shownWith);
  if (asShown && before && isSameBytes(asShown, before)) return asShown;
  if (!options.nearbyPalette)
    return (
      asShown ?? (note.nclr ? refuse(shownWith) : (ownIndices(picture, capacity) ?? refuse(shownWith, NO_PALETTE)))
    );
  const nearby = rowOf(readNclr(options.nearbyPalette));
  const indices = match(nearby);
  if (indices || !asShown || !note.ncgr) return indices ?? refuse(nearby);
  options.onWarning?.("the PNG was made with another palette than the one beside the picture, and keeps its indices");
  return asShown;
}

/** The colours as squares of 8 pixels, 16 to a row. */
export function nclrToPng(bytes: Uint8Array): Uint8Array {
  const nclr = readNclr(bytes);
  return colourPng(drawSwatches(nclr.colours), writeNote({ nclr }));
}

/** From the squares that `nclrToPng` draws; or from a picture, for which one row of the palette is changed to suit. */
export function pngToNclr(png: Uint8Array, options: FromPngOptions = {}): Uint8Array {
  const picture = readPng(png);
  const note = readNote(picture.note);
  const old = options.like ? readNclr(options.like) : note.nclr;
  const bits = options.bits ?? note.ncgr?.bits ?? old?.bits ?? bitsFor(picture);
  if (!old) {
    if (!note.ncgr) options.onWarning?.(NO_NOTE);
    const capacity = 1 << bits;
    return newNclr(bits, paletteFor(picture, note.ncgr ? greys(capacity) : [], capacity));
  }
  if (!note.ncgr && (note.nclr || !swatchFault(picture, old.colours.length)))
    return withColours(old, readSwatches(picture, old.colours));
  const row = options.paletteRow ?? note.paletteRow ?? 0;
  const colours = paletteRow(old.colours, bits, row);
  const fits = matchColours(picture, colours, 1 << bits);
  return withColours(old, fits ? colours : paletteFor(picture, colours, colours.length), row << bits);
}

function bitsFor({ indexed, colours }: Picture): 4 | 8 {
  // Index 0 is transparent, so it is not counted on for a colour.
  const isSmall = indexed ? indexed.indices.every((index) => index < 16) : new Set(colours).add(CLEAR).size <= 16;
  return isSmall ? 4 : 8;
}
