import { isBlank, type Sample } from "./sample.ts";
import { distinct, LARGEST_BLOCK, type Search } from "./search.ts";
import type { Turns } from "./trial.ts";

// Mono that was saved as stereo has every block twice. Its seams fit twice the interleave too, but its bytes do not.

const PROBE_BYTES = 16;
const LEAST_ROWS = 3;

/** The turns in which the second channel is an exact copy of the first. */
export function copiedTurns({ sample, trial, starts }: Search): Turns[] {
  const { unit, phase } = trial.coding;
  const blocks = new Set(sample.spots.flatMap(({ from }) => copyDistances(sample.bytes, from)));
  const found = [...blocks]
    .filter((block) => block % unit === 0)
    .flatMap((block) => copyPhases(sample, block).map((start) => ({ start, planes: 2, block })));
  return distinct(
    found
      .filter(({ start }) => (start - phase) % unit === 0)
      .flatMap((turns) =>
        starts.align(turns, 4).filter(({ start }) => (start - turns.start) % (turns.block * 2) === 0),
      ),
  );
}

/** How far off the bytes near `from` are met again, in either direction. */
function copyDistances(bytes: Uint8Array, from: number): number[] {
  const at = from - (from % PROBE_BYTES);
  if (isBlank(bytes, at, PROBE_BYTES)) return [];
  const isSame = (other: number): boolean => {
    for (let i = 0; i < PROBE_BYTES; i++) if (bytes[at + i] !== bytes[other + i]) return false;
    return true;
  };
  for (let distance = PROBE_BYTES; distance <= LARGEST_BLOCK; distance++)
    if (isSame(at + distance) || isSame(at - distance)) return [distance];
  return [];
}

/** The offsets, within two blocks, from which every other block is repeated and those between them are not. */
function copyPhases({ bytes, spots }: Sample, block: number): number[] {
  const row = block * 2;
  // The last blocks may be short.
  const [from, to] = [spots[0].from, Math.min(bytes.length - row * 2, spots[0].from + row * 64 + 0x10000)];
  if (to - from < row * LEAST_ROWS) return [];
  const differs = new Uint8Array(row);
  for (let at = from; at < to; at++) if (bytes[at] !== bytes[at + block]) differs[at % row] = 1;
  if (differs.reduce((count, each) => count + each, 0) < block / 2) return [];
  const phases: number[] = [];
  for (let at = 0, run = 0; at < row + block - 1; at++) {
    run = differs[at % row] ? 0 : run + 1;
    if (run >= block) phases.push(at + 1 - block);
  }
  return phases;
}
