// Builds the command for a quick start. Each module file costs Node over a millisecond, so the program is one script,
// in which a module runs only when it is first imported. src/cli/start/ loads it, with its bytecode.
import { spawnSync } from "node:child_process";
import { chmodSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build, transform } from "esbuild";

const COMMON = { bundle: true, format: "cjs", platform: "node", target: "node20.19", logLevel: "warning" };

const QUICK_COMMANDS = JSON.parse(readFileSync("src/cli/start/quick-commands.json", "utf8"));

async function bundle(hasCommand) {
  const setup = ({ onLoad }) =>
    onLoad({ filter: /cli.commands.\w+\.ts$/ }, ({ path }) =>
      hasCommand(basename(path, ".ts")) ? undefined : { contents: "" },
    );
  const { outputFiles } = await build({
    ...COMMON,
    entryPoints: ["src/cli/main.ts"],
    write: false,
    packages: "external",
    // Every command needs this package, so it alone is bundled.
    alias: { "yargs-parser": fileURLToPath(import.meta.resolve("yargs-parser")) },
    // A script that is run from bytecode cannot use `import()`; `require` loads either kind of package.
    supported: { "dynamic-import": false, "object-rest-spread": false },
    // Whichever module asks, the file that a worker thread must load to reach it is dist/cli/worker.js.
    define: { "import.meta.url": "workerUrl" },
    // Node 20 gives each `{ ...a, b }` a shape of its own, which slows all code that meets it and piles up in memory.
    // So spreads become calls of esbuild's helpers, and those become Object.assign. Put no getter beside a spread.
    footer: { js: "__spreadValues = __spreadProps = Object.assign;" },
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false, verbatimModuleSyntax: true } },
    minifySyntax: true,
    plugins: [{ name: "commands", setup }],
  });
  return outputFiles[0].text;
}

function save(path, code) {
  // It is read as Latin-1, which is quickest. esbuild escapes other characters, but not in a regular expression.
  const [stray] = /[\u0080-\uffff].{0,40}/.exec(code) ?? [];
  if (stray) throw new Error(`${path} must be ASCII, so escape the first character of: ${stray}`);
  writeFileSync(path, `(function (module, require, workerUrl) {"use strict";${code}})`);
}

mkdirSync("dist/cli", { recursive: true });
save("dist/cli/full.cjs", await bundle(() => true));
const quick = await bundle((command) => QUICK_COMMANDS.includes(command));
save("dist/cli/quick.cjs", (await transform(quick, { format: "cjs", target: COMMON.target, minify: true })).code);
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

const scratch = mkdtempSync(join(tmpdir(), "romwave-build-"));
try {
  const [script, wav] = [join(scratch, "rehearse.cjs"), join(scratch, "out.wav")];
  const commands = [
    ["info", "samples/waltz.brstm", "samples/chime.dsp", "samples/demo.nds/data/voice.narc.lz/chime.swav"],
    ["samples/waltz.brstm", "-o", wav],
    ["export", "samples/chime.dsp", "samples/demo.nds/data/voice.narc.lz", "-o", scratch],
  ];
  await build({ ...COMMON, entryPoints: ["src/cli/start/rehearse.ts"], outfile: script });
  // A rehearsal that fails costs only speed, and the tests say why.
  spawnSync(process.execPath, [script, resolve("dist/cli"), JSON.stringify(commands)]);
} finally {
  rmSync(scratch, { recursive: true });
}
