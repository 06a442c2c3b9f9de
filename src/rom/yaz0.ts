import { ByteReader } from "../core/byte-reader.ts";
import { ByteWriter } from "../core/byte-writer.ts";
import { putMatch } from "./lz.ts";
import { type LzRules, type MatchWriter, packLz } from "./lz-parse.ts";
import { unpackLz } from "./lz-unpack.ts";

const RULES: LzRules = {
  minDistance: 1,
  maxDistance: 0x1000,
  forms: [
    { longest: 0x11, bits: 17 },
    { longest: 0x111, bits: 25 },
  ],
};

export function decompressYaz0(bytes: Uint8Array): Uint8Array {
  const header = new ByteReader(bytes, "big", 0, true);
  header.expect(0, "Yaz0");
  return unpackLz(header.bytes, 0x10, header.at(0, 0x10).u32(0x04), "yaz0").data;
}

const writeMatch: MatchWriter = (put, length, distance) => {
  putMatch(put, length > 0x11 ? 0 : length - 2, distance - 1);
  if (length > 0x11) put(length - 0x12);
};

/** `alignment` is what the data needs in memory; games from the Wii U on read it from the header. */
export function compressYaz0(data: Uint8Array, alignment: number = 0): Uint8Array {
  const { packed } = packLz(data, RULES, writeMatch, 1);
  return new ByteWriter("big").ascii("Yaz0").u32(data.length, alignment, 0).bytes(packed).finish();
}
