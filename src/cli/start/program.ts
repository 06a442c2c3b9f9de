import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";
import type * as Main from "../main.ts";

/**
 * Runs the bundled command line from the bytecode that the build left beside it, which saves parsing and compiling
 * it at each start. Another version of V8 rejects the bytecode, and compiles the source as usual.
 */
export function loadProgram(folder: string): typeof Main {
  const filename = join(folder, "program.cjs");
  const cachedData = readFileSync(join(folder, "program.bytecode"));
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
  const module = { exports: {} as typeof Main };
  script.runInThisContext()(module, require, pathToFileURL(join(folder, "worker.js")).href);
  return module.exports;
}
