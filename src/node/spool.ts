import { createReadStream, createWriteStream, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import type { ByteSource } from "../core/byte-source.ts";
import { onExit } from "./exit.ts";
import { fileSource } from "./file-source.ts";
import { systemError } from "./system-error.ts";

/** Formats read by position, so a pipe (standard input, if none is named) is first copied to a temporary file. */
export async function spool(pipe: string | undefined): Promise<ByteSource> {
  try {
    const folder = mkdtempSync(join(tmpdir(), "romwave-"));
    onExit(() => rmSync(folder, { recursive: true, force: true }));
    const path = join(folder, "input");
    await pipeline(pipe === undefined ? process.stdin : createReadStream(pipe), createWriteStream(path));
    return fileSource(path);
  } catch (error) {
    throw systemError(error, "read", pipe ?? "standard input");
  }
}
