import { BaseSource, type ByteSource, blobSource, bytesSource, chunksOf, joinSources } from "./byte-source.ts";
import { alignUp } from "./byte-writer.ts";
import { grouped, RomwaveError } from "./error.ts";

/** The bytes of a file, in whichever form a program has them. */
export type Contents = Uint8Array | Blob | ByteSource;

export function toSource(contents: Contents): ByteSource {
  if (ArrayBuffer.isView(contents)) return bytesSource(contents);
  return "read" in contents ? contents : blobSource(contents);
}

/** All of a source in memory, as a copy that the caller may change. */
export async function toBytes(source: ByteSource): Promise<Uint8Array> {
  const bytes = new Uint8Array(source.size);
  let done = 0;
  for await (const chunk of chunksOf(source)) {
    bytes.set(chunk, done);
    done += chunk.length;
  }
  return bytes;
}

class Filler extends BaseSource {
  private readonly byte: number;

  constructor(size: number, byte: number) {
    super(size);
    this.byte = byte;
  }

  protected fetch(_offset: number, length: number): Uint8Array {
    return new Uint8Array(length).fill(this.byte);
  }
}

/** One byte repeated, which takes no memory until it is read. */
export function filler(size: number, byte: number = 0): ByteSource {
  return new Filler(size, byte);
}

export async function isSame(a: ByteSource, b: ByteSource): Promise<boolean> {
  if (a === b || a.size !== b.size) return a === b;
  let done = 0;
  for await (const chunk of chunksOf(a)) {
    const other = await b.read(done, chunk.length);
    for (let i = 0; i < chunk.length; i++) if (chunk[i] !== other[i]) return false;
    done += chunk.length;
  }
  return true;
}

/** Whether two lists of files, with the same slots empty, hold the same bytes. */
export async function areSame(
  a: readonly (ByteSource | undefined)[],
  b: readonly (ByteSource | undefined)[],
): Promise<boolean> {
  if (a.length !== b.length) return false;
  for (const [index, one] of a.entries()) {
    const other = b[index];
    if (one && other ? !(await isSame(one, other)) : one !== other) return false;
  }
  return true;
}

/** Refuses a value that a writer cannot store in a field of `bits` bits. */
export function checkField(value: number, bits: number, what: string): number {
  if (Number.isInteger(value) && value >= 0 && value < 2 ** bits) return value;
  throw new RomwaveError("option", `${what} is ${grouped(value)}, but the format holds 0 to ${grouped(2 ** bits - 1)}`);
}

/** Lays sources end to end without reading them, so that a file of any size can be put together. */
export class Assembly {
  /** Where the next part goes. */
  position: number;
  private readonly parts: ByteSource[] = [];

  constructor(position: number = 0) {
    this.position = position;
  }

  /** Returns the part's offset. */
  add(contents: Contents): number {
    const source = toSource(contents);
    if (source.size > 0) this.parts.push(source);
    this.position += source.size;
    return this.position - source.size;
  }

  align(multiple: number, byte: number = 0): this {
    this.add(filler(alignUp(this.position, multiple) - this.position, byte));
    return this;
  }

  /** The parts, after any that stand before the first position. */
  finish(...before: Uint8Array[]): ByteSource {
    return joinSources([...before, ...this.parts]);
  }
}

/** The largest power of two, up to `most`, that all the offsets are multiples of. */
export function commonAlignment(offsets: readonly number[], most: number): number {
  const bits = offsets.reduce((all, offset) => all | offset, most);
  return bits & -bits;
}
