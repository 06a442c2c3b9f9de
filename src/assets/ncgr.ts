import { checkField } from "../core/assembly.ts";
import { ByteReader } from "../core/byte-reader.ts";
import { ByteWriter } from "../core/byte-writer.ts";
import { grouped, lookUp, RomwaveError } from "../core/error.ts";
import { firstSection, joinSections, laterSection, openAs } from "./sections.ts";
import type { PixelFormat } from "./tiles.ts";

/** In the place of the width and height of tiles that are only meant to be seen through cells. */
const UNSIZED = 0xffff;

/** The pixels of a DS picture, with the bytes around them. */
export interface Ncgr extends PixelFormat {
  readonly before: Uint8Array;
  readonly data: Uint8Array;
  readonly after: Uint8Array;
  /** In pixels, if the file says. */
  readonly width: number | undefined;
}

export function readNcgr(bytes: Uint8Array): Ncgr {
  const { file } = openAs(bytes, "NCGR");
  const body = firstSection(file, "CHAR");
  const [size, start] = [body.u32(0x10), body.origin + body.u32(0x14)];
  if (start < body.origin + 0x18)
    throw new RomwaveError("malformed", "the pixels start inside the header", { offset: body.origin + 0x14 });
  if (start + size > file.length) {
    const there = grouped(Math.max(0, file.length - start));
    throw new RomwaveError("truncated", `the header promises ${grouped(size)} bytes of pixels, but ${there} are there`);
  }
  const columns = body.u16(0x02);
  return {
    bits: lookUp({ 3: 4, 4: 8 } as const, body.u16(0x04), "pixel format", body.origin + 0x04),
    linear: body.u8(0x0c) !== 0,
    width: columns === UNSIZED || columns === 0 ? undefined : 8 * columns,
    before: file.range(0, start),
    data: file.range(start, size),
    after: bytes.subarray(start + size),
  };
}

/** The file's own width; failing that, the widest that fills its rows of tiles and is not too flat. */
export function usualWidth({ width, data, bits }: Ncgr): number {
  const tiles = data.length / (8 * bits);
  const columns = [32, 16, 8, 4, 2].find((count) => tiles % count === 0 && tiles / count >= count / 4);
  return width ?? 8 * (columns ?? 1);
}

export function joinNcgr({ before, data, after }: Pick<Ncgr, "before" | "data" | "after">): Uint8Array {
  return new ByteWriter().bytes(before).bytes(data).bytes(after).finish();
}

/** The file with the pixels of a picture of another size. */
export function resizeNcgr(old: Ncgr, data: Uint8Array, width: number, height: number): Uint8Array {
  const file = new ByteReader(joinNcgr({ ...old, data }));
  const writer = new ByteWriter().bytes(file.bytes);
  const body = file.u16(0x0c) + 8;
  for (const at of [0x08, body - 4, body + 0x10]) writer.at(at).u32(file.u32(at) + data.length - old.data.length);
  const [columns, rows] = [width, height].map((pixels) => checkField(pixels / 8, 15, "a side in tiles"));
  if (old.width !== undefined) writer.at(body).u16(rows, columns);
  const position = laterSection(file, "CPOS", old.before.length + data.length);
  if (position && position.length >= 8) writer.at(position.origin + 4).u16(columns, rows);
  return writer.finish();
}

/** A file with no pixels yet. */
export function newNcgr({ bits, linear }: PixelFormat): Ncgr {
  const body = new ByteWriter().u16(0, 1).u32(bits === 4 ? 3 : 4, 0, Number(linear), 0, 0x18);
  return readNcgr(joinSections("NCGR", 0x101, [["CHAR", body.finish()]]));
}
