import { ByteReader } from "../core/byte-reader.ts";

/** Marks the 12 bytes that follow an ARM9 program in a ROM, and that ndstool keeps at the end of arm9.bin. */
export const NITRO_CODE = "\x21\x06\xc0\xde";
export const NITRO_FOOTER_BYTES = 12;
/** As much of a file's end as `blzFooter` looks at. */
export const BLZ_TAIL_BYTES = 24;

/** Offsets in a file whose end is compressed backwards. */
export interface BlzFooter {
  /** What lies before this is not compressed. */
  readonly start: number;
  /** Where the stream begins, to be read downwards. */
  readonly streamEnd: number;
  /** After the footer. */
  readonly end: number;
  /** Bytes that decompression adds. */
  readonly growth: number;
}

export function nitroFooterBytes(tail: Uint8Array): number {
  return new ByteReader(tail).has(tail.length - NITRO_FOOTER_BYTES, NITRO_CODE) ? NITRO_FOOTER_BYTES : 0;
}

/** The footer, if the last bytes of a file of `size` bytes can be one. */
export function blzFooter(tail: Uint8Array, size: number): BlzFooter | undefined {
  const after = nitroFooterBytes(tail);
  const footer = new ByteReader(tail.subarray(0, tail.length - after));
  if (footer.length < 8) return undefined;
  const packedBytes = footer.u24(footer.length - 8);
  const footerBytes = footer.u8(footer.length - 5);
  const growth = footer.u32(footer.length - 4);
  const end = size - after;
  // Up to three bytes pad the stream to whole words, and no match gives more than nine times its size.
  if (footerBytes < 8 || footerBytes > 11 || packedBytes <= footerBytes || packedBytes > end) return undefined;
  if (growth === 0 || growth > packedBytes * 8) return undefined;
  return { start: end - packedBytes, streamEnd: end - footerBytes, end, growth };
}
