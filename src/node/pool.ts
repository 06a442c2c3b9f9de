import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { keepHeapSmall, optimiseOnlyHotCode } from "./engine.ts";
import { Lockstep, type Runner } from "./lockstep.ts";
import { isPauseDue, noteBusyCores, pause } from "./pacing.ts";

/** A worker takes about this long to start, so work that is over sooner never starts one. */
const START_AFTER_MS = 40;
/** This many jobs take longer than that, however small. */
const MANY_JOBS = 500;
/** Jobs are sent in batches of about this much work, two ahead, so that a worker never waits for a busy main thread. */
const BATCH_MS = 25;
const BATCHES_AHEAD = 2;
const MAX_BATCH = 256;

/**
 * Work that any thread can do. Its setup, jobs and results are plain data. Its runner does not throw, and may be given
 * a job before it has finished others.
 */
export interface Task<Setup, Job, Result> {
  readonly url: string;
  readonly name: string;
  start(setup: Setup): Promise<Runner<Job, Result>>;
}

/** The jobs of one run. A result may add more. */
export interface Work<Job, Result> {
  next(): Job | undefined;
  /** How many jobs are known to be waiting. */
  readonly waiting: number;
  done(job: Job, result: Result): void;
  /** The thread that had this job died; it will be tried again, or reported as crashed. */
  lost(job: Job): void;
  /** The thread that ran this job died, and so did the one that tried it again. */
  crashed(job: Job, reason: string): void;
}

/** Call this at the top of a module, with `import.meta.url`. Workers load that module, and are served from here. */
export function defineTask<Setup, Job, Result>(
  url: string,
  name: string,
  start: (setup: Setup) => Promise<Runner<Job, Result>>,
): Task<Setup, Job, Result> {
  if (!isMainThread && workerData?.task === name) {
    noteBusyCores();
    // Starting a thread's heap undoes this for all threads.
    keepHeapSmall();
    // The module must finish loading first.
    const runner = Promise.resolve(workerData.setup as Setup).then(async (setup) => new Lockstep(await start(setup)));
    let queue: Promise<unknown> = runner.then(() => parentPort?.postMessage({ results: [], ms: 0 }));
    parentPort?.on("message", (jobs: Job[]) => {
      queue = queue.then(async () => {
        const [lockstep, began, results] = [await runner, performance.now(), [] as Result[]];
        while (jobs.length > 0) results.push(...(await lockstep.run(jobs.splice(0, lockstep.size))));
        parentPort?.postMessage({ results, ms: performance.now() - began });
      });
    });
  }
  return { url, name, start };
}

/** Does the work on this thread, and on up to `threads - 1` workers once it is clear that they will repay their start. */
export function runPool<Setup, Job, Result>(
  task: Task<Setup, Job, Result>,
  setup: Setup,
  work: Work<Job, Result>,
  threads: number,
): Promise<void> {
  return new Pool(task, setup, work, threads).run();
}

interface Lane<Job> {
  readonly worker: Worker;
  /** The batches sent and not yet answered, oldest first. */
  readonly sent: Job[][];
  /** 0 until the worker is ready. */
  batchSize: number;
  /** Set for a worker that tries again, one at a time, the jobs that another died with. */
  readonly retries: Job[] | undefined;
}

class Pool<Setup, Job, Result> {
  private readonly task: Task<Setup, Job, Result>;
  private readonly setup: Setup;
  private readonly work: Work<Job, Result>;
  private readonly threads: number;
  private readonly lanes: Set<Lane<Job>> = new Set();
  private readonly began: number = performance.now();
  private started: number = 1;
  /** Runs this thread's own jobs. */
  private lockstep: Lockstep<Job, Result> | undefined;
  private isTuned: boolean = false;
  private wake: () => void = () => {};

  constructor(task: Task<Setup, Job, Result>, setup: Setup, work: Work<Job, Result>, threads: number) {
    this.task = task;
    this.setup = setup;
    this.work = work;
    this.threads = threads;
  }

