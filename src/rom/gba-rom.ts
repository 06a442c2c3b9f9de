import { type Contents, toBytes, toSource } from "../core/assembly.ts";
import { ByteReader } from "../core/byte-reader.ts";
import { type ByteSource, bytesSource } from "../core/byte-source.ts";
import { alignUp, ByteWriter } from "../core/byte-writer.ts";
import type { Extent } from "../core/container.ts";
import { counted, hex, RomwaveError } from "../core/error.ts";
import { type CharacterTable, decodeString } from "./character-table.ts";
import { GBA_CHECKSUM, GBA_HEADER_BYTES, type GbaHeader, gbaChecksum, isGbaRom, readGbaHeader } from "./gba-header.ts";
import { readLz } from "./lz.ts";
import type { Unpacked } from "./lz-unpack.ts";

/** The cartridge's address, and the most that fits there. */
const BASE = 0x08000000;
const MAX_BYTES = 0x02000000;
const MAX_STRING_BYTES = 0x10000;
/** Data may itself end in 0xFF, as a string does, so this much of a free run is left to what is before it. */
const GUARD_BYTES = 4;

export interface FreeSpaceOptions {
  /** Where to search from. Unless given, only the padding at the end is used, since data can look free too. */
  readonly start?: number | undefined;
  /** 4 unless given. */
  readonly alignment?: number | undefined;
  /** What unused space holds: 0xFF unless given. */
  readonly freeByte?: number | undefined;
}

export interface RepointOptions extends FreeSpaceOptions {
  /** The size of the old data, to have it wiped if nothing else points there. For LZ77 that is its `packedSize`. */
  readonly oldSize?: number | undefined;
}

/** A GBA ROM in memory. It has no file system: everything goes by offset, and pointers are given as offsets too. */
export class GbaRom {
  private rom: ByteReader;
  private readonly originalChecksum: number;
  /** What has been written is not free, whatever it holds. */
  private written: Extent[] = [];

  private constructor(bytes: Uint8Array) {
    this.rom = new ByteReader(bytes, "little", 0, true);
    this.originalChecksum = gbaChecksum(bytes);
  }

  /** Works on a copy. */
  static async open(contents: Contents): Promise<GbaRom> {
    const source = toSource(contents);
    if (source.size > MAX_BYTES) throw new RomwaveError("limit", "a GBA ROM has at most 32 MiB, and this has more");
    const rom = new GbaRom(await toBytes(source));
    if (!isGbaRom(rom.rom, true)) throw new RomwaveError("unrecognised", "this is not a GBA ROM");
    return rom;
  }

  get size(): number {
    return this.rom.length;
  }

  get header(): GbaHeader {
    return readGbaHeader(this.rom);
  }

  read(offset: number, length: number): Uint8Array {
    return this.rom.range(this.checked(offset, length), length).slice();
  }

  /** A write past the end makes the ROM longer. */
  write(offset: number, bytes: Uint8Array): void {
    const end = this.checked(offset, bytes.length, MAX_BYTES) + bytes.length;
    if (end > this.size) {
      const grown = new Uint8Array(alignUp(end, 4)).fill(0xff, this.size);
      grown.set(this.rom.bytes);
      this.rom = new ByteReader(grown, "little", 0, true);
    }
    this.rom.bytes.set(bytes, offset);
    this.written.push({ offset, size: bytes.length });
  }

  /** The offset that the pointer at `offset` leads to. */
  pointerAt(offset: number): number {
    const target = this.targetAt(this.checked(offset, 4));
    if (target !== undefined) return target;
    throw new RomwaveError("malformed", `${hex(this.rom.u32(offset))} does not point into the ROM`, { offset });
  }

  setPointer(offset: number, target: number): void {
    this.write(this.checked(offset, 4), new ByteWriter().u32(BASE + this.checked(target, 1)).finish());
  }

  /** The first word of each record of `stride` bytes; `undefined` where that is null or leads out of the ROM. */
  pointerTable(offset: number, count: number, stride: number = 4): (number | undefined)[] {
    return this.rom.table(this.checked(offset, count * stride), count, stride, (at) => this.targetAt(at));
  }

  /**
   * The offsets of what look like pointers to `target`, at any alignment, as scripts have them; and of aligned ones
   * into the `size` bytes from there.
   */
  findPointers(target: number, size: number = 1): number[] {
    const { bytes } = this.rom;
    const found: number[] = [];
    for (let at = 0; at + 4 <= bytes.length; at++) {
      if (bytes[at + 3] >> 1 !== BASE >> 25) continue;
      const within = this.rom.u32(at) - BASE - target;
      if (within === 0 || (at % 4 === 0 && within > 0 && within < size)) found.push(at);
    }
    return found;
  }

