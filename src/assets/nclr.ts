import { ByteWriter } from "../core/byte-writer.ts";
import { RomwaveError } from "../core/error.ts";
import { firstSection, joinSections, laterSection, openAs } from "./sections.ts";

/** A DS palette. */
export interface Nclr {
  readonly bytes: Uint8Array;
  readonly bits: 4 | 8;
  /** Where the colours are. */
  readonly offset: number;
  readonly colours: readonly number[];
  /** The hardware's number for each row, in a file that leaves some out. */
  readonly slots: readonly number[] | undefined;
}

export function readNclr(bytes: Uint8Array): Nclr {
  const { file } = openAs(bytes, "NCLR");
  const body = firstSection(file, "PLTT");
  // The size at 0x08 is often 0 or otherwise wrong, so the section's own size decides.
  const data = body.at(body.u32(0x0c));
  const isCut = body.length + 8 < file.u32(body.origin - 4) && data.length < body.u32(0x08);
  if (isCut) throw new RomwaveError("truncated", "the file ends before its colours do");
  if (data.length < 2) throw new RomwaveError("malformed", "the palette has no colours");
  const sparse = laterSection(file, "PCMP", data.origin + data.length);
  return {
    bytes,
    bits: body.u16(0x00) === 4 ? 8 : 4,
    offset: data.origin,
    colours: data.table(0, data.length >> 1, 2, (at) => data.u16(at)),
    slots: sparse?.table(sparse.u32(0x04), sparse.u16(0x00), 2, (at) => sparse.u16(at)),
  };
}

/** A copy with other colours, from the `first`th on. */
export function withColours({ bytes, offset }: Nclr, colours: readonly number[], first: number = 0): Uint8Array {
  const writer = new ByteWriter().bytes(bytes).at(offset + 2 * first);
  for (const colour of colours) writer.u16(colour);
  return writer.finish();
}

export function newNclr(bits: 4 | 8, colours: readonly number[]): Uint8Array {
  const body = new ByteWriter().u32(bits === 4 ? 3 : 4, 0, 2 * colours.length, 0x10).u16(...colours);
  return joinSections("NCLR", 0x100, [["PLTT", body.finish()]]);
}
