import { readRange } from "../core/byte-reader.ts";
import { type ByteSource, bytesSource, joinSources } from "../core/byte-source.ts";

/** The boxes, each inside the one before, that lead from `moov` to a track's table of chunks. */
const TABLE_PATH: readonly string[] = ["moov", "trak", "mdia", "minf", "stbl"];
const MOST_BOXES = 1024;

interface Box {
  readonly type: string;
  readonly start: number;
  readonly contents: number;
  readonly end: number;
}

async function boxesIn(source: ByteSource, from: number, to: number): Promise<Box[]> {
  const boxes: Box[] = [];
  for (let start = from; start + 16 <= to && boxes.length < MOST_BOXES; ) {
    const header = await readRange(source, start, 16, "big");
    const isWide = header.u32(0) === 1;
    const contents = start + (isWide ? 16 : 8);
    const end = start + (isWide ? header.u64(8) : header.u32(0) || to - start);
    if (end < contents || end > to) break;
    boxes.push({ type: header.ascii(4, 4), start, contents, end });
    start = end;
  }
  return boxes;
}

/**
 * Most MP4 files have their index after their audio, and ffmpeg cannot go back in a pipe. This is the same file
 * with the index first. Any other data is returned as it is.
 */
export async function withIndexFirst(source: ByteSource): Promise<ByteSource> {
  const top = await boxesIn(source, 0, source.size);
  const [audio, index] = ["mdat", "moov"].map((wanted) => top.find(({ type }) => type === wanted));
  if (top[0]?.type !== "ftyp" || !audio || !index || index.start < audio.start) return source;
  const moved = (await readRange(source, index.start, index.end - index.start)).bytes.slice();
  await shiftChunks(moved, 0, moved.length, 0);
  return joinSources([source.slice(0, audio.start), moved, source.slice(audio.start, index.start - audio.start)]);
}

/** Adds the size of the index to each offset in it. */
async function shiftChunks(index: Uint8Array, from: number, to: number, depth: number): Promise<void> {
  const view = new DataView(index.buffer);
  for (const { type, contents, end } of await boxesIn(bytesSource(index), from, to)) {
    if (type === TABLE_PATH[depth]) await shiftChunks(index, contents, end, depth + 1);
    // The offsets follow a version and a count.
    if (type === "stco") {
      for (let at = contents + 8; at + 4 <= end; at += 4) view.setUint32(at, view.getUint32(at) + index.length);
    } else if (type === "co64") {
      const shift = BigInt(index.length);
      for (let at = contents + 8; at + 8 <= end; at += 8) view.setBigUint64(at, view.getBigUint64(at) + shift);
    }
  }
}
