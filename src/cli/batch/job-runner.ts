import { realpathSync } from "node:fs";
import { join, sep } from "node:path";
import { RomwaveError } from "../../core/error.ts";
import { safeName } from "../../core/names.ts";
import { noteInputPath, statIfThere } from "../../node/inputs.ts";
import { Opener } from "../../node/open-file.ts";
import type { Item } from "../../pipeline/item.ts";
import type { OpenOptions } from "../../pipeline/root.ts";
import { labelOf } from "../../pipeline/survey.ts";
import type { Track } from "../../pipeline/track.ts";
import { holdsOthers, isAudio, isDuplicate } from "../../pipeline/walk.ts";
import type { Values } from "../command.ts";
import { errorText, warningText } from "../report.ts";
import { openOptions, type READ_FLAGS } from "../shared-flags.ts";
import type { Filter } from "./filter.ts";
import type { BATCH_FLAGS } from "./flags.ts";
import { Gate } from "./gate.ts";
import { type Job, type JobResult, type Outcome, pathOf } from "./jobs.ts";
import { PART_MARK } from "./output-names.ts";

/** What the jobs that a thread has in hand may add up to: bytes of input, and samples being written. */
const AT_ONCE = { bytes: 1 << 18, samples: 1 << 20 } as const;

export type BatchValues = Values<typeof BATCH_FLAGS & typeof READ_FLAGS>;

/** One file to make of a track. */
export interface Output {
  /** Tells it from the track's other files, such as "intro". */
  readonly part?: string | undefined;
  write(path: string): Promise<void>;
}

/** What a batch does with each track. */
export interface Conversion {
  readonly extension: string;
  /** Whether a track may become several files. */
  readonly hasParts: boolean;
  readonly open?: OpenOptions;
  /** A track for which there are none is left out. */
  outputs(track: Track): Output[];
}

/** What every thread is told about a run. */
export interface BatchSetup<V extends BatchValues> {
  readonly values: V;
  readonly inputs: readonly string[];
  /** Real paths, each ending in a separator. */
  readonly inputFolders: readonly string[];
  readonly outputFolder: string;
}

/** Looks at one job: lists it if it holds others, converts it if it is audio. One runs on each thread. */
export class JobRunner {
  private readonly setup: BatchSetup<BatchValues>;
  private readonly conversion: Conversion;
  private readonly opener: Opener;
  private readonly filter: Filter | undefined;
  private readonly inputs: ReadonlySet<string>;
  private readonly reading: Gate = new Gate(AT_ONCE.bytes);
  private readonly writing: Gate = new Gate(AT_ONCE.samples);
  private readonly warnings: string[] = [];
  private parent: Item | undefined;

  static async create(setup: BatchSetup<BatchValues>, conversion: Conversion): Promise<JobRunner> {
    const { filter } = setup.values;
    const options = { ...(await openOptions(setup.values)), ...conversion.open };
    return new JobRunner(setup, conversion, options, filter && (await import("./filter.ts")).createFilter(filter));
  }

  private constructor(
    setup: BatchSetup<BatchValues>,
    conversion: Conversion,
    options: OpenOptions,
    filter: Filter | undefined,
  ) {
    this.setup = setup;
    this.conversion = conversion;
    this.opener = new Opener({ ...options, onWarning: (warning) => this.warnings.push(warningText(warning)) });
    this.filter = filter;
    this.inputs = new Set(setup.inputs);
    setup.inputs.forEach(noteInputPath);
  }

  async run(job: Job): Promise<JobResult> {
    let item: Item | undefined;
    let result: Omit<JobResult, "warnings">;
    try {
      const opened = await this.open(job);
      item = opened;
      result = await this.reading.pass(await weightOf(opened), () => this.examine(job, opened));
    } catch (error) {
      result = { outcomes: [failure(pathOf(job), error)] };
    }
    if (item?.place.depth === 0) await item.close();
    return { outcomes: result.outcomes, contents: result.contents, warnings: this.warnings.splice(0) };
  }

