import { closeSync, openSync, readSync, type Stats, statSync } from "node:fs";
import { BaseSource, type ByteSource } from "../core/byte-source.ts";
import { RomwaveError } from "../core/error.ts";
import { noteInput } from "./inputs.ts";
import { isPauseDue, pause } from "./pacing.ts";
import { trySystem } from "./system-error.ts";

const MAX_OPEN_FILES = 64;
/** The start of a file is read once: it has the header, and all of a short effect. */
const START_BYTES = 0x8000;

/** In the order of their opening. The oldest is closed to make room, and opens again if it is read. */
const openFiles: Set<FileSource> = new Set();

/**
 * Reads are synchronous, since a trip through the thread pool costs more than reading from the cache does. A pause
 * now and then lets timers and signals run.
 */
class FileSource extends BaseSource {
  private readonly path: string;
  private descriptor: number | undefined;
  private start: Uint8Array | undefined;

  constructor(path: string, size: number) {
    super(size);
    this.path = path;
  }

  protected fetch(offset: number, length: number, room?: Uint8Array): Promise<Uint8Array> | Uint8Array {
    if (this.start && offset + length <= this.start.length) return this.start.subarray(offset, offset + length);
    return isPauseDue() ? pause().then(() => this.fetchNow(offset, length, room)) : this.fetchNow(offset, length, room);
  }

  private fetchNow(offset: number, length: number, room?: Uint8Array): Uint8Array {
    if (offset + length > START_BYTES) return this.readNow(offset, room ?? allocate(length));
    this.start ??= this.readNow(0, allocate(Math.min(this.size, START_BYTES)));
    return this.start.subarray(offset, offset + length);
  }

  override release(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
    this.start = undefined;
    openFiles.delete(this);
  }

  private readNow(offset: number, bytes: Uint8Array): Uint8Array {
    const { length } = bytes;
    for (let done = 0; done < length; ) {
      const count = trySystem("read", this.path, () =>
        readSync(this.open(), bytes, done, length - done, offset + done),
      );
      if (count === 0)
        throw new RomwaveError("truncated", "the file shrank while it was being read", {
          path: this.path,
          offset: offset + done,
        });
      done += count;
    }
    return bytes;
  }

  private open(): number {
    if (this.descriptor === undefined) {
      if (openFiles.size >= MAX_OPEN_FILES) openFiles.values().next().value?.release();
      this.descriptor = openSync(this.path, "r");
      openFiles.add(this);
    }
    return this.descriptor;
  }
}

/** Memory that is about to be read into need not be cleared first. */
function allocate(length: number): Uint8Array {
  return new Uint8Array(Buffer.allocUnsafeSlow(length).buffer, 0, length);
}

/** A file on disk, read by position. It is open only between a read and `release`. */
export function fileSource(path: string, stats: Stats = trySystem("read", path, () => statSync(path))): ByteSource {
  if (!stats.isFile())
    throw new RomwaveError("io", `cannot read: it is ${stats.isDirectory() ? "a folder" : "not a regular file"}`, {
      path,
    });
  noteInput(stats);
  return new FileSource(path, stats.size);
}
