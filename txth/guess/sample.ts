import type { ByteSource } from "../../src/core/byte-source.ts";

/** All that is read of a file: enough for 32 turns of two channels at an interleave of 0x10000. */
const SAMPLE_BYTES = 4 << 20;
const SPOT_BYTES = 0xc00;
const SPOTS = 6;

export interface Range {
  readonly from: number;
  readonly to: number;
}

/** The part of a file that is examined. */
export interface Sample {
  readonly bytes: Uint8Array;
  /** Of the whole file. */
  readonly size: number;
  /** Short stretches, spread out and not silent, on which readings are compared. */
  readonly spots: readonly Range[];
}

export async function takeSample(source: ByteSource): Promise<Sample> {
  const bytes = await source.read(0, Math.min(source.size, SAMPLE_BYTES));
  return { bytes, size: source.size, spots: findSpots(bytes) };
}

function findSpots(bytes: Uint8Array): Range[] {
  const length = Math.min(SPOT_BYTES, (bytes.length >> 8) << 5);
  const all: (Range & { changes: number })[] = [];
  // The first stretch is left out, as the likeliest to be a header.
  for (let from = length; length > 0 && from + length <= bytes.length; from += length) {
    let changes = 0;
    for (let at = from; at < from + length; at += 7) if (bytes[at] !== bytes[at - 16]) changes++;
    if (changes > 0) all.push({ from, to: from + length, changes });
  }
  const most = Math.max(0, ...all.map(({ changes }) => changes));
  const lively = all.filter(({ changes }) => changes > most / 2);
  return spread(lively, SPOTS);
}

/** A quarter as much as the spots, to weed out readings that are far off. */
export function glimpses({ spots }: Sample): Range[] {
  return spread(spots, SPOTS / 2).map(({ from, to }) => ({ from, to: (from + to) / 2 }));
}

/** At most `count` of `items`, evenly apart. */
export function spread<T>(items: readonly T[], count: number): T[] {
  if (items.length <= count) return [...items];
  return Array.from({ length: count }, (_, n) => items[Math.floor(((n + 0.5) * items.length) / count)]);
}

/** Whether `length` bytes from `at` are all the same, as in padding and most silence. */
export function isBlank(bytes: Uint8Array, at: number, length: number = 8): boolean {
  for (let i = at + 1; i < at + length; i++) if (bytes[i] !== bytes[at]) return false;
  return true;
}

/** The `count` items with the greatest scores, the greatest first. Ties keep their order. */
export function best<T>(items: readonly T[], score: (item: T) => number, count: number = items.length): T[] {
  const scored = items.map((item) => ({ item, score: score(item) }));
  return scored
    .sort((a, b) => b.score - a.score)
    .slice(0, count)
    .map(({ item }) => item);
}

export function sum<T>(items: readonly T[], value: (item: T) => number): number {
  return items.reduce((total, item) => total + value(item), 0);
}

/** The remainder, never negative. */
export function modulo(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor;
}