  private async open({ parent, name }: Job): Promise<Item> {
    if (parent === undefined) return this.opener.open(name);
    const folder =
      this.parent?.path === parent ? this.parent : await this.reading.pass(Infinity, () => this.enter(parent));
    return folder.open(name);
  }

  private async enter(path: string): Promise<Item> {
    if (this.parent?.path === path) return this.parent;
    const earlier = this.warnings.splice(0);
    try {
      const parent = await this.opener.open(path);
      await parent.directory();
      this.parent = parent;
      return parent;
    } finally {
      // Whichever thread listed the container has reported its warnings.
      this.warnings.splice(0, Infinity, ...earlier);
    }
  }

  private async examine(job: Job, item: Item): Promise<Omit<JobResult, "warnings">> {
    const { path } = item;
    const { extension, hasParts } = this.conversion;
    if (this.filter?.excludes(job.relative)) return { outcomes: [{ status: "filtered", path }] };
    const isFolder = "folder" in item.entry;
    if (!isFolder && !hasParts && this.setup.values["skip-existing"]) {
      const output = join(job.into, `${job.stem}.${extension}`);
      if (this.keeps(output) && this.filter?.takes(job.relative) !== false)
        return { outcomes: [{ status: "exists", path, output }] };
    }
    if (isFolder && item.place.depth === 0 && realFolder(path) === this.setup.outputFolder) return { outcomes: [] };
    if (await holdsOthers(item)) return { outcomes: [], contents: { path, names: await item.names() } };
    if (!(await isAudio(item))) return { outcomes: [{ status: "not-audio", path, kind: await labelOf(item) }] };
    if (this.filter?.takes(job.relative) === false) return { outcomes: [{ status: "filtered", path }] };
    return { outcomes: await this.convert(job, item) };
  }

  private async convert(job: Job, item: Item): Promise<Outcome[]> {
    const { path } = item;
    const track = await item.load();
    // A filter may have left the other out.
    if (!this.filter && isDuplicate(track.sound, this.inputs))
      return [{ status: "duplicate", path, of: track.sound.sameAs }];
    // A subsong's entry is only a number, which keeps the order and tells equal names apart.
    const title = item.place.subsong !== undefined && track.descriptor.name;
    const stem = title ? safeName(`${job.stem} ${title}`) : job.stem;
    const { loop, layout, samples, channels } = track.descriptor;
    const weight = loop || layout.kind === "generated" ? Infinity : samples * channels;
    const outcomes: Outcome[] = [];
    for (const { part, write } of this.conversion.outputs(track)) {
      const output = join(job.into, `${stem}${part ? PART_MARK + part : ""}.${this.conversion.extension}`);
      const isKept = this.keeps(output);
      try {
        if (!isKept) await this.writing.pass(weight, () => write(this.guarded(output)));
        outcomes.push({ status: isKept ? "exists" : "written", path, output });
      } catch (error) {
        outcomes.push(failure(path, error));
      }
    }
    return outcomes.length > 0 ? outcomes : [{ status: "filtered", path }];
  }

  private keeps(output: string): boolean {
    return this.setup.values["skip-existing"] === true && statIfThere(output)?.isFile() === true;
  }

  /** Where an input folder lies inside the output folder, an output can fall on an input that is yet to be read. */
  private guarded(output: string): string {
    const { inputFolders, outputFolder } = this.setup;
    const exposed = inputFolders.filter((folder) => folder.startsWith(outputFolder));
    if (exposed.length > 0 && statIfThere(output) && exposed.some((folder) => realpathSync(output).startsWith(folder)))
      noteInputPath(output);
    return output;
  }
}

/** A failure to open it is met again, and reported, if the item turns out to be wanted. */
async function weightOf(item: Item): Promise<number> {
  if ("folder" in item.entry) return Infinity;
  return item.bytes().then(
    ({ size }) => size,
    () => 0,
  );
}

export function realFolder(path: string): string {
  return join(realpathSync(path), sep);
}

function failure(path: string, error: unknown): Outcome {
  return {
    status: "failed",
    path,
    code: error instanceof RomwaveError ? error.code : "internal",
    error: errorText(error, path),
  };
}
