import { accessSync, constants } from "node:fs";
import { availableParallelism } from "node:os";
import { RomwaveError } from "../../core/error.ts";
import { onExit } from "../../node/exit.ts";
import { makeFolders, removeEmptyFolders } from "../../node/folders.ts";
import { statIfThere } from "../../node/inputs.ts";
import { removePartials } from "../../node/partial-files.ts";
import { defineTask, runPool, type Work } from "../../node/pool.ts";
import { trySystem } from "../../node/system-error.ts";
import { UsageError } from "../command.ts";
import { note } from "../report.ts";
import { inputOpener } from "../shared-flags.ts";
import { type BatchSetup, type BatchValues, type Conversion, JobRunner, realFolder } from "./job-runner.ts";
import { type Job, JobQueue, type JobResult, pathOf } from "./jobs.ts";
import { Tally } from "./tally.ts";

const MAX_DEFAULT_THREADS = 8;

/** Converts every track under the inputs into a mirrored tree. Resolves to the exit status. */
export type Batch<V> = (values: V, inputs: readonly string[], output: string) => Promise<number>;

/** Call this at the top of a command's module, with `import.meta.url`: worker threads load that module too. */
export function defineBatch<V extends BatchValues>(
  url: string,
  name: string,
  conversionFor: (values: V) => Conversion | Promise<Conversion>,
): Batch<V> {
  const task = defineTask(url, name, async (setup: BatchSetup<V>) => {
    const runner = await JobRunner.create(setup, await conversionFor(setup.values));
    return (job: Job) => runner.run(job);
  });
  return async (values, inputs, output) => {
    const { jobs: threads = Math.min(availableParallelism(), MAX_DEFAULT_THREADS) } = values;
    if (!Number.isInteger(threads) || threads < 1) throw new UsageError(`--jobs cannot be ${threads}`);
    if (inputs.includes("-")) throw new UsageError("a batch cannot read standard input; save it to a file first");
    const queue = new JobQueue(await conversionFor(values));
    const inputFolders = inputs.filter((path) => statIfThere(path)?.isDirectory()).map(realFolder);
    const created = prepareFolder(output, inputFolders);

    queue.addInputs(inputs, output);
    const work = new BatchWork(queue, new Tally(values.json === true));
    await work.tally.showBar();
    try {
      await runPool(task, { values, inputs, inputFolders, outputFolder: realFolder(output) }, work, threads);
    } finally {
      work.finish();
      if (work.tally.counts.written === 0) removeEmptyFolders(created);
    }
    return conclude(work.tally, values, inputs, output);
  };
}

/** Returns the folders that had to be made. */
function prepareFolder(output: string, inputFolders: readonly string[]): string[] {
  if (statIfThere(output) && inputFolders.includes(realFolder(output))) {
    throw new UsageError(
      `"${output}" is an input too, so outputs could replace inputs; choose another folder, even one inside it`,
    );
  }
  return trySystem("write", output, () => {
    const created = makeFolders(output);
    accessSync(output, constants.W_OK);
    return created;
  });
}

async function conclude(tally: Tally, values: BatchValues, inputs: readonly string[], output: string): Promise<number> {
  const { written, exists, filtered, failed } = tally.counts;
  const isEmpty = written + exists + failed === 0;
  if (!isEmpty || values.json) tally.summarise(output);
  if (!isEmpty) return failed > 0 ? 1 : 0;
  if (filtered > 0) {
    const detail = values.filter ? "no track matches the filter" : "no track can be written in this format";
    throw new RomwaveError("missing", detail, { hint: "romwave list shows the paths and formats" });
  }
  const only = inputs.length === 1 ? await (await inputOpener(values))(inputs[0]) : undefined;
  // A single plain file can say more about itself than a survey can.
  if (only && !(await only.directory())) await only.load();
  throw await tally.survey.nothingFound(only);
}

class BatchWork implements Work<Job, JobResult> {
  readonly tally: Tally;
  private readonly queue: JobQueue;
  private readonly folders: Set<string> = new Set();
  /** Where a worker was writing when it died. */
  private readonly littered: Set<string> = new Set();
  private readonly running: Set<Job> = new Set();
  /** A signal ends workers with no chance to tidy up, so this thread does it for them. */
  private readonly forgetExit: () => void = onExit(() => this.tidy([...this.running].map(({ into }) => into)));
  private isDiskFull: boolean = false;

  constructor(queue: JobQueue, tally: Tally) {
    this.queue = queue;
    this.tally = tally;
  }

  get waiting(): number {
    return this.queue.waiting;
  }

  next(): Job | undefined {
    const job = this.queue.next();
    if (!job) return undefined;
    if (!this.folders.has(job.into)) removePartials(job.into, "abandoned");
    this.folders.add(job.into);
    this.running.add(job);
    return job;
  }

  done(job: Job, { outcomes, warnings, contents }: JobResult): void {
    this.running.delete(job);
    warnings.forEach(note);
    for (const outcome of outcomes) this.tally.add(outcome);
    if (contents?.names.length) this.queue.addContents(job, contents);
    else this.tally.advance(job.share);
    this.isDiskFull ||= outcomes.some(
      (outcome) => outcome.status === "failed" && outcome.code === "io" && outcome.error.endsWith("disk is full"),
    );
    if (this.isDiskFull) this.queue.clear();
  }

  crashed(job: Job, reason: string): void {
    const path = pathOf(job);
    this.done(job, {
      outcomes: [{ status: "failed", path, code: "internal", error: `${path}: its worker thread died: ${reason}` }],
      warnings: [],
    });
  }

  lost(job: Job): void {
    this.littered.add(job.into);
  }

  finish(): void {
    this.forgetExit();
    this.tidy(this.littered);
    this.tally.stopBar();
    if (this.isDiskFull) note("Stopped, as the disk is full. Make room, then run this again with --skip-existing.");
  }

  private tidy(folders: Iterable<string>): void {
    for (const folder of new Set(folders)) removePartials(folder, "own");
  }
}
