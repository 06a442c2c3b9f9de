import type { ByteSource } from "../../src/core/byte-source.ts";
import { channelsOf, type Description, describe, hasFrameSize, type ReadFile } from "./describe.ts";
import { FIELD_BYTES } from "./fields.ts";
import { findReadings } from "./readings.ts";
import { best, sum } from "./sample.ts";

/** A proposed TXTH, as plain data. Where its files differ, the numbers are those of the first. */
export interface TxthGuess {
  /** By its TXTH name, such as "NGC_DSP". */
  readonly codec: string;
  readonly channels: number;
  /** Bytes of one channel before the next, or 0 when they take no turns. For MSADPCM and MS_IMA, the frame size. */
  readonly interleave: number;
  readonly startOffset: number;
  readonly sampleRate: number;
  /** True when no header gave the rate, which cannot be told from the sound. */
  readonly isRateDefault: boolean;
  /** From 0 to 1. It ranks the guesses, and is not a measured probability. */
  readonly confidence: number;
  /** The text of the TXTH. */
  readonly txth: string;
  /** The paths of the files that it is for. */
  readonly files: readonly string[];
  /** What is missing from it, for people. */
  readonly notes: readonly string[];
}

/** The readings of one file, the best first. */
export async function examine(path: string, source: ByteSource): Promise<ReadFile[]> {
  const head = (await source.read(0, Math.min(source.size, FIELD_BYTES))).slice();
  return (await findReadings(source)).map((reading) => ({ ...reading, path, head, size: source.size }));
}

/** Joins the readings of several files into as few guesses as their headers allow. */
export function proposeFor(examined: readonly (readonly ReadFile[])[]): TxthGuess[] {
  const audio = examined.filter((readings) => readings.length > 0);
  const firsts = audio.map(([first]) => first);
  const others = audio.flatMap((readings) => readings.slice(1).filter(({ confidence }) => confidence >= 0.01));
  const groups = [
    ...grouped(firsts, ({ coding }) => coding.codec).flatMap((files) => describeAll(files, 0)),
    ...describeAll(others, 0, true),
  ];
  const guesses = groups.map(([files, description]): TxthGuess => {
    const [first] = files;
    return {
      codec: first.coding.codec,
      channels: channelsOf(first),
      interleave: hasFrameSize(first) ? first.coding.unit : first.planes > 1 ? first.block : 0,
      startOffset: first.start,
      confidence: Math.round((sum(files, ({ confidence }) => confidence) / audio.length) * 100) / 100,
      ...description,
      files: files.map(({ path }) => path),
    };
  });
  return best(guesses, ({ confidence }) => confidence);
}

function layoutKey({ coding, start, planes, block }: ReadFile): string {
  return [coding.codec, coding.unit, coding.lanes, start, planes, block].join();
}

/** One description for all the files; failing that, for those of each layout; failing that, for each. */
function describeAll(
  files: readonly ReadFile[],
  depth: number,
  mustSplit: boolean = false,
): [readonly ReadFile[], Description][] {
  const description = mustSplit ? undefined : describe(files);
  if (description) return [[files, description]];
  const parts = depth === 0 ? grouped(files, layoutKey) : files.map((file) => [file]);
  return parts.flatMap((part) => describeAll(part, depth + 1));
}

function grouped(files: readonly ReadFile[], keyOf: (file: ReadFile) => string): ReadFile[][] {
  return [...new Set(files.map(keyOf))].map((key) => files.filter((file) => keyOf(file) === key));
}
