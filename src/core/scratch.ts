/** A thread stops keeping spare buffers of a size once they add up to more than this. */
const KEPT_BYTES = 1 << 22;
const LEAST_SHIFT = 16;

/** By the power of two of their size. */
const spares: (ArrayBuffer[] | undefined)[] = [];

/** Few sizes make for many matches, and the pages that are never touched cost nothing. */
function shiftFor(length: number): number {
  let shift = LEAST_SHIFT;
  while (2 ** shift < length) shift += 3;
  return shift;
}

/**
 * A buffer that is borrowed, and grows on demand. Fresh memory costs more to touch than ADPCM does to decode, and
 * piles up between collections, so one track hands its buffers on to the next.
 */
export class Scratch {
  private buffer: ArrayBuffer | undefined = undefined;
  private shift: number = 0;

  /** Its contents are arbitrary, and good until the next call or `release`. */
  bytes(length: number): Uint8Array {
    return new Uint8Array(this.reserve(length), 0, length);
  }

  samples(length: number): Int16Array {
    return new Int16Array(this.reserve(length * 2), 0, length);
  }

  release(): void {
    if (!this.buffer) return;
    const kept = spares[this.shift] ?? [];
    if (kept.length * this.buffer.byteLength <= KEPT_BYTES) kept.push(this.buffer);
    spares[this.shift] = kept;
    this.buffer = undefined;
  }

  private reserve(length: number): ArrayBuffer {
    if (this.buffer && this.buffer.byteLength >= length) return this.buffer;
    this.release();
    this.shift = shiftFor(length);
    this.buffer = spares[this.shift]?.pop() ?? new ArrayBuffer(2 ** this.shift);
    return this.buffer;
  }
}
