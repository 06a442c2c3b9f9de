// npm run bench [-- NAME...]: runs the cases in cases/, or those named.
import { mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { printTargets } from "./targets.ts";

const wanted = process.argv.slice(2);
const names = readdirSync(new URL("cases", import.meta.url)).map((file) => file.replace(/\.ts$/, ""));
// Memory-backed storage keeps the disk out of the figures.
const base = process.env.BENCH_DIR ?? (statSync("/dev/shm", { throwIfNoEntry: false }) ? "/dev/shm" : tmpdir());
console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}, files in ${base}`);

for (const name of wanted.length > 0 ? wanted : names) {
  const folder = mkdtempSync(join(base, "romwave-bench-"));
  try {
    await (await import(`./cases/${name}.ts`)).default(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
printTargets();
