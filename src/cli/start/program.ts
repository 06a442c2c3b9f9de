import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";
import { COMMAND_SUMMARIES } from "../command-summaries.ts";
import type * as Main from "../main.ts";
import QUICK_COMMANDS from "./quick-commands.json" with { type: "json" };

/** V8 checks only its own version, and bytecode from another build of Node is not safe to run. */
export const BYTECODE_NAME: string = `quick-${process.version}-${process.platform}-${process.arch}.bytecode`;

/**
 * Loads the bundle that has a command. The time that this takes grows with the bundle, so the commands that scripts run
 * once a file have a small one of their own, with bytecode. The full one is readable, for stack traces.
 */
export function loadProgram(folder: string, command: string): typeof Main & { readonly script: Script } {
  const isQuick =
    !process.env.ROMWAVE_DEBUG && (QUICK_COMMANDS.includes(command) || !Object.hasOwn(COMMAND_SUMMARIES, command));
  const filename = join(folder, isQuick ? "quick.cjs" : "full.cjs");
  const cachedData = isQuick ? bytecodeIn(folder) : undefined;
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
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
