import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { grouped } from "../../src/core/error.ts";
import { LIMITS } from "../../src/core/limits.ts";
import { CLI, ROOT, sandbox } from "../support/cli.ts";
import { LIMIT_CASES } from "./limit-cases.ts";

/** Node's arguments for a line of code, for a limit that only the library can meet. */
function scriptArguments([module, code]) {
  const url = JSON.stringify(pathToFileURL(join(ROOT, "dist", "lib", module)));
  const guarded = `try { ${code} } catch (error) { console.error(error.message); process.exitCode = 1 }`;
  return ["--input-type=module", "-e", `import fs from "node:fs"; import * as library from ${url}; ${guarded}`];
}

describe.each(Object.entries(LIMIT_CASES))("past the limit on %s, in a small heap", (limit, cases) => {
  test.for(cases)("%s", async ([, make, options = {}]) => {
    const files = typeof make === "function" ? await make() : make;
    const names = Object.keys(files);
    const { args = [names[0], "-o", "out.wav"], script, status = 1 } = options;
    const box = sandbox(files);
    const result = spawnSync(process.execPath, script ? scriptArguments(script) : [CLI, ...args], {
      cwd: box.folder,
      env: { ...process.env, NODE_OPTIONS: "--max-old-space-size=256" },
      encoding: "utf8",
      // Nothing is timed: this only ends a command that would otherwise fill the disk.
      timeout: 60_000,
    });
    expect(result.stderr).toMatch(new RegExp(`(limit is|limit of|over|after|than) ${grouped(LIMITS[limit])}(?!,?\\d)`));
    expect(result.stderr).not.toMatch(/^\s+at /m);
    expect(result.status).toBe(status);
    expect(box.files()).toEqual(names.sort());
  });
});

test("every limit has a case", () => {
  const tested = Object.keys(LIMIT_CASES).filter((limit) => LIMIT_CASES[limit].length > 0);
  expect(tested.sort()).toEqual(Object.keys(LIMITS).sort());
});

test("the manual has every limit, with its value", () => {
  const page = readFileSync(join(ROOT, "docs", "limits.md"), "utf8");
  const rows = [...page.matchAll(/^\| `(\w+)` \| ([\d,]+)( Mi)?/gm)];
  const documented = rows.map(([, key, value, mebi]) => [key, value.replaceAll(",", "") * (mebi ? 2 ** 20 : 1)]);
  expect(Object.fromEntries(documented)).toEqual(LIMITS);
});
