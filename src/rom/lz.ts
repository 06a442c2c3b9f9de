import { checkField } from "../core/assembly.ts";
import { ByteReader } from "../core/byte-reader.ts";
import { ByteWriter } from "../core/byte-writer.ts";
import { hex, RomwaveError } from "../core/error.ts";
import { type LzRules, type MatchWriter, packLz } from "./lz-parse.ts";
import { type Unpacked, unpackLz } from "./lz-unpack.ts";

/** The BIOS writes video memory two bytes at a time, so there a match cannot copy the byte just before it. */
const WINDOW = { minDistance: 2, maxDistance: 0x1000 };
const LZ10: LzRules = { ...WINDOW, forms: [{ longest: 18, bits: 17 }] };
const LZ11: LzRules = {
  ...WINDOW,
  forms: [
    { longest: 0x10, bits: 17 },
    { longest: 0x110, bits: 25 },
    { longest: 0x10110, bits: 33 },
  ],
};

export function readLzHeader(bytes: Uint8Array): { dialect: "lz10" | "lz11"; start: number; size: number } {
  const header = new ByteReader(bytes, "little", 0, true);
  const type = header.u8(0);
  if (type !== 0x10 && type !== 0x11)
    throw new RomwaveError("malformed", `LZ data starts with 0x10 or 0x11, not ${hex(type)}`);
  // In LZ11, a size of 0 means that a longer one follows.
  const isLong = type === 0x11 && header.u24(1) === 0 && bytes.length >= 8;
  return {
    dialect: type === 0x10 ? "lz10" : "lz11",
    start: isLong ? 8 : 4,
    size: isLong ? header.u32(4) : header.u24(1),
  };
}

/** LZ10, the "LZ77" of the GBA and DS BIOS, or LZ11, by the first byte. Whatever follows the stream is ignored. */
export function readLz(bytes: Uint8Array): Unpacked {
  const { dialect, start, size } = readLzHeader(bytes);
  return unpackLz(bytes, start, size, dialect);
}

/** Decompresses LZ10 or LZ11. */
export function decompressLz(bytes: Uint8Array): Uint8Array {
  return readLz(bytes).data;
}

/** Ends a match: four bits of its length, then twelve of its distance. */
export function putMatch(put: (byte: number) => void, nibble: number, distance: number): void {
  put((nibble << 4) | (distance >> 8));
  put(distance);
}

/** The result is safe to decompress straight into video memory. */
export function compressLz10(data: Uint8Array): Uint8Array {
  const header = 0x10 + checkField(data.length, 24, "the size to compress") * 0x100;
  const { packed } = packLz(data, LZ10, (put, length, distance) => putMatch(put, length - 3, distance - 1));
  return new ByteWriter().u32(header).bytes(packed).finish();
}

const writeLz11Match: MatchWriter = (put, length, distance) => {
  const stored = length - (length > 0x110 ? 0x111 : length > 0x10 ? 0x11 : 1);
  if (length > 0x110) put(0x10 | (stored >> 12));
  if (length > 0x10) put(stored >> 4);
  putMatch(put, stored & 0xf, distance - 1);
};

export function compressLz11(data: Uint8Array): Uint8Array {
  const isLong = data.length === 0 || data.length >= 1 << 24;
  const header = isLong ? [0x11, data.length] : [0x11 + data.length * 0x100];
  const { packed } = packLz(data, LZ11, writeLz11Match);
  return new ByteWriter()
    .u32(...header)
    .bytes(packed)
    .finish();
}
