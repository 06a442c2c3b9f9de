import type { ByteReader } from "../core/byte-reader.ts";
import { ByteWriter } from "../core/byte-writer.ts";
import { RomwaveError } from "../core/error.ts";

/** Returns a value that is about to be stored, or refuses one that its field cannot hold. */
export function checked(value: unknown, what: string, most: number, least: number = 0): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return value;
  throw new RomwaveError("option", `${what} must be a whole number from ${least} to ${most}, not ${value}`);
}

/** Checks the 0x18 bytes that start each file of the DS sound library. */
export function expectPreamble(file: ByteReader, magic: string): void {
  file.expect(0x00, magic);
  file.expect(0x10, "DATA");
}

/** A file of the DS sound library. `write` fills its one block, from 0x18 on. */
export function soundFile(magic: string, write: (writer: ByteWriter) => void): Uint8Array {
  const writer = new ByteWriter().ascii(magic).u16(0xfeff, 0x0100).u32(0).u16(0x10, 1).ascii("DATA").u32(0);
  write(writer);
  const { length } = writer;
  writer.at(0x08).u32(length);
  writer.at(0x14).u32(length - 0x10);
  return writer.finish();
}
