// npm run fuzz -- [--seconds N] [--seed N] [AREA...]: the damage tests with ever new changes.
// A child process does the work, so that a hang or a full heap is a finding too.
import { fork } from "node:child_process";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import fc from "fast-check";
import { exercise, loadSpecimens } from "./exercise.ts";
import { damage, damaged } from "./mutations.ts";

const SLOW_CPU_SECONDS = 3;
const HANG_SECONDS = 40;
const MAX_BUFFER_BYTES = 512 << 20;
const NOTE_BYTES = 1024;

const { values, positionals: areas } = parseArgs({
  allowPositionals: true,
  options: {
    seconds: { type: "string", default: "60" },
    seed: { type: "string" },
    replay: { type: "string" },
    child: { type: "string" },
  },
});

async function attempt(specimens, { label, changes, salvage }) {
  const before = { cpu: process.cpuUsage(), buffers: process.memoryUsage().arrayBuffers };
  await exercise(damaged(specimens.get(label), changes), { salvage });
  if (process.cpuUsage(before.cpu).user > SLOW_CPU_SECONDS * 1e6) throw new Error(`slow: ${label}`);
  if (process.memoryUsage().arrayBuffers - before.buffers > MAX_BUFFER_BYTES) throw new Error(`greedy: ${label}`);
}

async function work() {
  const specimens = new Map(await loadSpecimens(areas));
  const cases = fc.record({ label: fc.constantFrom(...specimens.keys()), changes: damage, salvage: fc.boolean() });
  const current = openSync(values.child, "w");
  for (let seed = Number(values.seed); ; seed++) {
    for (const one of fc.sample(cases, { seed, numRuns: 200, unbiased: true })) {
      writeSync(current, JSON.stringify(one).padEnd(NOTE_BYTES), 0);
      await attempt(specimens, one).catch((error) =>
        process.send({ finding: String(error.stack).split("\n").slice(0, 4).join("\n"), one }),
      );
    }
    await new Promise((sent) => process.send({ runs: 200 }, sent));
  }
}

async function supervise() {
  const folder = mkdtempSync(join(tmpdir(), "romwave-fuzz-"));
  const current = join(folder, "current");
  closeSync(openSync(current, "w"));
  const end = Date.now() + values.seconds * 1000;
  const findings = new Set();
  const report = (finding, one) => {
    const kind = finding.replace(/\d+/g, "N");
    if (!findings.has(kind)) console.log(`${finding}\n  replay: npm run fuzz -- --replay '${one}'\n`);
    findings.add(kind);
  };
  let runs = 0;
  for (let seed = Number(values.seed ?? Date.now() % 1e9); Date.now() < end; seed += 1e6) {
    const args = ["--child", current, "--seed", String(seed), ...areas];
    const child = fork(fileURLToPath(import.meta.url), args, {
      execArgv: [...process.execArgv, "--max-old-space-size=256"],
    });
    child.on("message", (message) => {
      if (message.finding) report(message.finding, JSON.stringify(message.one));
      runs += message.runs ?? 0;
    });
    let last = { text: "", since: Date.now() };
    const watch = setInterval(() => {
      const text = readFileSync(current, "utf8");
      if (text !== last.text) last = { text, since: Date.now() };
      if (Date.now() > end || Date.now() - last.since > HANG_SECONDS * 1000) child.kill("SIGKILL");
    }, 500);
    await new Promise((done) => child.on("exit", done));
    clearInterval(watch);
    const one = readFileSync(current, "utf8").trim();
    if (Date.now() <= end)
      report(`hung or crashed: ${one ? JSON.parse(one).label : "while making the specimens"}`, one);
    if (!one) break;
  }
  rmSync(folder, { recursive: true });
  console.log(`${runs} damaged inputs in ${values.seconds} s: ${findings.size} kinds of finding`);
  process.exitCode = findings.size > 0 || runs === 0 ? 1 : 0;
}

if (values.replay) {
  const one = JSON.parse(values.replay);
  await attempt(new Map(await loadSpecimens([one.label.split(" ")[0]])), one);
  console.log("It gives audio or our own error.");
} else {
  await (values.child ? work() : supervise());
}
