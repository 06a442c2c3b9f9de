import { Inflate } from "fflate";
import { BaseSource, type ByteSource, lastAtOrBefore } from "../core/byte-source.ts";
import { grouped, RomwaveError } from "../core/error.ts";

/** Deflate expands at most about a thousandfold, which bounds what one step gives. */
const STEP_BYTES = 1 << 14;
const CACHE_BYTES = 16 << 20;
const MAX_CHECKPOINTS = 64;
const MIN_CHECKPOINT_GAP = 2 << 20;

let crcTable: Int32Array | undefined;

function crc32(bytes: Uint8Array, previous: number): number {
  crcTable ??= Int32Array.from({ length: 256 }, (_, index) => {
    let value = index;
    for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
    return value;
  });
  const table = crcTable;
  let crc = ~previous;
  for (let i = 0; i < bytes.length; i++) crc = table[(crc ^ bytes[i]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** An inflater's state is plain data, beside its callback. */
function copyOf(inflater: Inflate): Inflate {
  return Object.assign(new Inflate(), structuredClone({ ...inflater, ondata: undefined }));
}

/**
 * Deflated data that can be read at any position, in bounded memory, so that a zipped ROM of any size opens. Input is
 * inflated a step at a time; recent steps are kept, and copies of the inflater let earlier ones be done again.
 */
export class InflateSource extends BaseSource {
  private readonly packed: ByteSource;
  private readonly expectedCrc: number;
  private readonly cacheBytes: number;
  private crc: number = 0;
  /** Where the output of each step starts, as far as that is known. */
  private readonly starts: number[] = [0];
  private readonly cache: Map<number, Uint8Array> = new Map();
  private cachedBytes: number = 0;
  private readonly checkpoints: { step: number; inflater?: Inflate }[] = [{ step: 0 }];
  private cursor: { step: number; inflater: Inflate } | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(packed: ByteSource, size: number, crc: number, cacheBytes: number = CACHE_BYTES) {
    super(size);
    this.cacheBytes = cacheBytes;
    this.packed = packed;
    this.expectedCrc = crc;
  }

  /** Reads share one inflater, so they take turns. */
  protected fetch(offset: number, length: number): Promise<Uint8Array> {
    const result = this.queue.then(() => this.gather(offset, length));
    this.queue = result.catch(() => {});
    return result;
  }

  /** The cache stays: each track inside releases this source when it ends, and the next would inflate it all again. */
  override release(): void {
    this.packed.release();
  }

  private async gather(offset: number, length: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(length);
    for (let done = 0; done < length; ) {
      const step = lastAtOrBefore(this.starts, offset + done);
      const within = offset + done - this.starts[step];
      const piece = (await this.output(step)).subarray(within, within + length - done);
      bytes.set(piece, done);
      done += piece.length;
    }
    return bytes;
  }

  private async output(step: number): Promise<Uint8Array> {
    const cached = this.cache.get(step);
    if (cached) return cached;
    const checkpoint = this.checkpoints.findLast((point) => point.step <= step) ?? this.checkpoints[0];
    let { cursor } = this;
    if (!cursor || cursor.step > step || cursor.step < checkpoint.step)
      cursor = { step: checkpoint.step, inflater: checkpoint.inflater ? copyOf(checkpoint.inflater) : new Inflate() };
    // An inflater that fails is not used again.
    this.cursor = undefined;
    let output: Uint8Array;
    do {
      output = await this.inflate(cursor.inflater, cursor.step);
      this.keep(cursor.step++, output);
    } while (cursor.step <= step);
    if (cursor.step * STEP_BYTES < this.packed.size) this.cursor = cursor;
    return output;
  }

  private async inflate(inflater: Inflate, step: number): Promise<Uint8Array> {
    const offset = step * STEP_BYTES;
    const isLast = offset + STEP_BYTES >= this.packed.size;
    const input = await this.packed.read(offset, Math.min(STEP_BYTES, this.packed.size - offset));
    let output: Uint8Array = new Uint8Array();
    inflater.ondata = (data) => {
      output = data;
    };
    try {
      inflater.push(input, isLast);
    } catch (error) {
      throw new RomwaveError("malformed", `the zipped data is damaged: ${(error as Error).message}`);
    }
    if (step === this.starts.length - 1) this.noteNewOutput(output, isLast, inflater);
    return output;
  }

  private noteNewOutput(output: Uint8Array, isLast: boolean, inflater: Inflate): void {
    const { starts, checkpoints, size } = this;
    const end = starts[starts.length - 1] + output.length;
    if (end > size || (isLast && end < size))
      throw new RomwaveError("malformed", `the zipped data does not have the ${grouped(size)} bytes that it should`);
    const crc = crc32(output, this.crc);
    if (end === size && crc !== this.expectedCrc)
      throw new RomwaveError("malformed", "the zipped data is damaged: its checksum is wrong");
    this.crc = crc;
    starts.push(end);
    const gap = end - starts[checkpoints[checkpoints.length - 1].step];
    if (!isLast && gap >= Math.max(MIN_CHECKPOINT_GAP, size / MAX_CHECKPOINTS))
      checkpoints.push({ step: starts.length - 1, inflater: copyOf(inflater) });
  }

  private keep(step: number, output: Uint8Array): void {
    if (this.cache.has(step)) return;
    this.cache.set(step, output);
    this.cachedBytes += output.length;
    for (const [oldest, bytes] of this.cache) {
      if (this.cachedBytes <= this.cacheBytes || oldest === step) break;
      this.cache.delete(oldest);
      this.cachedBytes -= bytes.length;
    }
  }
}
