import { join } from "node:path";
import type { ErrorCode } from "../../core/error.ts";
import type { OutputName } from "./output-names.ts";

/** A file, folder or entry to look at, and to convert if it is audio. */
export interface Job extends OutputName {
  /** The path of its folder or container. An input from the command line has none, and `name` is its path. */
  readonly parent: string | undefined;
  readonly name: string;
  /** Its path from the input, for filters. */
  readonly relative: string;
  /** The folder that its output goes in. */
  readonly into: string;
  /** Its share of all the work, from 0 to 1. */
  readonly share: number;
}

/** What became of one track or file. `--json` prints these. */
export type Outcome = { readonly path: string } & (
  | { readonly status: "written" | "exists"; readonly output: string }
  | { readonly status: "not-audio"; readonly kind: string }
  | { readonly status: "filtered" }
  | { readonly status: "duplicate"; readonly of: string | undefined }
  | { readonly status: "failed"; readonly code: ErrorCode | "internal"; readonly error: string }
);

export interface Contents {
  readonly path: string;
  readonly names: readonly string[];
  readonly outputs: readonly OutputName[];
}

export interface JobResult {
  readonly outcomes: readonly Outcome[];
  readonly warnings: readonly string[];
  /** For a folder or container. */
  readonly contents?: Contents | undefined;
}

export function pathOf({ parent, name }: Job): string {
  return parent === undefined ? name : `${parent.replace(/[/\\]$/, "")}/${name}`;
}

interface Level {
  readonly count: number;
  next: number;
  jobAt(index: number): Job;
}

/** Depth first, so that a container is done with while it is still parsed, and few jobs are held at a time. */
export class JobQueue {
  waiting: number = 0;
  private readonly levels: Level[] = [];

  addInputs(paths: readonly string[], names: readonly string[], outputs: readonly OutputName[], into: string): void {
    const share = 1 / paths.length;
    this.add(paths.length, (n) => ({
      parent: undefined,
      name: paths[n],
      relative: names[n],
      into,
      share,
      ...outputs[n],
    }));
  }

  addContents(job: Job, { path, names, outputs }: Contents): void {
    const [into, share] = [join(job.into, job.folder), job.share / names.length];
    this.add(names.length, (n) => ({
      parent: path,
      name: names[n],
      relative: `${job.relative}/${names[n]}`,
      into,
      share,
      ...outputs[n],
    }));
  }

  next(): Job | undefined {
    const level = this.levels.at(-1);
    if (!level) return undefined;
    if (level.next + 1 === level.count) this.levels.pop();
    this.waiting--;
    return level.jobAt(level.next++);
  }

  clear(): void {
    this.levels.length = 0;
    this.waiting = 0;
  }

  private add(count: number, jobAt: Level["jobAt"]): void {
    if (count > 0) this.levels.push({ count, next: 0, jobAt });
    this.waiting += count;
  }
}
