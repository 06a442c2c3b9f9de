import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { readWav } from "../support/audio.ts";
import { measure } from "./measure.ts";

const verdicts = [];

function judge(what, value, unit, bound, isMet) {
  // Without the peer, or without a way to measure memory, there is no figure.
  if (value === undefined || Number.isNaN(value)) return;
  const verdict = `${isMet ? "met   " : "MISSED"}  ${what}: ${value.toFixed(unit === "x" ? 2 : 0)}${unit} (${bound}${unit})`;
  verdicts.push(verdict);
  console.log(`  ${verdict}`);
}

export const atLeast = (what, value, bound, unit = "x") =>
  judge(what, value, unit, `at least ${bound}`, value >= bound);
export const atMost = (what, value, bound, unit = "x") => judge(what, value, unit, `at most ${bound}`, value <= bound);

export function printTargets() {
  if (verdicts.length > 0) console.log(`\nTargets\n${verdicts.map((verdict) => `  ${verdict}`).join("\n")}`);
}

/** Speed counts for nothing if the samples differ, so that ends the run. */
export function checkSameWav(ours, theirs) {
  const [a, b] = [ours, theirs].map((path) => readWav(readFileSync(path)).chunks.data);
  if (a.length === 0 || !a.equals(b)) throw new Error(`the samples of ${ours} are not those of ${theirs}`);
}

/** Runs two command lines that end in their input, each with an output added, and compares what they write. */
export function checkSamePcm(folder, ...commands) {
  const paths = commands.map((command, n) => {
    measure(command.toSpliced(-1, 0, "-o", `check${n}.wav`), folder);
    return join(folder, `check${n}.wav`);
  });
  checkSameWav(...paths);
  for (const path of paths) rmSync(path);
}
