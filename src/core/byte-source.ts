import { grouped, RomwaveError } from "./error.ts";

/** Bytes that are fetched on demand: a file, a `Blob`, memory, or part of another source. */
export interface ByteSource {
  readonly size: number;
  /**
   * Exactly these bytes, or a `truncated` error. The result may be shared: do not change it. A source that would
   * allocate may fill and return `room` instead, which has the same length.
   */
  read(offset: number, length: number, room?: Uint8Array): Promise<Uint8Array>;
  /** A part of this source. It does no I/O and cannot reach outside its parent. */
  slice(offset: number, length?: number): ByteSource;
  /** Lets go of any open file. The source stays usable: a later read opens it again. */
  release(): void;
}

/** A source needs only `fetch`; the bounds checks and slices come from here. */
export abstract class BaseSource implements ByteSource {
  readonly size: number;

  constructor(size: number) {
    this.size = size;
  }

  /** Reads a range that is known to lie inside the source. */
  protected abstract fetch(offset: number, length: number, room?: Uint8Array): Promise<Uint8Array> | Uint8Array;

  async read(offset: number, length: number, room?: Uint8Array): Promise<Uint8Array> {
    this.check(offset, length);
    return this.fetch(offset, length, room);
  }

  slice(offset: number, length: number = Math.max(0, this.size - offset)): ByteSource {
    this.check(offset, length);
    return new Slice(this, offset, length);
  }

  release(): void {}

  protected check(offset: number, length: number): void {
    if (!(offset >= 0 && length >= 0 && Number.isInteger(offset) && Number.isInteger(length))) {
      throw new RomwaveError("malformed", `impossible range of ${length} bytes at offset ${offset}`);
    }
    if (offset + length > this.size) {
      const detail = `the file ends after ${grouped(this.size)} bytes, but ${grouped(length)} more are expected`;
      throw new RomwaveError("truncated", detail, { offset });
    }
  }
}

class Slice extends BaseSource {
  private readonly parent: ByteSource;
  private readonly start: number;

  constructor(parent: ByteSource, start: number, size: number) {
    super(size);
    this.parent = parent;
    this.start = start;
  }

  protected fetch(offset: number, length: number, room?: Uint8Array): Promise<Uint8Array> {
    return this.parent.read(this.start + offset, length, room);
  }

  override release(): void {
    this.parent.release();
  }
}

class MemorySource extends BaseSource {
  private readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    super(bytes.length);
    // A Buffer's `slice` does not copy, so callers get a plain array whatever they passed.
    this.bytes = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  protected fetch(offset: number, length: number): Uint8Array {
    return this.bytes.subarray(offset, offset + length);
  }
}

class BlobSource extends BaseSource {
  private readonly blob: Blob;

  constructor(blob: Blob) {
    super(blob.size);
    this.blob = blob;
  }

  protected async fetch(offset: number, length: number): Promise<Uint8Array> {
    try {
      return new Uint8Array(await this.blob.slice(offset, offset + length).arrayBuffer());
    } catch {
      throw new RomwaveError("io", "the file can no longer be read", { hint: "was it moved or changed?" });
    }
  }
}

class JoinedSource extends BaseSource {
  private readonly parts: readonly ByteSource[];
  private readonly starts: number[] = [];

  constructor(parts: readonly ByteSource[]) {
    super(parts.reduce((total, part) => total + part.size, 0));
    this.parts = parts;
    let start = 0;
    for (const part of parts) {
      this.starts.push(start);
      start += part.size;
    }
  }

  protected async fetch(offset: number, length: number): Promise<Uint8Array> {
    let joined: Uint8Array | undefined;
    for (let done = 0, index = lastAtOrBefore(this.starts, offset); done < length; index++) {
      const part = this.parts[index];
      const within = offset + done - this.starts[index];
      const bytes = await part.read(within, Math.min(part.size - within, length - done));
      if (bytes.length === length) return bytes;
      joined ??= new Uint8Array(length);
      joined.set(bytes, done);
      done += bytes.length;
    }
    return joined ?? new Uint8Array(0);
  }

  override release(): void {
    for (const part of this.parts) part.release();
  }
}

/** The index of the last of the ascending `starts` that is not past `position`. */
export function lastAtOrBefore(starts: readonly number[], position: number): number {
  let low = 0;
  for (let high = starts.length - 1; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= position) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function bytesSource(bytes: Uint8Array): ByteSource {
  return new MemorySource(bytes);
}

export function blobSource(blob: Blob): ByteSource {
  return new BlobSource(blob);
}

/** Several sources end to end, without reading any. */
export function joinSources(parts: readonly (ByteSource | Uint8Array)[]): ByteSource {
  return new JoinedSource(parts.map((part) => (part instanceof Uint8Array ? bytesSource(part) : part)));
}

/** The whole of a source, a piece at a time. */
export async function* chunksOf(source: ByteSource, chunkBytes: number = 1 << 20): AsyncGenerator<Uint8Array> {
  for (let offset = 0; offset < source.size; offset += chunkBytes) {
    yield await source.read(offset, Math.min(chunkBytes, source.size - offset));
  }
}
