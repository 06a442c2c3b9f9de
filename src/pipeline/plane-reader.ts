import { type ByteSource, lastAtOrBefore } from "../core/byte-source.ts";
import { Scratch } from "../core/scratch.ts";
import { offsetInSpan, type Span } from "./spans.ts";

/** A shorter run is copied faster by a loop than by a call. */
const LONG_RUN_BYTES = 128;

/** Gathers each plane's bytes from wherever the layout put them. */
export class PlaneReader {
  private readonly spans: readonly Span[];
  private readonly starts: readonly number[];
  private readonly sources: readonly ByteSource[];
  private readonly planes: number;
  private readonly fillByte: number;
  private readonly stored: Scratch = new Scratch();
  private readonly gathered: Scratch = new Scratch();
  /** A short loop asks for the same range again and again. */
  private last: { start: number; length: number; planes: Uint8Array[] } | undefined;

  constructor(spans: readonly Span[], sources: readonly ByteSource[], planes: number, fillByte: number) {
    this.spans = spans;
    this.starts = spans.map((span) => span.start);
    this.sources = sources;
    this.planes = planes;
    this.fillByte = fillByte;
  }

  /** The same range of every plane, padded where the file ends. Good until the next call. */
  async read(start: number, length: number): Promise<Uint8Array[]> {
    if (this.last?.start === start && this.last.length === length) return this.last.planes;
    this.last = undefined;
    const all = this.gathered.bytes(length * this.planes);
    const planes: Uint8Array[] = [];
    for (let plane = 0; plane < this.planes; plane++) planes.push(all.subarray(plane * length, (plane + 1) * length));
    let done = 0;
    for (let index = lastAtOrBefore(this.starts, start); done < length && index < this.spans.length; index++) {
      const span = this.spans[index];
      const count = Math.min(length - done, span.start + span.length - (start + done));
      if (count <= 0) continue;
      const targets = count === length ? planes : planes.map((plane) => plane.subarray(done, done + count));
      await this.readSpan(span, start + done, targets);
      done += count;
    }
    if (done < length) for (const plane of planes) plane.fill(this.fillByte, done);
    this.last = { start, length, planes };
    return planes;
  }

  /** Lets go of its buffers and files. */
  release(): void {
    this.last = undefined;
    this.stored.release();
    this.gathered.release();
    for (const source of this.sources) source.release();
  }

  private async readSpan(span: Span, position: number, targets: readonly Uint8Array[]): Promise<void> {
    const { origins, blockBytes, stride } = span;
    const count = targets[0].length;
    const from = offsetInSpan(span, position);
    const extent = offsetInSpan(span, position + count - 1) + 1 - from;
    const offsets = origins.map(({ offset }) => offset);
    const lowest = Math.min(...offsets);
    const spread = Math.max(...offsets) - lowest;
    const firstRun = blockBytes - ((position - span.start) % blockBytes);
    const isDense =
      origins.every(({ source }) => source === origins[0].source) && spread + extent <= 2 * count * origins.length;
    if (isDense && spread + extent > count) {
      const bytes = await this.fetch(origins[0].source, lowest + from, this.stored.bytes(spread + extent));
      for (const [plane, target] of targets.entries())
        gather(bytes, origins[plane].offset - lowest, firstRun, span, target);
      return;
    }
    // The blocks are large or far apart, so each is read straight into its place.
    for (let plane = 0; plane < origins.length; plane++) {
      const { source, offset } = origins[plane];
      let at = offset + from;
      for (let done = 0, run = firstRun; done < count; done += run, run = blockBytes) {
        const target = targets[plane].subarray(done, done + run);
        const bytes = await this.fetch(source, at, target);
        if (bytes !== target) target.set(bytes);
        at += run + stride - blockBytes;
      }
    }
  }

  /** As many bytes as `room` holds, in it or elsewhere. */
  private async fetch(index: number, offset: number, room: Uint8Array): Promise<Uint8Array> {
    const source = this.sources[index];
    const present = Math.max(0, source.size - offset);
    if (present >= room.length) return source.read(offset, room.length, room);
    if (present > 0) room.set(await source.read(offset, present, room.subarray(0, present)));
    return room.fill(this.fillByte, present);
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
  let done = Math.min(firstRun, target.length);
  target.set(bytes.subarray(from, from + done));
  if (done === target.length) return;
  let at = from + firstRun + stride - blockBytes;
  if (blockBytes < LONG_RUN_BYTES) {
    const blocks = Math.floor((target.length - done) / blockBytes);
    copyShortBlocks(viewOf(bytes), at, stride, viewOf(target), done, blockBytes, blocks);
    at += blocks * stride;
    done += blocks * blockBytes;
  }
  for (; done < target.length; at += stride, done += blockBytes) {
    target.set(bytes.subarray(at, at + Math.min(blockBytes, target.length - done)), done);
  }
}

/** Takes the same word of every block at a time, which keeps the inner loops long. */
function copyShortBlocks(
  source: DataView,
  from: number,
  stride: number,
  target: DataView,
  to: number,
  blockBytes: number,
  blocks: number,
): void {
  const end = to + blocks * blockBytes;
  let column = 0;
  for (; column + 4 <= blockBytes; column += 4) {
    for (let i = from + column, o = to + column; o < end; i += stride, o += blockBytes)
      target.setInt32(o, source.getInt32(i, true), true);
  }
  for (; column < blockBytes; column++) {
    for (let i = from + column, o = to + column; o < end; i += stride, o += blockBytes)
      target.setInt8(o, source.getInt8(i));
  }
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
