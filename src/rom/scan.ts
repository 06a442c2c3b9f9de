import { type Contents, filler, toSource } from "../core/assembly.ts";
import { ByteReader } from "../core/byte-reader.ts";
import type { ByteSource } from "../core/byte-source.ts";
import type { Archive, Container, Entry, Extent } from "../core/container.ts";
import { counted, grouped, hex, RomwaveError } from "../core/error.ts";
import type { Format, Signature } from "../core/format.ts";
import type { InputFile } from "../core/input-file.ts";
import { checkLimit, LIMITS } from "../core/limits.ts";
import { Splicer } from "./splicer.ts";

const CHUNK_BYTES = 1 << 20;
const HEAD_BYTES = 0x200;
/** A pack may leave out the padding that the last file's header counts. */
const MISSING_PADDING = 0x20;

type Signed = (Format | Container) & { readonly signature: Signature };

/** Flags for a pair of bytes: a magic starts with it; a magic may start one byte to either side. */
const STARTS = 1;
const NEAR = 2;

/** Finds where the magics of some kinds may start, with one look-up for every two bytes. */
class Sieve {
  readonly kinds: readonly Signed[];
  private readonly pairs: Uint8Array = new Uint8Array(0x10000);

  constructor(kinds: readonly Signed[]) {
    this.kinds = kinds;
    for (const { signature } of kinds) {
      const [first, second, third] = Array.from(signature.magic, (character) => character.charCodeAt(0));
      this.pairs[first | (second << 8)] |= STARTS;
      if (third !== undefined) this.pairs[second | (third << 8)] |= NEAR;
      else for (let before = 0; before < 0x100; before++) this.pairs[before | (first << 8)] |= NEAR;
    }
  }

  /** The first candidate from `from` on, or `end`. */
  next(view: DataView, from: number, end: number): number {
    const { pairs } = this;
    const length = view.byteLength;
    const last = Math.min(end - 1, length - 4);
    for (let at = from; at <= last; at += 4) {
      const word = view.getUint32(at, true);
      if ((pairs[word & 0xffff] | pairs[word >>> 16]) === 0) continue;
      for (let start = Math.max(from, at - 1); start < Math.min(at + 4, end, length - 1); start++)
        if (pairs[view.getUint16(start, true)] & STARTS) return start;
    }
    return end;
  }
}

/** A ROM has thousands of files to scan, all for the same kinds. */
let lastSieve: Sieve | undefined;

function sieveFor(file: InputFile): Sieve {
  const kinds = file.kinds.filter((kind): kind is Signed => kind.signature !== undefined);
  if (lastSieve?.kinds.length !== kinds.length || lastSieve.kinds.some((kind, index) => kind !== kinds[index]))
    lastSieve = new Sieve(kinds);
  return lastSieve;
}

/** The files of known kinds that lie inside a file. The search goes on after the end of each, so none is found twice. */
export async function scan(file: InputFile): Promise<Extent[]> {
  const sieve = sieveFor(file);
  const hits: Extent[] = [];
  const room = new Uint8Array(Math.min(file.size, CHUNK_BYTES + HEAD_BYTES));
  let falseHits = 0;
  for (let base = 0; base < file.size; ) {
    const length = Math.min(room.length, file.size - base);
    const chunk = new ByteReader(await file.source.read(base, length, room.subarray(0, length)));
    const view = new DataView(chunk.bytes.buffer, chunk.bytes.byteOffset, chunk.length);
    const end = Math.min(CHUNK_BYTES, chunk.length);
    // One byte more, as a magic at the very end is seen by the pair after it.
    const searchEnd = end + 1;
    let resume = 0;
    for (let at = sieve.next(view, 0, searchEnd); at < end; at = sieve.next(view, resume, searchEnd)) {
      resume = at + 1;
      for (const kind of sieve.kinds) {
        const size = chunk.has(at, kind.signature.magic) ? sizeAt(file, kind, chunk, at, base) : undefined;
        if (size === undefined) continue;
        const hit = { offset: base + at, size };
        if (await isValid(file, kind, hit)) {
          checkLimit("entries", hits.push(hit), "files inside");
          resume = at + size;
          break;
        }
        if (++falseHits < LIMITS.falseHits) continue;
        file.warn(`the search stopped at ${hex(hit.offset)}, after ${grouped(falseHits)} damaged headers`);
        return hits;
      }
    }
    base += Math.max(end, resume);
  }
  return hits;
}

function sizeAt(file: InputFile, kind: Signed, chunk: ByteReader, at: number, base: number): number | undefined {
  const room = file.size - base - at;
  try {
    const size = kind.signature.size(new ByteReader(chunk.bytes.subarray(at, at + HEAD_BYTES)));
    const fits = size !== undefined && size >= 0x10 && (size <= room + MISSING_PADDING || file.options.salvage);
    return fits ? Math.min(size, room) : undefined;
  } catch (error) {
    if (error instanceof RomwaveError) return undefined;
    throw error;
  }
}

async function isValid(file: InputFile, kind: Signed, { offset, size }: Extent): Promise<boolean> {
  try {
    const hit = await file.derive(hitName(offset), file.source.slice(offset, size));
    if (!kind.detect(hit)) return false;
    // Warnings are for whoever opens the entry.
    if ("open" in kind) return (await kind.open({ ...hit, warn: () => {} })) !== undefined;
    if (!kind.isCostly) await hit.openSound();
    return true;
  } catch (error) {
    if (!(error instanceof RomwaveError) || error.code === "io") throw error;
    // Audio that needs a key is really there, and says so when it is played.
    return error.code === "missing" && !("open" in kind);
  }
}

function hitName(offset: number): string {
  return `@${hex(offset)}`;
}

export function hitEntries(source: ByteSource, hits: readonly Extent[]): Entry[] {
  return hits.map(({ offset, size }) => ({
    name: hitName(offset),
    // Each is found by its own bytes.
    stored: { key: hitName(offset), offset, structural: size },
    open: () => source.slice(offset, size),
  }));
}

/** Nothing is known of the tables around a file that was found by its signature, so it can change only in place. */
export class ScannedFile implements Archive {
  private readonly source: ByteSource;
  private readonly hits: readonly Extent[];
  private readonly changes: Map<Extent, ByteSource> = new Map();

  constructor(source: ByteSource, hits: readonly Extent[]) {
    this.source = source;
    this.hits = hits;
  }

  set(file: string | number, contents: Contents): void {
    const hit = this.hits.find(({ offset }) => hitName(offset) === file);
    const source = toSource(contents);
    const hint = "the format around it is unknown, so nothing in it can move";
    if (!hit) throw new RomwaveError("unsupported", `cannot add "${file}"`, { hint });
    if (source.size > hit.size) {
      const detail = `${file} would have ${counted(source.size, "byte")}, but there is room for ${grouped(hit.size)}`;
      throw new RomwaveError("unsupported", detail, { hint });
    }
    this.changes.set(hit, source);
  }

  remove(file: string | number): void {
    this.set(file, filler(0));
  }

  async save(): Promise<ByteSource> {
    const copy = new Splicer(this.source, 0);
    for (const hit of this.hits) {
      const contents = this.changes.get(hit);
      if (!contents) continue;
      copy.copyTo(hit.offset).add(contents);
      copy.add(filler(hit.size - contents.size));
      copy.resumeAt(hit.offset + hit.size);
    }
    return copy.copyTo(this.source.size).finish();
  }
}
