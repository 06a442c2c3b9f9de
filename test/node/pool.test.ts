import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { ROOT, sandbox } from "../support/cli.ts";

/** Workers need plain JavaScript. Each job says which thread ran it; the main thread waits until a worker has had one. */
async function loadPool(box) {
  const contents = `
    import { existsSync, writeFileSync } from "node:fs";
    import { isMainThread } from "node:worker_threads";
    import { defineTask } from "./src/node/pool.ts";
    export { runPool } from "./src/node/pool.ts";
    export const task = defineTask(import.meta.url, "test", async ({ folder, deaths }) => async (job) => {
      const died = (n) => folder + "/died" + n;
      if (isMainThread) {
        while (!existsSync(folder + "/began")) await new Promise((done) => setTimeout(done, 5));
        return "main";
      }
      writeFileSync(folder + "/began", "");
      const n = [0, 1].findIndex((n) => n < deaths && !existsSync(died(n)));
      if (n >= 0) {
        writeFileSync(died(n), "");
        process.exit(1);
      }
      return "worker";
    });`;
  const outfile = join(box.folder, "task.mjs");
  await build({ stdin: { contents, resolveDir: ROOT }, bundle: true, format: "esm", platform: "node", outfile });
  return import(pathToFileURL(outfile).href);
}

test.each([
  [0, 0],
  [1, 0],
  [2, 1],
])(
  "when a worker dies %i times on a job, %i are given up and every other is done once",
  async (deaths, expectedCrashes) => {
    const box = sandbox();
    const { task, runPool } = await loadPool(box);
    const waiting = Array.from({ length: 40 }, (_, n) => n);
    const results = [];
    const work = {
      next: () => waiting.shift(),
      get waiting() {
        return waiting.length;
      },
      done: (job, result) => results.push([job, result]),
      lost: () => {},
      crashed: (job) => results.push([job, "crashed"]),
    };
    await runPool(task, { folder: box.folder, deaths }, work, 2);
    expect(results.map(([job]) => job).sort((a, b) => a - b)).toEqual(Array.from({ length: 40 }, (_, n) => n));
    expect(results.filter(([, result]) => result === "crashed")).toHaveLength(expectedCrashes);
    expect(results.some(([, result]) => result !== "main")).toBe(true);
  },
);
