import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
// A shell does the timing where it can, since starting any program from this large process takes some 15 ms.
const TIMER =
  process.platform === "linux" && existsSync("/usr/bin/time")
    ? ["bash", "-c", 'TIMEFORMAT=%3R; time /usr/bin/time -f %M "$@"', "bash"]
    : undefined;
// Extra certificates cost every start of Node tens of milliseconds, whatever it runs.
const { NODE_EXTRA_CA_CERTS: _, ...ENVIRONMENT } = process.env;

export const romwave = (...args) => [process.execPath, CLI, ...args];

/** The command line of another program, or `undefined` with a word if it is not on PATH. */
export function peer(program, ...args) {
  if (process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, program)))) return [program, ...args];
  console.log(`  ${program} is not on PATH, so it is left out`);
}

function median(values) {
  return [...values].sort((a, b) => a - b)[values.length >> 1];
}

/** Runs a command once: milliseconds from start to exit, and peak megabytes where GNU time is there to say. */
export function measure(command, cwd) {
  const [program, ...args] = [...(TIMER ?? []), ...command];
  const start = performance.now();
  const { status, stderr } = spawnSync(program, args, {
    cwd,
    env: ENVIRONMENT,
    stdio: ["ignore", "ignore", "pipe"],
    maxBuffer: 1 << 28,
  });
  const ms = performance.now() - start;
  if (status !== 0) throw new Error(`${command.slice(0, 8).join(" ")} failed:\n${stderr}`);
  if (!TIMER) return { ms, megabytes: NaN };
  const [kilobytes, seconds] = String(stderr).trim().replaceAll(",", ".").split("\n").slice(-2);
  return { ms: seconds * 1000, megabytes: kilobytes / 1024 };
}

/**
 * Runs the commands in turn, after a warm-up, and prints each one's medians and its time as a multiple of the
 * first's. `commands` maps labels to command lines; those that are `undefined` are left out.
 */
export function compare(title, commands, { cwd, runs = 5, before } = {}) {
  const entries = Object.entries(commands).filter(([, command]) => command);
  const rounds = Array.from({ length: runs + 1 }, () =>
    entries.map(([, command]) => {
      before?.();
      return measure(command, cwd);
    }),
  ).slice(1);
  console.log(title);
  const results = entries.map(([label], n) => {
    const [ms, megabytes] = ["ms", "megabytes"].map((key) => median(rounds.map((round) => round[n][key])));
    const ratio = median(rounds.map((round) => round[n].ms / round[0].ms));
    console.log(
      `  ${label.padEnd(28)}${ms.toFixed(0).padStart(7)} ms${ratio.toFixed(2).padStart(8)}x${megabytes.toFixed(0).padStart(7)} MB`,
    );
    return [label, { ms, megabytes, ratio }];
  });
  return Object.fromEntries(results);
}