  async run(): Promise<void> {
    keepHeapSmall();
    const lockstep = new Lockstep(await this.task.start(this.setup));
    this.lockstep = lockstep;
    const timer = setInterval(() => this.spread(), START_AFTER_MS);
    try {
      for (;;) {
        const jobs = this.take(lockstep.size);
        if (jobs.length > 0) {
          for (const [index, result] of (await lockstep.run(jobs)).entries()) this.work.done(jobs[index], result);
          if (!this.isTuned && this.work.waiting >= MANY_JOBS) this.spread();
          if (!isPauseDue()) continue;
          // Jobs that never wait would keep the workers' answers, and signals, from being heard.
          await pause();
          this.spread();
        } else if ([...this.lanes].some(({ sent, retries }) => sent.length > 0 || retries?.length)) {
          await new Promise<void>((resolve) => {
            this.wake = resolve;
          });
        } else {
          return;
        }
      }
    } finally {
      clearInterval(timer);
      const lanes = [...this.lanes];
      this.lanes.clear();
      await Promise.all(lanes.map(({ worker }) => worker.terminate()));
    }
  }

  private spread(): void {
    for (const lane of this.lanes) this.feed(lane);
    const hasMany = this.work.waiting >= MANY_JOBS;
    if (!hasMany && performance.now() - this.began < START_AFTER_MS) return;
    for (; this.started < Math.min(this.threads, this.work.waiting + 1); this.started++) this.addLane();
    if (this.isTuned || !hasMany) return;
    this.isTuned = true;
    optimiseOnlyHotCode();
  }

  private addLane(retries?: Job[]): void {
    noteBusyCores();
    const worker = new Worker(new URL(this.task.url), { workerData: { task: this.task.name, setup: this.setup } });
    const lane: Lane<Job> = { worker, sent: [], batchSize: 0, retries };
    let reason = "it stopped";
    this.lanes.add(lane);
    worker.on("message", ({ results, ms }: { results: Result[]; ms: number }) => {
      for (const [index, job] of (lane.sent.shift() ?? []).entries()) this.work.done(job, results[index]);
      const fitting = Math.floor((results.length * BATCH_MS) / (ms || 1));
      // A worker that has just started takes the jobs to be like this thread's.
      const size = lane.batchSize ? Math.min(fitting, lane.batchSize * 4, MAX_BATCH) : (this.lockstep?.size ?? 1);
      lane.batchSize = Math.max(1, size);
      this.feed(lane);
      this.wake();
    });
    worker.on("error", (error: Error) => {
      reason = error.message;
    });
    worker.on("exit", () => this.bury(lane, reason));
  }

  private feed({ worker, sent, batchSize, retries }: Lane<Job>): void {
    const isRetrying = retries !== undefined && retries.length > 0;
    // Near the end, a job that waits behind another would leave this thread idle.
    const ahead = isRetrying || this.work.waiting < this.threads ? 1 : BATCHES_AHEAD;
    while (batchSize > 0 && sent.length < ahead) {
      const batch = isRetrying ? retries.splice(0, 1) : this.take(batchSize);
      if (batch.length === 0) return;
      sent.push(batch);
      worker.postMessage(batch);
    }
  }

  private take(most: number): Job[] {
    const batch: Job[] = [];
    const size = Math.min(most, Math.ceil(this.work.waiting / (this.threads * BATCHES_AHEAD)));
    for (let job: Job | undefined; batch.length < size; batch.push(job)) {
      job = this.work.next();
      if (job === undefined) break;
    }
    return batch;
  }

  /** Any of a dead worker's jobs may be the cause, and might take this thread down too, so a new worker tries each. */
  private bury(lane: Lane<Job>, reason: string): void {
    if (!this.lanes.delete(lane)) return;
    const jobs = [...lane.sent.flat(), ...(lane.retries ?? [])];
    for (const job of jobs) this.work.lost(job);
    const isKnown = lane.retries !== undefined && (lane.sent.flat().length === 1 || lane.batchSize === 0);
    for (const job of isKnown ? jobs.splice(0, 1) : []) this.work.crashed(job, reason);
    if (jobs.length > 0) this.addLane(jobs);
    this.wake();
  }
}
