import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DEFAULTS } from "../../src/defaults.ts";
import * as parts from "../../src/formats.ts";
import { open, toWav } from "../../src/index.ts";
import { collect } from "../support/audio.ts";
import { BRSTM_PROGRAM, bundle } from "./bundling.ts";

const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
const NODE_GLOBALS = /\b(process\.\w|Buffer\.\w|__dirname|setImmediate)/;
const PORTABLE = Object.keys(exports).filter((key) => key !== "./node" && key !== "./package.json");

test.each(PORTABLE.map((key) => `romwave${key.slice(1)}`))("%s bundles for a browser", async (entry) => {
  // esbuild refuses an import of Node's modules; its globals have to be looked for.
  const { modules } = await bundle(`export * from "${entry}";`);
  const own = modules.filter((path) => path.startsWith("dist/"));
  expect(own.length).toBeGreaterThan(1);
  expect(own.filter((path) => NODE_GLOBALS.test(readFileSync(path, "utf8")))).toEqual([]);
});

test("a program that names BRSTM and DSP gets only those, in under 25 kB, and decodes the same", async () => {
  const { code, modules, gzippedBytes } = await bundle(BRSTM_PROGRAM);
  const specific = modules.filter((path) => !/lib\/src\/(core|pipeline|output|index)|stdin|^\(disabled\)/.test(path));
  expect(specific.map((path) => path.replace("dist/lib/", "")).sort()).toEqual([
    "codecs/dsp.js",
    "meta/brstm.js",
    "meta/dsp-header.js",
    "meta/dsp.js",
    "meta/nintendo-ware.js",
  ]);
  expect(gzippedBytes).toBeLessThan(25_000);
  const { convert } = await import(`data:text/javascript;base64,${Buffer.from(code).toString("base64")}`);
  for (const name of ["waltz.brstm", "chime.dsp"]) {
    const file = new File([readFileSync(`samples/${name}`)], name);
    const expected = await collect(toWav((await (await open(file)).track()).stream()));
    expect(Buffer.from(await collect(await convert(file))).equals(expected)).toBe(true);
  }
});

test("romwave/formats names every built-in format and container, and docs/browser.md lists its names", () => {
  const named = Object.values(parts).flat();
  const missing = [...DEFAULTS.formats, ...DEFAULTS.containers].filter((kind) => !named.includes(kind));
  expect(missing.map(({ name }) => name)).toEqual([]);
  const page = readFileSync("docs/browser.md", "utf8");
  expect(Object.keys(parts).filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});
