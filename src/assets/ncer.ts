import { ByteReader } from "../core/byte-reader.ts";
import { ByteWriter } from "../core/byte-writer.ts";
import { counted, lookUp } from "../core/error.ts";
import { checkLimit } from "../core/limits.ts";
import { type Field, toHex } from "./field.ts";
import { integer, type Layout, record } from "./records.ts";
import { firstSection, joinSections, readSections } from "./sections.ts";

/** How an object's tile number finds its pixels: in steps of so many bytes, or on a sheet. */
export const MAPPINGS = ["1d-32", "1d-64", "1d-128", "1d-256", "2d"] as const;
/** Width and height, by the shape's two bits and then the size's. */
const SIZES = ["8x8", "16x16", "32x32", "64x64", "16x8", "32x8", "32x16", "64x32", "8x16", "8x32", "16x32", "32x64"];

/** One hardware sprite. */
export interface NcerObject {
  x: number;
  y: number;
  /** Such as "32x16". */
  size: string;
  tile: number;
  palette: number;
  priority: number;
  /** In an affine object, these are the top two bits of its matrix's number. */
  flipX: boolean;
  flipY: boolean;
  /** Bits 8 to 13 of attribute 0 (affine, double size, mode, mosaic, 256 colours), then bits 9 to 11 of attribute 1. */
  flags: number;
}

type Bounds = { right: number; bottom: number; left: number; top: number };
type Transfer = { offset: number; size: number };

export interface NcerCell {
  attributes: number;
  bounds?: Bounds;
  /** The bytes of the NCGR that the game copies to video memory to show this cell. */
  transfer?: Transfer;
  objects: NcerObject[];
}

/** Sprites put together from the tiles of an NCGR. */
export interface Ncer {
  fileVersion: number;
  mapping: (typeof MAPPINGS)[number];
  cells: NcerCell[];
  /** The game's own attributes for each cell, in hex. */
  extended?: string;
  /** The sections after the cells, such as labels, in hex. */
  sections: { tag: string; data: string }[];
}

function layouts(): { bounds: Layout<Bounds>; transfer: Layout<Transfer> } {
  const [i16, u32] = [integer("i16"), integer("u32")];
  return {
    bounds: record({ right: i16, bottom: i16, left: i16, top: i16 }),
    transfer: record({ offset: u32, size: u32 }),
  };
}

export function readNcer(file: ByteReader): Ncer {
  const { bounds, transfer } = layouts();
  const bank = firstSection(file, "CEBK");
  const count = bank.u16(0x00);
  const hasBounds = (bank.u16(0x02) & 1) !== 0;
  const stride = hasBounds ? 16 : 8;
  const objects = bank.at(bank.u32(0x04) + count * stride);
  const transfers = bank.u32(0x0c) === 0 ? undefined : bank.at(bank.u32(0x0c) + bank.u32(bank.u32(0x0c) + 4));
  let total = 0;
  const readCell = (at: number, index: number): NcerCell => {
    total = checkLimit("entries", total + bank.u16(at), "objects in cells");
    return {
      attributes: bank.u16(at + 2),
      ...(hasBounds && { bounds: bounds.read(bank, at + 8) }),
      ...(transfers && { transfer: transfer.read(transfers, index * transfer.size) }),
      objects: objects.table(bank.u32(at + 4), bank.u16(at), 6, (offset) => readObject(objects.at(offset))),
    };
  };
  return {
    fileVersion: file.u16(0x06),
    mapping: lookUp(MAPPINGS, bank.u32(0x08), "tile mapping", bank.origin + 0x08),
    cells: bank.table(bank.u32(0x04), count, stride, readCell),
    ...(bank.u32(0x14) !== 0 && { extended: toHex(bank.at(bank.u32(0x14)).bytes) }),
    sections: readSections(file, file.u16(0x0c), file.u16(0x0e), true)
      .slice(1)
      .map(({ tag, body }) => ({ tag, data: toHex(body.bytes) })),
  };
}

function readObject(object: ByteReader): NcerObject {
  const [first, second, third] = [object.u16(0), object.u16(2), object.u16(4)];
  return {
    x: (second << 23) >> 23,
    y: object.i8(0),
    size: lookUp(SIZES, (first >> 14) * 4 + (second >> 14), "object size", object.origin),
    tile: third & 0x3ff,
    palette: third >> 12,
    priority: (third >> 10) & 3,
    flipX: (second & 0x1000) !== 0,
    flipY: (second & 0x2000) !== 0,
    flags: ((first >> 8) & 0x3f) | (((second >> 9) & 7) << 6),
  };
}

function writeObject(writer: ByteWriter, object: Field): void {
  object.only(["x", "y", "size", "tile", "palette", "priority", "flipX", "flipY", "flags"]);
  const number = (key: string, most: number, least: number = 0): number => object.get(key).integer(least, most);
  const size = object.get("size").choice(SIZES);
  const flags = number("flags", 0x1ff);
  const flips = (object.get("flipX").flag() ? 0x1000 : 0) | (object.get("flipY").flag() ? 0x2000 : 0);
  writer.u16(
    (number("y", 127, -128) & 0xff) | ((flags & 0x3f) << 8) | ((size >> 2) << 14),
    (number("x", 255, -256) & 0x1ff) | ((flags >> 6) << 9) | flips | ((size & 3) << 14),
    number("tile", 0x3ff) | (number("priority", 3) << 10) | (number("palette", 15) << 12),
  );
}

export function writeNcer(ncer: Field): Uint8Array {
  const { bounds, transfer } = layouts();
  const cells = ncer.get("cells").items();
  const [hasBounds, hasTransfers] = ["bounds", "transfer"].map((key) => cells.some((cell) => cell.get(key).exists));
  const bank = new ByteWriter().u16(cells.length, hasBounds ? 1 : 0);
  bank.u32(0x18, ncer.get("mapping").choice(MAPPINGS), 0, 0, 0);
  const objects = new ByteWriter();
  for (const cell of cells) {
    const own = cell.only(["attributes", "bounds", "transfer", "objects"]).get("objects").items();
    bank.u16(own.length, cell.get("attributes").integer(0, 0xffff)).u32(objects.position);
    if (hasBounds) bounds.write(bank, cell.get("bounds"));
    for (const object of own) writeObject(objects, object);
  }
  bank.bytes(objects.finish()).align(4);
  if (hasTransfers) {
    const start = bank.position;
    const sizes = cells.map((cell) => cell.get("transfer").get("size").integer(0, 0xffffffff));
    bank
      .patch(0x0c, () => bank.u32(start))
      .u32(
        sizes.reduce((a, b) => Math.max(a, b)),
        8,
      );
    for (const cell of cells) transfer.write(bank, cell.get("transfer"));
  }
  const extended = ncer.get("extended");
  if (extended.exists) {
    const [start, block] = [bank.position, new ByteReader(extended.bytes())];
    if (block.has(0, "TACU") && block.length >= 10 && block.u16(8) !== cells.length)
      throw extended.error(`is for ${counted(block.u16(8), "cell")}, but there are ${cells.length}`);
    bank.patch(0x14, () => bank.u32(start)).bytes(block.bytes);
  }
  const others = ncer.get("sections").items(0, 0xfffe);
  return joinSections("NCER", ncer.get("fileVersion").integer(0, 0xffff), [
    ["CEBK", bank.finish()],
    ...others.map((other): [string, Uint8Array] => [
      other.only(["tag", "data"]).get("tag").tag(),
      other.get("data").bytes(),
    ]),
  ]);
}
