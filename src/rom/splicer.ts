import { Assembly } from "../core/assembly.ts";
import { type ByteSource, lastAtOrBefore } from "../core/byte-source.ts";

/** Copies a source from front to back, leaving parts out and putting others in, and knows where everything went. */
export class Splicer extends Assembly {
  private readonly source: ByteSource;
  private cursor: number;
  private readonly starts: number[] = [0];
  private readonly shifts: number[] = [0];

  constructor(source: ByteSource, start: number) {
    super(start);
    this.source = source;
    this.cursor = start;
  }

  /** Copies up to this offset of the source. */
  copyTo(offset: number): this {
    this.add(this.source.slice(this.cursor, offset - this.cursor));
    this.cursor = offset;
    return this;
  }

  /** Goes on at this offset of the source, after whatever has been added. */
  resumeAt(offset: number): void {
    this.cursor = offset;
    this.starts.push(offset);
    this.shifts.push(this.position - offset);
  }

  /** Where a byte of the source is now. */
  moved(offset: number): number {
    return offset + this.shifts[lastAtOrBefore(this.starts, offset)];
  }
}

/** How many bytes of 0x00 or of 0xFF a source ends with, and which. */
export async function trailingPadding(source: ByteSource): Promise<{ size: number; byte: number }> {
  const byte = source.size > 0 && (await source.read(source.size - 1, 1))[0] === 0 ? 0 : 0xff;
  for (let end = source.size; end > 0; ) {
    const chunk = await source.read(Math.max(0, end - (1 << 20)), Math.min(end, 1 << 20));
    let index = chunk.length;
    while (index > 0 && chunk[index - 1] === byte) index--;
    end -= chunk.length - index;
    if (index > 0) return { size: source.size - end, byte };
  }
  return { size: source.size, byte };
}
