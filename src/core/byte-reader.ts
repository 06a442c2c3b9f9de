import type { ByteSource } from "./byte-source.ts";
import { RomwaveError } from "./error.ts";
import { checkLimit } from "./limits.ts";
import { decodeName } from "./text.ts";

export type ByteOrder = "little" | "big";

/** Reads fields by offset from bytes in memory. A field outside them is an error, never `undefined`. */
export class ByteReader {
  readonly bytes: Uint8Array;
  readonly order: ByteOrder;
  /** Where these bytes lie in their file, for messages. */
  readonly origin: number;
  private readonly view: DataView;
  private readonly isLittle: boolean;
  /** Whether the file ends with these bytes, which makes a field past them a sign of truncation. */
  private readonly endsFile: boolean;

  constructor(bytes: Uint8Array, order: ByteOrder = "little", origin: number = 0, endsFile: boolean = false) {
    this.bytes = bytes;
    this.order = order;
    this.origin = origin;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.isLittle = order === "little";
    this.endsFile = endsFile;
  }

  get length(): number {
    return this.bytes.length;
  }

  u8(offset: number): number {
    return this.view.getUint8(this.check(offset, 1));
  }

  i8(offset: number): number {
    return this.view.getInt8(this.check(offset, 1));
  }

  u16(offset: number): number {
    return this.view.getUint16(this.check(offset, 2), this.isLittle);
  }

  i16(offset: number): number {
    return this.view.getInt16(this.check(offset, 2), this.isLittle);
  }

  u24(offset: number): number {
    return this.isLittle
      ? this.u16(offset) | (this.u8(offset + 2) << 16)
      : (this.u16(offset) << 8) | this.u8(offset + 2);
  }

  u32(offset: number): number {
    return this.view.getUint32(this.check(offset, 4), this.isLittle);
  }

  i32(offset: number): number {
    return this.view.getInt32(this.check(offset, 4), this.isLittle);
  }

  /** Exact up to 2^53, which is past any size or offset. */
  u64(offset: number): number {
    return Number(this.view.getBigUint64(this.check(offset, 8), this.isLittle));
  }

  f32(offset: number): number {
    return this.view.getFloat32(this.check(offset, 4), this.isLittle);
  }

  i16s(offset: number, count: number): number[] {
    return this.table(offset, count, 2, (at) => this.i16(at));
  }

  /** `count` records of `stride` bytes. The count is checked before anything is allocated. */
  table<T>(offset: number, count: number, stride: number, read: (at: number, index: number) => T): T[] {
    checkLimit("entries", count, "entries in a table", this.origin + offset);
    this.check(offset, count * stride);
    const records: T[] = [];
    for (let index = 0; index < count; index++) records.push(read(offset + index * stride, index));
    return records;
  }

  /** A view, not a copy. */
  range(offset: number, length: number): Uint8Array {
    return this.bytes.subarray(this.check(offset, length), offset + length);
  }

  /** A short tag, one character a byte. */
  ascii(offset: number, length: number): string {
    return String.fromCharCode(...this.range(offset, length));
  }

  /** Whether `magic` stands at `offset`. False, not an error, past the end. */
  has(offset: number, magic: string): boolean {
    for (let i = 0; i < magic.length; i++) if (this.bytes[offset + i] !== magic.charCodeAt(i)) return false;
    return true;
  }

  /** Refuses the file unless `magic` stands at `offset`. */
  expect(offset: number, magic: string): void {
    if (this.has(this.check(offset, magic.length), magic)) return;
    const found = JSON.stringify(this.ascii(offset, magic.length));
    throw new RomwaveError("malformed", `expected "${magic}" but found ${found}`, { offset: this.origin + offset });
  }

  /** A name that ends at a zero byte, after `maxLength` bytes, or with these bytes. */
  name(offset: number, maxLength: number = 1024): string {
    const field = this.bytes.subarray(this.check(offset, 0), offset + maxLength);
    const end = field.indexOf(0);
    return decodeName(end < 0 ? field : field.subarray(0, end));
  }

  /** A reader whose offsets count from `offset`. */
  at(offset: number, length: number = Math.max(0, this.length - offset)): ByteReader {
    const endsFile = this.endsFile && offset + length === this.length;
    return new ByteReader(this.range(offset, length), this.order, this.origin + offset, endsFile);
  }

  inOrder(order: ByteOrder): ByteReader {
    return order === this.order ? this : new ByteReader(this.bytes, order, this.origin, this.endsFile);
  }

  /** The same bytes, in the order that the mark (0xFEFF) at `offset` gives. */
  byMark(offset: number): ByteReader {
    const mark = this.inOrder("big").u16(offset);
    if (mark === 0xfeff || mark === 0xfffe) return this.inOrder(mark === 0xfeff ? "big" : "little");
    const detail = `0x${mark.toString(16).padStart(4, "0")} is no byte-order mark`;
    throw new RomwaveError("malformed", detail, { offset: this.origin + offset });
  }

  private check(offset: number, length: number): number {
    if (offset >= 0 && length >= 0 && offset + length <= this.bytes.length) return offset;
    const place = { offset: this.origin + offset };
    if (this.endsFile && offset >= 0) throw new RomwaveError("truncated", "the file ends before a field", place);
    throw new RomwaveError("malformed", "a field lies outside its section", place);
  }
}

/** Fetches exactly this range, to be parsed synchronously. */
export async function readRange(
  source: ByteSource,
  offset: number,
  length: number,
  order: ByteOrder = "little",
): Promise<ByteReader> {
  // A size past the end of the file is better explained as that than as a limit.
  if (offset + length <= source.size) checkLimit("tableBytes", length, "bytes of header", offset);
  return new ByteReader(await source.read(offset, length), order, offset, offset + length === source.size);
}

/** Fetches this range, or as much of it as the source has. */
export function readUpTo(
  source: ByteSource,
  offset: number,
  length: number,
  order: ByteOrder = "little",
): Promise<ByteReader> {
  return readRange(source, offset, offset > source.size ? length : Math.min(length, source.size - offset), order);
}
