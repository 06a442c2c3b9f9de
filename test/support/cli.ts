import { spawn, spawnSync } from "node:child_process";
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(ROOT, "dist", "cli.js");

/** A folder with these files, removed after the test, in which the built command can be run. */
export function sandbox(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "romwave-test-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name) => join(folder, name);
  const write = (name, contents) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), contents);
  };
  for (const [name, contents] of Object.entries(files)) write(name, contents);
  return {
    folder,
    path,
    write,
    read: (name) => new Uint8Array(readFileSync(path(name))),
    /** The paths of all files below a folder, sorted. */
    files: (below = ".") =>
      readdirSync(path(below), { recursive: true })
        .filter((name) => statSync(join(path(below), name), { throwIfNoEntry: false })?.isFile())
        .map((name) => name.replaceAll(sep, "/"))
        .sort(),
    /** Starts the command. `ended` resolves to its status, signal and standard error. */
    start(args, { env, stdio = ["ignore", "pipe", "pipe"] } = {}) {
      const child = spawn(process.execPath, [CLI, ...args], { cwd: folder, stdio, env: { ...process.env, ...env } });
      onTestFinished(() => void child.kill("SIGKILL"));
      let stderr = "";
      child.stderr.on("data", (text) => {
        stderr += text;
      });
      return {
        child,
        ended: new Promise((done) => child.on("close", (status, signal) => done({ status, signal, stderr }))),
      };
    },
    run(args, options = {}) {
      const env = { ...process.env, ...options.env };
      const result = spawnSync(process.execPath, [CLI, ...args], { cwd: folder, maxBuffer: 1 << 28, ...options, env });
      const { status, signal, stdout, stderr } = result;
      return {
        status,
        signal,
        stdout: String(stdout),
        stderr: String(stderr),
        bytes: stdout && new Uint8Array(stdout),
      };
    },
  };
}

export function isOnPath(program) {
  return spawnSync(program, ["-version"]).error === undefined;
}
