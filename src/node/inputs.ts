import { type Stats, statSync } from "node:fs";

/** The files that this process reads, by device and inode, so that a link or another spelling is no way round. */
const inputs: Set<string> = new Set();

/** Some file systems number no inodes; size and time then tell files apart. */
function keyOf({ dev, ino, size, mtimeMs }: Stats): string {
  return ino ? `${dev}:${ino}` : `${size}@${mtimeMs}`;
}

export function noteInput(stats: Stats): void {
  inputs.add(keyOf(stats));
}

/** Notes a file that is yet to be read, if there is one at this path. */
export function noteInputPath(path: string): void {
  const stats = statIfThere(path);
  if (stats?.isFile()) noteInput(stats);
}

export function isInput(stats: Stats): boolean {
  return inputs.has(keyOf(stats));
}

/** `undefined` for whatever keeps the path from being looked at. */
export function statIfThere(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}
