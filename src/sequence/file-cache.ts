import { readRange } from "../core/byte-reader.ts";
import type { ByteSource } from "../core/byte-source.ts";

interface Slot<T> {
  readonly size: number;
  parsed: Promise<T> | undefined;
}

/**
 * Keeps what was made of the files used last, since a soundtrack's pieces share their banks and waves. It holds
 * neither a source nor a view of one, so that it keeps no ROM in memory.
 */
export class FileCache<T> {
  private readonly parse: (bytes: Uint8Array) => T;
  private readonly maxBytes: number;
  private readonly slots: WeakMap<ByteSource, Slot<T>> = new WeakMap();
  /** The least recently used comes first. */
  private readonly filled: Set<Slot<T>> = new Set();
  private bytes: number = 0;

  /** `maxBytes` counts the files as stored. The latest is kept whatever its size. */
  constructor(parse: (bytes: Uint8Array) => T, maxBytes: number) {
    this.parse = parse;
    this.maxBytes = maxBytes;
  }

  async load(source: ByteSource): Promise<T> {
    const slot = this.slots.get(source) ?? { size: source.size, parsed: undefined };
    this.slots.set(source, slot);
    const parsed = slot.parsed ?? this.read(source);
    this.drop(slot);
    for (const old of this.filled) {
      if (this.bytes + slot.size <= this.maxBytes) break;
      this.drop(old);
    }
    slot.parsed = parsed;
    this.filled.add(slot);
    this.bytes += slot.size;
    try {
      return await parsed;
    } catch (error) {
      this.drop(slot);
      throw error;
    }
  }

  private async read(source: ByteSource): Promise<T> {
    try {
      return this.parse((await readRange(source, 0, source.size)).bytes.slice());
    } finally {
      source.release();
    }
  }

  private drop(slot: Slot<T>): void {
    if (this.filled.delete(slot)) this.bytes -= slot.size;
    slot.parsed = undefined;
  }
}
