import { type ByteSource, lastAtOrBefore } from "../core/byte-source.ts";
import { offsetInSpan, type Span } from "./spans.ts";

/** Gathers each plane's bytes from wherever the layout put them. */
export class PlaneReader {
  private readonly spans: readonly Span[];
  private readonly starts: readonly number[];
  private readonly sources: readonly ByteSource[];
  private readonly fillByte: number;
  private buffers: Uint8Array[];

  constructor(spans: readonly Span[], sources: readonly ByteSource[], planes: number, fillByte: number) {
    this.spans = spans;
    this.starts = spans.map((span) => span.start);
    this.sources = sources;
    this.fillByte = fillByte;
    this.buffers = Array.from({ length: planes }, () => new Uint8Array(0));
  }

  /** The same range of every plane, padded where the file ends. Good until the next call. */
  async read(start: number, length: number): Promise<Uint8Array[]> {
    if (this.buffers[0].length < length) this.buffers = this.buffers.map(() => new Uint8Array(length));
    const planes = this.buffers.map((buffer) => buffer.subarray(0, length));
    let done = 0;
    for (let index = lastAtOrBefore(this.starts, start); done < length && index < this.spans.length; index++) {
      const span = this.spans[index];
      const count = Math.min(length - done, span.start + span.length - (start + done));
      if (count <= 0) continue;
      await this.readSpan(
        span,
        start + done,
        planes.map((plane) => plane.subarray(done, done + count)),
      );
      done += count;
    }
    for (const plane of planes) plane.fill(this.fillByte, done);
    return planes;
  }

  private async readSpan(span: Span, position: number, targets: readonly Uint8Array[]): Promise<void> {
    const { origins, blockBytes, stride } = span;
    const count = targets[0].length;
    const from = offsetInSpan(span, position);
    const extent = offsetInSpan(span, position + count - 1) + 1 - from;
    const lowest = Math.min(...origins.map(({ offset }) => offset));
    const spread = Math.max(...origins.map(({ offset }) => offset)) - lowest;
    const firstRun = blockBytes - ((position - span.start) % blockBytes);
    const isDense =
      origins.every(({ source }) => source === origins[0].source) && spread + extent <= 2 * count * origins.length;
    if (isDense) {
      const bytes = await this.fetch(origins[0].source, lowest + from, spread + extent);
      for (const [plane, target] of targets.entries())
        gather(bytes, origins[plane].offset - lowest, firstRun, span, target);
      return;
    }
    // The blocks are large or far apart, so each is read by itself.
    for (const [plane, { source, offset }] of origins.entries()) {
      for (
        let done = 0, run = firstRun, at = offset + from;
        done < count;
        at += run + stride - blockBytes, run = blockBytes
      ) {
        const bytes = await this.fetch(source, at, Math.min(run, count - done));
        targets[plane].set(bytes, done);
        done += bytes.length;
      }
    }
  }

  private async fetch(index: number, offset: number, length: number): Promise<Uint8Array> {
    const source = this.sources[index];
    if (offset + length <= source.size) return source.read(offset, length);
    const padded = new Uint8Array(length).fill(this.fillByte);
    if (offset < source.size) padded.set(await source.read(offset, source.size - offset));
    return padded;
  }
}

/** Copies one plane's blocks out of `bytes`. The first is `firstRun` long, as it may be entered halfway. */
function gather(
  bytes: Uint8Array,
  from: number,
  firstRun: number,
  { blockBytes, stride }: Span,
  target: Uint8Array,
): void {
  for (let done = 0, at = from, run = firstRun; done < target.length; at += stride - blockBytes, run = blockBytes) {
    const count = Math.min(run, target.length - done);
    if (count >= 64) target.set(bytes.subarray(at, at + count), done);
    else for (let i = 0; i < count; i++) target[done + i] = bytes[at + i];
    done += count;
    at += count;
  }
}