  readLz77(offset: number): Unpacked {
    return readLz(this.rom.bytes.subarray(this.checked(offset, 4)));
  }

  readString(offset: number, table: CharacterTable): string {
    const { text, size } = decodeString(
      this.rom.bytes.subarray(this.checked(offset, 1), offset + MAX_STRING_BYTES),
      table,
    );
    if (size === undefined) throw new RomwaveError("malformed", "the string has no end", { offset });
    return text;
  }

  /** Strings in fields of `stride` bytes. For a table of pointers to strings, map `pointerTable` to `readString`. */
  stringTable(offset: number, count: number, stride: number, table: CharacterTable): string[] {
    const read = (at: number): string => decodeString(this.rom.range(at, stride), table).text;
    return this.rom.table(this.checked(offset, count * stride), count, stride, read);
  }

  /** The first aligned offset with room for `size` bytes. It may reach past the end, up to a cartridge's 32 MiB. */
  findFreeSpace(size: number, { start, alignment = 4, freeByte = 0xff }: FreeSpaceOptions = {}): number {
    const { bytes } = this.rom;
    if (!(Number.isInteger(alignment) && alignment > 0))
      throw new RomwaveError("option", `cannot align to ${alignment}`);
    const from = start ?? bytes.findLastIndex((byte) => byte !== freeByte) + 1;
    let offset = alignUp(Math.max(this.checked(from, size, Infinity), GBA_HEADER_BYTES), alignment);
    while (offset + size <= MAX_BYTES) {
      const low = offset === start ? offset : offset - GUARD_BYTES;
      const used = bytes.subarray(low, offset + size).findLastIndex((byte) => byte !== freeByte);
      const taken = this.written.find((other) => other.offset < offset + size && other.offset + other.size > offset);
      if (used < 0 && !taken) return offset;
      offset = alignUp(taken && used < 0 ? taken.offset + taken.size : low + used + 1 + GUARD_BYTES, alignment);
    }
    throw new RomwaveError("limit", `the ROM has no free space of ${counted(size, "byte")}`);
  }

  /** Frees a range, unless anything outside it points there. Says whether it did. */
  wipe(offset: number, size: number, freeByte: number = 0xff): boolean {
    const end = this.checked(offset, size) + size;
    if (offset < GBA_HEADER_BYTES || this.findPointers(offset, size).some((at) => at < offset || at >= end))
      return false;
    this.rom.bytes.fill(freeByte, offset, end);
    this.written = this.written.filter((other) => other.offset < offset || other.offset + other.size > end);
    return true;
  }

  /** Writes `data` to free space, and makes the pointer at `pointerOffset`, such as a table's entry, lead there. */
  repoint(pointerOffset: number, data: Uint8Array, options: RepointOptions = {}): { offset: number; wiped: boolean } {
    const { oldSize = 0, freeByte } = options;
    const old = this.targetAt(this.checked(pointerOffset, 4));
    if (old !== undefined) this.checked(old, oldSize);
    if (data.length === 0) throw new RomwaveError("option", "there is no data to point at");
    const offset = this.findFreeSpace(data.length, options);
    this.write(offset, data);
    this.setPointer(pointerOffset, offset);
    return { offset, wiped: old !== undefined && oldSize > 0 && this.wipe(old, oldSize, freeByte) };
  }

  /** If the header was changed, its checksum is put right. */
  async save(): Promise<ByteSource> {
    const bytes = this.rom.bytes.slice();
    if (gbaChecksum(bytes) !== this.originalChecksum) bytes[GBA_CHECKSUM] = gbaChecksum(bytes);
    return bytesSource(bytes);
  }

  private targetAt(offset: number): number | undefined {
    const target = this.rom.u32(offset) - BASE;
    return target >= 0 && target < this.size ? target : undefined;
  }

  private checked(offset: number, length: number, end: number = this.size): number {
    if (Number.isInteger(offset) && Number.isInteger(length) && offset >= 0 && length >= 0 && offset + length <= end)
      return offset;
    const hint = offset >= BASE ? `that is an address; its offset is ${hex(offset - BASE)}` : undefined;
    throw new RomwaveError("option", `the ROM has no range of ${counted(length, "byte")} at ${hex(offset)}`, { hint });
  }
}
