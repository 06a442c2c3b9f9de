import { mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { RomwaveError } from "../core/error.ts";
import { onExit } from "./exit.ts";
import { makeFolders, removeEmptyFolders } from "./folders.ts";
import { statIfThere } from "./inputs.ts";
import { systemError, trySystem } from "./system-error.ts";

/** Lets `fill` write a temporary folder, whose contents then appear at `path`. That must be new or empty. */
export async function writeFolder<T>(path: string, fill: (temporary: string) => Promise<T>): Promise<T> {
  const existing = statIfThere(path);
  if (existing && !(existing.isDirectory() && trySystem("read", path, () => readdirSync(path)).length === 0)) {
    const detail = existing.isDirectory() ? "the folder is not empty" : "a file of that name is in the way";
    throw new RomwaveError("io", `cannot write: ${detail}`, { path, hint: "choose a new folder" });
  }
  // An existing folder may be a mount point or the working directory, so it stays, and is filled from within.
  const parent = existing ? resolve(path) : dirname(resolve(path));
  let made: string[] = [];
  let temporary: string | undefined;
  const remove = (): void => {
    if (temporary) rmSync(temporary, { recursive: true, force: true });
  };
  const forget = onExit(remove);
  try {
    made = makeFolders(parent);
    temporary = mkdtempSync(join(parent, ".romwave-part-"));
    // Only its owner may enter a temporary folder, so the result is one inside it.
    const filled = join(temporary, "files");
    mkdirSync(filled);
    const result = await fill(filled);
    if (existing) for (const name of readdirSync(filled)) renameSync(join(filled, name), join(parent, name));
    else renameSync(filled, resolve(path));
    remove();
    return result;
  } catch (error) {
    remove();
    removeEmptyFolders(made);
    throw systemError(error, "write", path);
  } finally {
    forget();
  }
}
