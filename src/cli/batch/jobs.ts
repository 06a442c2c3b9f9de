import { basename, join, resolve } from "node:path";
import type { ErrorCode } from "../../core/error.ts";
import { type OutputName, outputNames } from "./output-names.ts";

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
  private readonly namesFor: (names: readonly string[]) => OutputName[];

  constructor({ extension, hasParts }: { readonly extension: string; readonly hasParts: boolean }) {
    this.namesFor = (names) => outputNames(names, extension, hasParts);
  }

  addInputs(paths: readonly string[], into: string): void {
    const share = 1 / paths.length;
    const names = paths.map((path) => basename(resolve(path)));
    // One input's contents go straight into the output folder; several each get their own.
    const outputs = this.namesFor(names).map((named) => (paths.length === 1 ? { ...named, folder: "" } : named));
    this.add(paths.length, (n) => ({
      parent: undefined,
      name: paths[n],
      relative: names[n],
      into,
      share,
      ...outputs[n],
    }));
  }

  addContents(job: Job, { path, names }: Contents): void {
    const [into, share] = [join(job.into, job.folder), job.share / names.length];
    let outputs: OutputName[] | undefined;
    this.add(names.length, (n) => {
      // Naming a large folder takes a while, which the workers can spend starting.
      outputs ??= this.namesFor(names);
      return { parent: path, name: names[n], relative: `${job.relative}/${names[n]}`, into, share, ...outputs[n] };
    });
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
