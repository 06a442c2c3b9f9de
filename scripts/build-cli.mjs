// Builds the command for a quick start. Each module file costs Node over a millisecond, so the program is one script,
// in which a module runs only when it is first imported. src/cli/start/ loads it, with its bytecode.
import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { build } from "esbuild";

const COMMON = { bundle: true, format: "cjs", platform: "node", target: "node20.19", logLevel: "warning" };

await build({
  ...COMMON,
  entryPoints: ["src/cli/main.ts"],
  outfile: "dist/cli/program.cjs",
  packages: "external",
  // Every command needs this package, so it alone is bundled.
  alias: { "yargs-parser": fileURLToPath(import.meta.resolve("yargs-parser")) },
  // A script that is run from bytecode cannot use `import()`; `require` loads either kind of package.
  supported: { "dynamic-import": false },
  // Whichever module asks, the file that a worker thread must load to reach it is dist/cli/worker.js.
  define: { "import.meta.url": "workerUrl" },
  banner: { js: '(function (module, require, workerUrl) {\n"use strict";' },
  footer: { js: "});" },
  minifySyntax: true,
});
await build({ ...COMMON, entryPoints: ["src/cli/start/worker.ts"], outfile: "dist/cli/worker.js" });
await build({
  ...COMMON,
  entryPoints: ["src/cli/start/cli.ts"],
  outfile: "dist/cli.js",
  banner: { js: "#!/usr/bin/env node" },
});
chmodSync("dist/cli.js", 0o755);
// Node's loader of ES modules takes some milliseconds to start, and a CommonJS script does without it.
writeFileSync("dist/package.json", '{ "type": "commonjs" }\n');

// V8 compiles a function at its first call unless told otherwise, and accepts bytecode only under the same flags.
setFlagsFromString("--no-lazy");
const script = new Script(readFileSync("dist/cli/program.cjs", "latin1"), { filename: "dist/cli/program.cjs" });
setFlagsFromString("--lazy");
writeFileSync("dist/cli/program.bytecode", script.createCachedData());
