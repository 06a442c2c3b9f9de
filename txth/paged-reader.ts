import type { ByteSource } from "../src/core/byte-source.ts";

const PAGE_BYTES = 0x4000;
/** Pages overlap by this much, so that a field lies whole in the page where it starts. */
const FIELD_BYTES = 4;

/** Reads many small fields that lie close together, with few reads of the source. */
export class PagedReader {
  private readonly source: ByteSource;
  private start: number = -1;
  private page: Uint8Array = new Uint8Array(0);

  constructor(source: ByteSource) {
    this.source = source;
  }

  /** Up to four bytes: fewer where the source ends. */
  async bytes(offset: number, length: number): Promise<Uint8Array> {
    const start = offset - (offset % PAGE_BYTES);
    if (offset >= this.source.size) return new Uint8Array(0);
    if (start !== this.start) {
      this.page = await this.source.read(start, Math.min(PAGE_BYTES + FIELD_BYTES, this.source.size - start));
      this.start = start;
    }
    return this.page.subarray(offset - start, offset - start + length);
  }
}

export function unsignedOf(bytes: Uint8Array, isBig: boolean): number {
  const add = (value: number, byte: number): number => value * 256 + byte;
  return isBig ? bytes.reduce(add, 0) : bytes.reduceRight(add, 0);
}
