import { ByteReader } from "../core/byte-reader.ts";
import { ByteWriter } from "../core/byte-writer.ts";
import { counted, hex, RomwaveError } from "../core/error.ts";
import type { GbaRom } from "../rom/gba-rom.ts";
import { compressLz10 } from "../rom/lz.ts";
import { greys, matchColours, ownIndices, type Picture, paletteFor, refuseColours } from "./colours.ts";
import { isSameBytes } from "./field.ts";
import { colourPng, readPng } from "./png.ts";
import { drawSwatches, readSwatches } from "./swatches.ts";
import { checkSide, checkSize, packPixels, paletteRow, pixelsToPng, sizeWarning, unpackPixels } from "./tiles.ts";

/** The offset of some data, or the offset of a pointer to it, such as an entry of a table. */
export type GbaPlace = { readonly offset: number } | { readonly pointer: number };

/** A GBA ROM says nothing about its pictures, so the same options are needed in both directions. */
export interface GbaSpriteOptions {
  /** Without it, the palette alone is converted, as squares of 8 pixels. */
  readonly sprite?: GbaPlace | undefined;
  /** Without it, the sprite is in greys. */
  readonly palette?: GbaPlace | undefined;
  /** Which 16 colours of a longer palette to use, from 0. */
  readonly paletteRow?: number | undefined;
  /** 64 unless given. */
  readonly width?: number | undefined;
  /** Needed for a sprite that is not compressed. */
  readonly height?: number | undefined;
  /** 4 unless given. */
  readonly bits?: 4 | 8 | undefined;
  /** The pixels are in whole rows, not tiles. */
  readonly linear?: boolean | undefined;
  /** The sprite is not compressed, even if it starts as LZ77 does. */
  readonly uncompressed?: boolean | undefined;
  /** Where to search for free space from. Unless given, only the padding at the end of the ROM is used. */
  readonly freeSpace?: number | undefined;
  readonly onWarning?: ((message: string) => void) | undefined;
}

/** What `pngToGba` did to the sprite or the palette. `pointers` are those that were changed to lead to `offset`. */
export interface GbaChange {
  readonly what: "sprite" | "palette";
  readonly offset: number;
  readonly size: number;
  readonly pointers: readonly number[];
}

interface Block {
  readonly what: GbaChange["what"];
  readonly place: GbaPlace;
  readonly offset: number;
  readonly data: Uint8Array;
  /** Set if it is compressed. */
  readonly packedSize?: number | undefined;
}

/** All of video memory, and all of palette memory. */
const MAX_BYTES = { sprite: 0x18000, palette: 0x400 };
const USUAL_WIDTH = 64;

function offsetOf(rom: GbaRom, place: GbaPlace): number {
  return "pointer" in place ? rom.pointerAt(place.pointer) : place.offset;
}

/** The data, if it has the header of LZ77, a size that makes sense, and a stream that decodes. */
function compressed(rom: GbaRom, what: Block["what"], place: GbaPlace): Block | undefined {
  const offset = offsetOf(rom, place);
  const header = new ByteReader(rom.read(offset, 4));
  const size = header.u24(1);
  if (header.u8(0) !== 0x10 || size === 0 || size > MAX_BYTES[what] || size % (what === "sprite" ? 32 : 2) !== 0)
    return undefined;
  try {
    return { what, place, offset, ...rom.readLz77(offset) };
  } catch (error) {
    if (error instanceof RomwaveError) return undefined;
    throw error;
  }
}

function plain(rom: GbaRom, what: Block["what"], place: GbaPlace, size: number): Block {
  const offset = offsetOf(rom, place);
  return { what, place, offset, data: rom.read(offset, size) };
}

function readSprite(rom: GbaRom, place: GbaPlace, options: GbaSpriteOptions): Block {
  const { width = USUAL_WIDTH, height, bits = 4 } = options;
  const size = height === undefined ? undefined : (checkSide(width, "width") * checkSide(height, "height") * bits) / 8;
  const block = options.uncompressed ? undefined : compressed(rom, "sprite", place);
  if (block && size !== undefined && size !== block.data.length) {
    const detail = `the LZ77 data at ${hex(block.offset)} holds ${counted(block.data.length, "byte")}, but ${width} by ${height} pixels take ${size}`;
    throw new RomwaveError("option", detail, { hint: "leave out --height, or give --uncompressed if it is no LZ77" });
  }
  if (block) return block;
  if (size !== undefined) return plain(rom, "sprite", place, size);
  const detail = `the sprite at ${hex(offsetOf(rom, place))} is not compressed, so its size is not known`;
  throw new RomwaveError("option", detail, { hint: "give --width and --height" });
}

function readPalette(rom: GbaRom, options: GbaSpriteOptions): (Block & { colours: number[] }) | undefined {
  const { palette: place, bits = 4, paletteRow: row = 0 } = options;
  if (!place) return undefined;
  const block = compressed(rom, "palette", place) ?? plain(rom, "palette", place, (2 << bits) * (Math.max(0, row) + 1));
  const reader = new ByteReader(block.data);
  return { ...block, colours: reader.table(0, reader.length >> 1, 2, (at) => reader.u16(at)) };
}

