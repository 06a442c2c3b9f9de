import type { ByteSource } from "./byte-source.ts";
import type { Loop } from "./descriptor.ts";

const FRAME_BYTES = 16;
const FRAME_SAMPLES = 28;
const WINDOW_BYTES = 1 << 16;
const LOOP_START = 6;
const LOOP_END = 3;

/** Where PS-ADPCM lies in a source. Only the first channel is looked at. */
export interface PsxData {
  readonly offset: number;
  readonly size: number;
  readonly channels: number;
  readonly interleave: number;
}

/** Shows `visit` the first channel's frames, from either end, until it returns false or the data ends. */
export async function scanPsxFrames(
  source: ByteSource,
  { offset, size, channels, interleave }: PsxData,
  direction: 1 | -1,
  visit: (bytes: Uint8Array, at: number, hasNext: boolean) => boolean,
): Promise<void> {
  if (channels < 1 || (channels > 1 && interleave === 0)) return;
  const end = Math.min(offset + size, source.size);
  const others = interleave * (channels - 1);
  let bytes: Uint8Array = new Uint8Array(0);
  let base = 0;
  let position = direction === 1 ? offset : end - others - FRAME_BYTES;
  for (let done = FRAME_BYTES; position >= offset && position + FRAME_BYTES <= end; done += FRAME_BYTES) {
    if (position < base || Math.min(end, position + 2 * FRAME_BYTES) > base + bytes.length) {
      base = direction === 1 ? position : Math.max(offset, position + 2 * FRAME_BYTES - WINDOW_BYTES);
      bytes = await source.read(base, Math.min(WINDOW_BYTES, end - base));
    }
    if (!visit(bytes, position - base, position + FRAME_BYTES < end)) return;
    const endsBlock = interleave % FRAME_BYTES === 0 && done % interleave === 0;
    position += direction * (FRAME_BYTES + (endsBlock ? others : 0));
  }
}

/** The loop that the frames' flags give to the sound chip, if they give both its ends. */
export async function findPsxLoop(source: ByteSource, data: PsxData): Promise<Loop | undefined> {
  let start: number | undefined;
  let end: number | undefined;
  let sample = 0;
  await scanPsxFrames(source, data, 1, (bytes, at, hasNext) => {
    const flag = bytes[at + 1] & 15;
    if (flag === LOOP_START) start ??= sample;
    sample += FRAME_SAMPLES;
    // Commandos (PS2) ends a loop and starts another all through its mono files.
    const startsAgain = data.channels === 1 && hasNext && (bytes[at + FRAME_BYTES + 1] & 15) === LOOP_START;
    if (flag === LOOP_END && !startsAgain) end ??= sample;
    return start === undefined || end === undefined;
  });
  return start === undefined || end === undefined ? undefined : { start, end };
}

/** How many bytes at the end, of all channels, are frames of zeros; with `countsEmpty`, other silent frames too. */
export async function findPsxPadding(source: ByteSource, data: PsxData, countsEmpty: boolean): Promise<number> {
  let frames = 0;
  await scanPsxFrames(source, data, -1, (bytes, at) => {
    const frame = bytes.subarray(at, at + FRAME_BYTES);
    const isPadding = isAll(frame, 0) || (countsEmpty && isEmpty(frame));
    if (isPadding) frames++;
    return isPadding;
  });
  return frames * FRAME_BYTES * data.channels;
}

function isEmpty(frame: Uint8Array): boolean {
  const [header, flag] = frame;
  const nibbles = frame.subarray(2);
  const isBlank = (header === 0 || header === 0x0c) && isAll(nibbles, 0);
  // Sony's encoder ends a sound with a frame of sevens.
  return isBlank || flag === 0x07 || flag === 0x77 || isAll(nibbles, 0x77);
}

function isAll(bytes: Uint8Array, value: number): boolean {
  return bytes.every((byte) => byte === value);
}
