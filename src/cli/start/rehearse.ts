// The build runs this, with the program's folder and a list of command lines. V8 compiles a function at its first call,
// so the bytecode then holds what those commands need; that of the whole program would take three times as long to load.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { BYTECODE_NAME, loadProgram } from "./program.ts";

async function rehearse(folder: string, commands: readonly string[][]): Promise<void> {
  // Bytecode is accepted only under the flags that it was saved under, and a batch would change them.
  process.getBuiltinModule("node:v8").setFlagsFromString = () => {};
  const { main, script } = loadProgram(folder, "convert");
  for (const args of commands) await main(args);
  writeFileSync(join(folder, BYTECODE_NAME), script.createCachedData());
}

rehearse(process.argv[2], JSON.parse(process.argv[3]));
