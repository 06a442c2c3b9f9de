// Installs the package as users do, into empty folders, and tries it there: from the tarball with and without a
// compiler for speaker, and from a git URL. The git install takes what is committed.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const root = resolve(".");
const { name, exports } = JSON.parse(readFileSync("package.json", "utf8"));
const entries = Object.keys(exports)
  .filter((key) => !key.endsWith(".json"))
  .map((key) => name + key.slice(1));
const scratch = mkdtempSync(join(tmpdir(), "romwave-package-"));

const run = (cwd, args, env) =>
  execFileSync(process.execPath, args, { cwd, env: { ...process.env, ...env }, encoding: "utf8", stdio: "pipe" });
const npm = (cwd, args, env) => run(cwd, [process.env.npm_execpath, ...args], env);

/** Loaded before the command and its workers, to record that a worker answered and that a kernel was compiled. */
const SPY = `
const { writeFileSync } = require("node:fs");
const threads = require("node:worker_threads");
const { instantiate, Instance } = WebAssembly;
const saw = (what) => writeFileSync("saw-" + what, "");
WebAssembly.instantiate = (...args) => instantiate(...args).then((result) => (saw("kernel"), result));
WebAssembly.Instance = new Proxy(Instance, { construct: (target, args) => [new target(...args), saw("kernel")][0] });
if (threads.isMainThread) process.on("worker", (worker) => worker.on("message", () => saw("worker")));
`;

function tryInstall(label, source, env) {
  const folder = join(scratch, label.replace(/\W+/g, "-"));
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  npm(folder, ["install", "--no-audit", "--no-fund", source], env);
  const installed = join(folder, "node_modules", name);
  if (env)
    assert(!existsSync(join(folder, "node_modules/speaker/build/Release/binding.node")), "speaker was built after all");

  const samples = join(installed, "samples");
  npm(folder, ["exec", "--no", "--", name, "export", samples, "-o", "music"]);
  assert(readdirSync(join(folder, "music"), { recursive: true }).filter((file) => file.endsWith(".wav")).length >= 6);
  writeFileSync(join(folder, "spy.cjs"), SPY);
  run(folder, [
    "--require",
    "./spy.cjs",
    join(installed, "dist/cli.js"),
    "export",
    ...Array(8).fill(samples),
    "-o",
    "many",
    "--jobs",
    "2",
  ]);
  for (const what of ["worker", "kernel"]) assert(existsSync(join(folder, `saw-${what}`)), `no ${what} was loaded`);

  const imports = entries.map(
    (entry, n) =>
      `import * as m${n} from "${entry}";\nif (Object.keys(m${n}).length === 0) throw new Error("${entry} is empty");`,
  );
  writeFileSync(join(folder, "use.js"), imports.join("\n"));
  run(folder, ["use.js"]);
  const typed =
    "export const rate: number = (await (await m0.open(new Uint8Array())).track()).descriptor.sampleRate;\n// @ts-expect-error\nm0.open(5);";
  writeFileSync(join(folder, "use.ts"), [...imports, typed].join("\n"));
  run(folder, [
    join(root, "node_modules/typescript/bin/tsc"),
    "--noEmit",
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "--types",
    "",
    "use.ts",
  ]);
  console.log(`${label}: installs, exports the samples, and imports ${entries.length} entry points with their types`);
}

try {
  npm(root, ["pack", "--pack-destination", scratch]);
  const tarball = join(scratch, readdirSync(scratch)[0]);
  console.log(npm(root, ["exec", "--no", "--", "publint", "--strict", tarball]).trim());
  tryInstall("tarball", tarball);
  tryInstall("tarball, no compiler", tarball, { CC: "false", CXX: "false" });
  tryInstall("git URL", `git+${pathToFileURL(root)}`);
} catch (error) {
  console.error(error.message, error.stdout ?? "");
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
