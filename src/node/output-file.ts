import { closeSync, openSync, renameSync, rmSync, write, writeSync } from "node:fs";
import { dirname } from "node:path";
import { RomwaveError } from "../core/error.ts";
import { onExit } from "./exit.ts";
import { makeFolders } from "./folders.ts";
import { isInput, statIfThere } from "./inputs.ts";
import { hasSpareCore } from "./pacing.ts";
import { partialPath } from "./partial-files.ts";
import { systemCode, systemError, trySystem } from "./system-error.ts";

/** Smaller writes are done at once; larger ones go on while the caller makes the next. */
const BACKGROUND_BYTES = 1 << 17;

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Refuses a path that is a folder or one of this process's inputs. Says whether it is a device or a pipe. */
function checkTarget(path: string): { isSpecial: boolean } {
  const stats = statIfThere(path);
  if (stats?.isDirectory()) throw new RomwaveError("io", "cannot write: it is a folder", { path });
  if (stats?.isFile() && isInput(stats))
    throw new RomwaveError("io", "will not overwrite an input", { path, hint: "choose another output" });
  return { isSpecial: stats !== undefined && !stats.isFile() };
}

/** Lets `fill` write a temporary file beside `path`, then renames it, so that `path` appears whole or not at all. */
export async function replaceFile(path: string, fill: (temporary: string) => Promise<void>): Promise<void> {
  if (checkTarget(path).isSpecial) return fill(path);
  const temporary = partialPath(path);
  const remove = (): void => rmSync(temporary, { force: true });
  const forget = onExit(remove);
  try {
    await fill(temporary);
    renameSync(temporary, path);
  } catch (error) {
    if (statIfThere(temporary)) remove();
    throw systemError(error, "write", path);
  } finally {
    forget();
  }
}

/** Writes a file whole or not at all, making its folder if need be. A chunk may be reused once two more are asked for. */
export function writeFile(path: string, chunks: Chunks): Promise<void> {
  return replaceFile(path, async (temporary) => {
    const descriptor = trySystem("write", path, () => create(temporary));
    try {
      await writeChunks(descriptor, chunks);
    } catch (error) {
      throw systemError(error, "write", path);
    } finally {
      closeSync(descriptor);
    }
  });
}

function create(path: string): number {
  try {
    return openSync(path, "w");
  } catch (error) {
    if (systemCode(error) !== "ENOENT") throw error;
    makeFolders(dirname(path));
    return openSync(path, "w");
  }
}

async function writeChunks(descriptor: number, chunks: Chunks): Promise<void> {
  let writing: Promise<void> | undefined;
  try {
    for await (const chunk of chunks) {
      if (writing) await writing;
      if (chunk.length < BACKGROUND_BYTES || !hasSpareCore()) {
        for (let done = 0; done < chunk.length; ) done += writeSync(descriptor, chunk, done);
      } else {
        writing = writeInBackground(descriptor, chunk);
        // Its failure is met at the next `await`, which may be a while off.
        writing.catch(() => {});
      }
    }
  } finally {
    if (writing) await writing;
  }
}

function writeInBackground(descriptor: number, chunk: Uint8Array): Promise<void> {
  return new Promise((resolve, reject) => {
    write(descriptor, chunk, (error, count) => {
      if (error) reject(error);
      else resolve(count < chunk.length ? writeInBackground(descriptor, chunk.subarray(count)) : undefined);
    });
  });
}
