import { mkdirSync, rmdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { statIfThere } from "./inputs.ts";
import { systemCode } from "./system-error.ts";

/**
 * Makes a folder and those above it, and returns the ones that it made, deepest first. Node's own recursive
 * `mkdir` never returns where a folder exists and yet says "no such folder", as a deleted one or /proc does.
 */
export function makeFolders(path: string): string[] {
  const folder = resolve(path);
  if (statIfThere(folder)?.isDirectory()) return [];
  const parent = dirname(folder);
  const above = parent === folder || statIfThere(parent) ? [] : makeFolders(parent);
  try {
    mkdirSync(folder);
    return [folder, ...above];
  } catch (error) {
    // Another thread may have made it meanwhile.
    if (systemCode(error) === "EEXIST" && statIfThere(folder)?.isDirectory()) return above;
    removeEmptyFolders(above);
    throw error;
  }
}

/** Undoes `makeFolders`, as far as nothing has been put in them. */
export function removeEmptyFolders(made: readonly string[]): void {
  try {
    for (const folder of made) rmdirSync(folder);
  } catch {
    // This one is in use, and so are those above it.
  }
}
