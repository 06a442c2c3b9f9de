import { readdirSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { systemCode } from "./system-error.ts";

const PARTIAL_NAME = /^\..*\.([0-9a-z]+)-[0-9a-z]+\.romwave-part$/s;
/** Each worker thread has a count of its own, hence the random part. */
let writer: string | undefined;
let count = 0;

/** A hidden name beside `path`, for a file that is still being written. It says which process is writing. */
export function partialPath(path: string): string {
  writer ??= `${process.pid.toString(36)}-${Math.random().toString(36).slice(2, 8)}`;
  const name = basename(path);
  return `${path.slice(0, path.lastIndexOf(name))}.${name.slice(0, 40)}.${writer}${count++}.romwave-part`;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === "EPERM";
  }
}

/** Removes the partial files in a folder that are this process's own, or those that a killed process left. */
export function removePartials(folder: string, whose: "own" | "abandoned"): void {
  try {
    for (const name of readdirSync(folder)) {
      const pid = Number.parseInt(PARTIAL_NAME.exec(name)?.[1] ?? "", 36);
      if (pid > 0 && (whose === "own" ? pid === process.pid : !isRunning(pid)))
        rmSync(join(folder, name), { force: true });
    }
  } catch (error) {
    // A folder that is not there, or not ours to change, has nothing to tidy.
    if (systemCode(error) === undefined) throw error;
  }
}
