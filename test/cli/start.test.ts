import { spawnSync } from "node:child_process";
import { cpSync, renameSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { BYTECODE_NAME } from "../../src/cli/start/program.ts";
import { CLI, sandbox } from "../support/cli.ts";
import { dspAudio, dspFile } from "../support/files.ts";

test("the build leaves bytecode that this Node accepts", () => {
  const script = `const { readFileSync } = require("fs");
    const cachedData = readFileSync(${JSON.stringify(BYTECODE_NAME)});
    new (require("vm").Script)(readFileSync("quick.cjs", "latin1"), { cachedData }).cachedDataRejected`;
  expect(String(spawnSync(process.execPath, ["-p", script], { cwd: join(dirname(CLI), "cli") }).stdout)).toContain(
    "false",
  );
});

test.each([
  ["missing", (path) => rmSync(path)],
  ["for another Node", (path) => renameSync(path, path.replace(process.version, "v1.0.0"))],
  ["cut short", (path) => truncateSync(path, 5000)],
  ["something else", (path) => writeFileSync(path, "not bytecode".repeat(100))],
])("the command runs from its source when the bytecode is %s", (_, spoil) => {
  const box = sandbox({ "a.dsp": dspFile(dspAudio(1, 140).channels[0]) });
  cpSync(CLI, box.path("cli.js"));
  cpSync(join(dirname(CLI), "cli"), box.path("cli"), { recursive: true });
  spoil(box.path(`cli/${BYTECODE_NAME}`));
  const { stdout } = spawnSync(process.execPath, ["cli.js", "info", "a.dsp"], { cwd: box.folder });
  expect(String(stdout)).toContain("140 samples");
});
