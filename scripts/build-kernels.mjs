// Compiles each NAME.as.ts (AssemblyScript) into NAME.generated.ts, which exports the WebAssembly as base64.
// As text it needs no loader in Node, a worker or a bundler.
// TypeScript's tools refuse a decorator on a function, so a doc comment that ends in @inline stands for one.
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";

const FLAGS = ["-O3", "--enable", "simd", "--runtime", "stub", "--noAssert", "--use", "abort="];

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const sources = ["codecs", "src"].flatMap((folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".as.ts"))
    .map((name) => join(folder, name)),
);
// Kernels may import each other, so a change to any rebuilds all.
const newest = Math.max(...sources.map(modified));

function readFile(path) {
  return existsSync(path) ? readFileSync(path, "utf8").replace(/@inline\s*\*\//g, "*/ @inline") : null;
}

/** A file that kernels only import is no kernel itself. */
const isShared = (path) => sources.some((source) => readFile(source).includes(`"./${basename(path, ".ts")}"`));

for (const source of sources.filter((path) => !isShared(path))) {
  const target = source.replace(/\.as\.ts$/, ".generated.ts");
  if (modified(target) > newest) continue;
  const { default: asc } = await import("assemblyscript/asc");
  let binary;
  const writeFile = (_, contents) => {
    binary = contents;
  };
  const { error, stderr } = await asc.main([source, "--outFile", "kernel.wasm", ...FLAGS], { readFile, writeFile });
  if (error) throw new Error(`${source} does not compile:\n${stderr}`);
  writeFileSync(target, `export const WASM_BASE64: string = "${Buffer.from(binary).toString("base64")}";\n`);
}
