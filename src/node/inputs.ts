import { type Stats, statSync } from "node:fs";

/** The files that this process reads, by device and inode, so that a link or another spelling is no way round. */
const inputs: Map<number, Set<number | string>> = new Map();

/** Some file systems number no inodes; size and time then tell files apart. */
function keyOf({ ino, size, mtimeMs }: Stats): number | string {
  return ino || `${size}@${mtimeMs}`;
}

export function noteInput(stats: Stats): void {
  inputs.set(stats.dev, (inputs.get(stats.dev) ?? new Set()).add(keyOf(stats)));
}

/** Notes a file that is yet to be read, if there is one at this path. */
export function noteInputPath(path: string): void {
  const stats = statIfThere(path);
  if (stats?.isFile()) noteInput(stats);
}

export function isInput(stats: Stats): boolean {
  return inputs.get(stats.dev)?.has(keyOf(stats)) === true;
}

/** `undefined` for whatever keeps the path from being looked at. */
export function statIfThere(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}
