/** What a thread keeps for its next track. More than this goes back to the garbage collector. */
const KEPT = { bytes: 40 << 20, buffers: 16 } as const;
const LEAST_BYTES = 1 << 12;

/** The most recently returned last. */
const spares: ArrayBuffer[] = [];

/**
 * A buffer that is borrowed, and grows on demand. Fresh memory costs more to touch than ADPCM does to decode, and
 * piles up between collections, so one track hands its buffers on to the next.
 */
export class Scratch {
  private buffer: ArrayBuffer | undefined;

  /** Its contents are arbitrary, and good until the next call or `release`. */
  bytes(length: number): Uint8Array {
    return new Uint8Array(this.reserve(length), 0, length);
  }

  samples(length: number): Int16Array {
    return new Int16Array(this.reserve(length * 2), 0, length);
  }

  release(): void {
    if (!this.buffer) return;
    spares.push(this.buffer);
    this.buffer = undefined;
    while (spares.length > KEPT.buffers || spares.reduce((sum, spare) => sum + spare.byteLength, 0) > KEPT.bytes) {
      spares.shift();
    }
  }

  private reserve(length: number): ArrayBuffer {
    if (this.buffer && this.buffer.byteLength >= length) return this.buffer;
    this.release();
    // Few sizes make for many matches, and the pages that are never touched cost nothing.
    const size = 4 ** Math.ceil(Math.log2(Math.max(length, LEAST_BYTES) * 2) / 2) / 2;
    const index = spares.findLastIndex((spare) => spare.byteLength === size);
    this.buffer = index < 0 ? new ArrayBuffer(size) : spares.splice(index, 1)[0];
    return this.buffer;
  }
}
