import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";
import type * as Main from "../main.ts";

/** V8 checks only its own version, and bytecode from another build of Node is not safe to run. */
export const BYTECODE_NAME: string = `program-${process.version}-${process.platform}-${process.arch}.bytecode`;

/** Runs the bundled command line. Bytecode that the build left beside it saves parsing and compiling at each start. */
export function loadProgram(folder: string): typeof Main & { readonly script: Script } {
  const filename = join(folder, "program.cjs");
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData: bytecodeIn(folder) });
  const module = { exports: {} as typeof Main };
  script.runInThisContext()(module, require, pathToFileURL(join(folder, "worker.js")).href);
  return { ...module.exports, script };
}

function bytecodeIn(folder: string): Buffer | undefined {
  try {
    return readFileSync(join(folder, BYTECODE_NAME));
  } catch {
    return undefined;
  }
}
