import { BaseSource, type ByteSource, lastAtOrBefore } from "../src/core/byte-source.ts";
import { counted, hex, RomwaveError } from "../src/core/error.ts";
import { checkLimit } from "../src/core/limits.ts";
import type { Evaluation } from "./evaluation.ts";
import { PagedReader, unsignedOf } from "./paged-reader.ts";

/** `count` pieces of `size` bytes, `stride` apart in the file. */
interface Run {
  readonly offset: number;
  readonly size: number;
  readonly stride: number;
  readonly count: number;
}

/** One chunk of each stream, and the part of that which is wanted. */
interface Round {
  readonly size: number;
  readonly skip: number;
  readonly dataSize: number;
}

const READ_AHEAD_BYTES = 1 << 16;

/** The wanted chunks of a file, end to end. What lies past the end of the file reads as zeros. */
class ChunkedSource extends BaseSource {
  private readonly source: ByteSource;
  private readonly runs: readonly Run[];
  private readonly starts: readonly number[];

  constructor(source: ByteSource, runs: readonly Run[]) {
    const starts = [0];
    for (const { size, count } of runs) starts.push(starts[starts.length - 1] + size * count);
    super(starts.pop() ?? 0);
    this.source = source;
    this.runs = runs;
    this.starts = starts;
  }

  protected async fetch(offset: number, length: number): Promise<Uint8Array> {
    const out = new Uint8Array(length);
    let window: Uint8Array = new Uint8Array(0);
    let windowStart = 0;
    for (let done = 0; done < length; ) {
      const index = lastAtOrBefore(this.starts, offset + done);
      const { offset: origin, size, stride } = this.runs[index];
      const within = offset + done - this.starts[index];
      const from = origin + Math.floor(within / size) * stride + (within % size);
      const wanted = Math.min(size - (within % size), length - done);
      const count = Math.min(wanted, this.source.size - from);
      if (count > 0 && (from < windowStart || from + count > windowStart + window.length)) {
        window = await this.source.read(from, Math.min(Math.max(count, READ_AHEAD_BYTES), this.source.size - from));
        windowStart = from;
      }
      if (count > 0) out.set(window.subarray(from - windowStart, from - windowStart + count), done);
      done += wanted;
    }
    return out;
  }

  override release(): void {
    this.source.release();
  }
}

/** Once the three main keys are there, the body becomes its wanted chunks alone. It may then be chunked again. */
export async function takeOutChunks(state: Evaluation): Promise<void> {
  const { fields, given, chunkKeys } = state;
  if (chunkKeys.size < 3) return;
  // One subsong a stream.
  if (fields.subsong_count > 1 && fields.subsong_count === fields.chunk_count) fields.chunk_number = fields.subsong;
  fields.chunk_number ||= 1;
  const varies = given.has("chunk_size_offset") || given.has("chunk_data_size_offset");
  const obstacle = obstacleTo(state, varies);
  if (obstacle) return state.warn(`${obstacle}, so the chunks were not taken out`);
  const { audio } = state.needBody();
  const runs = varies && fields.chunk_header_size ? await varyingRuns(state, audio) : fixedRuns(state, audio);
  if (runs.length === 0) {
    const wanted = varies && fields.chunk_value ? ` that starts with ${hex(fields.chunk_value)}` : "";
    throw new RomwaveError("malformed", `${state.needBody().file.name} has no chunk${wanted}`);
  }
  // vgmstream counts a last chunk in full, even where the file ends within it.
  const chunked = new ChunkedSource(audio, runs);
  const { offset, size, stride, count } = runs[runs.length - 1];
  const missing = Math.max(0, offset + stride * (count - 1) + size - audio.size);
  state.audio = chunked.slice(0, chunked.size - Math.min(size, missing));
  chunkKeys.clear();
  if (!given.has("data_size")) fields.data_size = chunked.size;
}

function obstacleTo({ fields, audio }: Evaluation, varies: boolean): string | undefined {
  if (!audio) return "there is no body_file yet";
  if (fields.chunk_size === 0 && !varies) return "chunk_size is 0";
  if (fields.chunk_start > Math.min(fields.data_size, audio.size)) return "chunk_start is past the end of the data";
  if (fields.chunk_number <= fields.chunk_count) return undefined;
  return `there is no chunk ${fields.chunk_number} among ${counted(fields.chunk_count, "chunk")}`;
}

/** The piece of a round at `offset`. As in vgmstream, a last round that is cut short is shared evenly, headers too. */
function pieceOf({ fields }: Evaluation, offset: number, { size, skip, dataSize }: Round, end: number): Run {
  const left = end - offset;
  const start = size > left ? Math.floor(left / fields.chunk_count) * (fields.chunk_number - 1) : skip;
  return { offset: offset + start, size: Math.min(dataSize, left), stride: size, count: 1 };
}

function skipOf({ fields }: Evaluation): number {
  return fields.chunk_size * (fields.chunk_number - 1) + fields.chunk_header_size;
}

function fixedRuns(state: Evaluation, audio: ByteSource): Run[] {
  const { chunk_start: start, chunk_size, chunk_count, chunk_header_size, chunk_data_size } = state.fields;
  if (chunk_size === 0) throw new RomwaveError("malformed", "chunks that give their own size need a chunk_header_size");
  const size = chunk_size * chunk_count;
  const round = { size, skip: skipOf(state), dataSize: chunk_data_size || chunk_size - chunk_header_size };
  if (round.dataSize <= 0 || round.dataSize > size) {
    const detail = `a chunk of ${hex(chunk_size)} bytes cannot hold a header of ${hex(chunk_header_size)} and data`;
    throw new RomwaveError("malformed", chunk_data_size ? `${detail} of ${hex(chunk_data_size)}` : detail);
  }
  const count = Math.floor((audio.size - start) / size);
  const whole = { offset: start + round.skip, size: round.dataSize, stride: size, count };
  return [whole, pieceOf(state, start + count * size, round, audio.size)].filter((run) => run.size * run.count > 0);
}

async function varyingRuns(state: Evaluation, audio: ByteSource): Promise<Run[]> {
  const { fields, given, settings } = state;
  const reader = new PagedReader(audio);
  const word = async (offset: number): Promise<number> =>
    unsignedOf(await reader.bytes(offset, 4), settings.chunkOrder === "big");
  const field = async (offset: number, key: "chunk_size_offset" | "chunk_data_size_offset"): Promise<number> =>
    given.has(key) ? word(offset + fields[key]) : 0;
  const header = fields.chunk_header_size;
  const runs: Run[] = [];
  for (let offset = fields.chunk_start, seen = 1; offset + header <= audio.size; seen++) {
    const givenSize = await field(offset, "chunk_size_offset");
    const givenData = await field(offset, "chunk_data_size_offset");
    const size = givenSize || givenData + header;
    // vgmstream gives a chunk with no size as much data as it has header.
    const dataSize = givenData || (givenSize ? givenSize - header : header);
    const isWanted = !fields.chunk_value || (await word(offset)) === fields.chunk_value;
    if (isWanted && dataSize > 0)
      runs.push(pieceOf(state, offset, { size, skip: skipOf(state), dataSize }, audio.size));
    // The chunks that are passed over take time but no memory, so a film may have many more of them.
    checkLimit("entries", Math.max(runs.length, Math.floor(seen / 8)), "chunks", offset);
    offset += size;
  }
  return runs;
}
