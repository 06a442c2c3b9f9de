import { checkField } from "../core/assembly.ts";
import { ByteWriter } from "../core/byte-writer.ts";
import { blzFooter, nitroFooterBytes } from "./blz-footer.ts";
import { putMatch } from "./lz.ts";
import { type LzRules, packLz } from "./lz-parse.ts";
import { unpackLz } from "./lz-unpack.ts";

/**
 * The console decompresses in place, from the end down. The shortest stream stops where the rest would not shrink,
 * which is also what keeps the output from overtaking the input.
 */
const RULES: LzRules = { minDistance: 3, maxDistance: 0x1002, forms: [{ longest: 18, bits: 17 }], mayStop: true };

/** Decompresses the backward LZ of DS code. Code that is not compressed is returned as it is. */
export function decompressBlz(bytes: Uint8Array): Uint8Array {
  const footer = blzFooter(bytes, bytes.length);
  if (!footer) return bytes;
  const { start, streamEnd, end, growth } = footer;
  const { data } = unpackLz(bytes.subarray(start, streamEnd).toReversed(), 0, end - start + growth, "blz");
  return new ByteWriter().bytes(bytes.subarray(0, start)).bytes(data.reverse()).bytes(bytes.subarray(end)).finish();
}

/**
 * Compresses all but the first `plainBytes`, which for an ARM9 program are the 0x4000 that hold the decompressor.
 * Data that would not shrink is returned as it is, since the format cannot express that.
 */
export function compressBlz(data: Uint8Array, plainBytes: number = 0): Uint8Array {
  const end = data.length - nitroFooterBytes(data);
  const { packed, consumed } = packLz(data.subarray(plainBytes, end).toReversed(), RULES, (put, length, distance) =>
    putMatch(put, length - 3, distance - 3),
  );
  const start = end - consumed;
  const writer = new ByteWriter().bytes(data.subarray(0, start)).bytes(packed.reverse()).align(4, 0xff);
  const size = writer.length + 8;
  if (size >= end) return data;
  const footerBytes = size - start - packed.length;
  writer.u32(checkField(size - start, 24, "the compressed size") + footerBytes * 2 ** 24, end - size);
  return writer.bytes(data.subarray(end)).finish();
}