function nothingGiven(): RomwaveError {
  return new RomwaveError("option", "give the place of a sprite, of a palette, or of both");
}

/** A sprite as an indexed PNG. It and its palette may each be compressed with LZ77 or not. */
export function gbaToPng(rom: GbaRom, options: GbaSpriteOptions): Uint8Array {
  const { sprite, width = USUAL_WIDTH, bits = 4, linear = false } = options;
  const palette = readPalette(rom, options);
  const colours = palette && paletteRow(palette.colours, bits, options.paletteRow);
  if (sprite) return pixelsToPng(readSprite(rom, sprite, options).data, width, { bits, linear }, colours);
  if (!colours) throw nothingGiven();
  return colourPng(drawSwatches(colours));
}

/** Puts a PNG into `rom`. The palette is changed only if it lacks a colour, and what is the same is left alone. */
export function pngToGba(rom: GbaRom, png: Uint8Array, options: GbaSpriteOptions): GbaChange[] {
  const { bits = 4, paletteRow: row = 0 } = options;
  const picture = readPng(png);
  const palette = readPalette(rom, options);
  const old = palette && paletteRow(palette.colours, bits, row);
  const sprite = options.sprite && readSprite(rom, options.sprite, options);
  const fitted = sprite && fitSprite(picture, sprite, old, options);
  const colours = fitted?.colours ?? (old && readSwatches(picture, old));
  if (!colours) throw nothingGiven();
  const edits: [Block, Uint8Array][] = sprite && fitted ? [[sprite, fitted.data]] : [];
  if (palette)
    edits.push([
      palette,
      new ByteWriter()
        .bytes(palette.data)
        .at(2 * (row << bits))
        .u16(...colours)
        .finish(),
    ]);
  // Each is planned before any is written, so that one that cannot move leaves the ROM as it was.
  const plans = edits
    .filter(([block, data]) => !isSameBytes(block.data, data))
    .map(([block, data]) => plan(rom, block, data));
  return plans.map((carryOut) => carryOut(options.freeSpace));
}

function fitSprite(
  picture: Picture,
  sprite: Block,
  palette: readonly number[] | undefined,
  { bits = 4, linear = false, onWarning }: GbaSpriteOptions,
): { data: Uint8Array; colours: readonly number[] } {
  checkSize(picture);
  const capacity = 1 << bits;
  const before = unpackPixels(sprite.data, picture.width, { bits, linear });
  const match = (colours: readonly number[]): Uint8Array | undefined =>
    matchColours(picture, colours, capacity, before);
  const colours =
    palette && !match(palette) ? paletteFor(picture, palette, palette.length) : (palette ?? greys(capacity));
  // With no palette to change, only an indexed PNG says which index each new colour is.
  const indices =
    match(colours) ??
    ownIndices(picture, capacity) ??
    refuseColours(picture, colours, capacity, "give the palette's place too");
  const data = packPixels(indices, picture.width, { bits, linear }, sprite.data.length);
  if (data.length !== sprite.data.length) onWarning?.(sizeWarning(sprite.data.length, data.length));
  if (sprite.packedSize === undefined || data.length <= MAX_BYTES.sprite) return { data, colours };
  throw new RomwaveError("limit", `the sprite takes ${counted(data.length, "byte")}, which is more than video memory`);
}

/** Data that was found through a pointer moves, as other pointers may share it. Other data moves only if it must. */
function plan(rom: GbaRom, block: Block, data: Uint8Array): (freeSpace: number | undefined) => GbaChange {
  const { what, place, packedSize } = block;
  const stored = packedSize === undefined ? data : compressLz10(data);
  const room = packedSize ?? block.data.length;
  const moves = "pointer" in place || stored.length > room;
  // Four bytes that look like a pointer but are not aligned are far more often something else.
  const search = (): number[] => rom.findPointers(block.offset).filter((at) => at % 4 === 0);
  const pointers = "pointer" in place ? [place.pointer] : moves ? search() : [];
  if (moves && pointers.length === 0) {
    const detail = `the ${what} needs ${counted(stored.length, "byte")} where there are ${room}, and it cannot move, as no pointer to ${hex(block.offset)} was found`;
    throw new RomwaveError("unsupported", detail, { hint: "give the table that leads to it" });
  }
  return (start) => {
    let { offset } = block;
    if (moves) offset = rom.findFreeSpace(stored.length, { start });
    rom.write(offset, stored);
    for (const pointer of pointers) rom.setPointer(pointer, offset);
    // Only compressed data says where it ends, so only that is freed.
    if (moves && packedSize !== undefined) rom.wipe(block.offset, packedSize);
    return { what, offset, size: stored.length, pointers };
  };
}
