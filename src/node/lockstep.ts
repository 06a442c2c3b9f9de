const MOST_TOGETHER = 24;
/** Jobs that take longer than this spend it in a decoder's loop, and gain nothing from company. */
const QUICK_JOB_MS = 2;

export type Runner<Job, Result> = (job: Job) => Promise<Result>;

/**
 * Runs quick jobs several at a time on one thread. They take turns at each `await`, so each stretch of code runs for
 * all of them while it is in the processor's cache, which saves about a quarter of a small file's time.
 */
export class Lockstep<Job, Result> {
  /** How many jobs to give `run` next. */
  size: number = 1;
  private readonly runner: Runner<Job, Result>;

  constructor(runner: Runner<Job, Result>) {
    this.runner = runner;
  }

  async run(jobs: readonly Job[]): Promise<Result[]> {
    const began = performance.now();
    const results = await Promise.all(jobs.map((job) => this.runner(job)));
    const wereQuick = performance.now() - began < jobs.length * QUICK_JOB_MS;
    this.size = wereQuick ? Math.min(this.size * 2, MOST_TOGETHER) : 1;
    return results;
  }
}
