import { BaseSource, type ByteSource } from "./byte-source.ts";

const STEP_BYTES = 32 * 1024;
const KEPT_WINDOWS = 4;

/** For a `Blob`, each read of which waits on another process: small reads that lie close together share one. */
export class ReadAhead extends BaseSource {
  private readonly source: ByteSource;
  /** By offset, the oldest first. Each is two steps long, so a small read never needs two. */
  private readonly windows: Map<number, Promise<Uint8Array>> = new Map();

  constructor(source: ByteSource) {
    super(source.size);
    this.source = source;
  }

  protected async fetch(offset: number, length: number): Promise<Uint8Array> {
    const { source, windows } = this;
    if (length > STEP_BYTES) return source.read(offset, length);
    const start = offset - (offset % STEP_BYTES);
    const window = windows.get(start) ?? source.read(start, Math.min(2 * STEP_BYTES, this.size - start));
    windows.set(start, window);
    for (const old of windows.keys()) if (windows.size > KEPT_WINDOWS) windows.delete(old);
    // A copy, as whoever keeps a header would otherwise keep the whole window.
    return (await window).slice(offset - start, offset - start + length);
  }

  override release(): void {
    this.windows.clear();
  }
}
