import { readScript } from "../txth/commands.ts";
import { Evaluation } from "../txth/evaluation.ts";
import { txth } from "../txth/format.ts";
import { evaluate, txthFor } from "../txth/open.ts";
import { pathOf } from "../txth/text-file.ts";
import { Trace, type TxthLine } from "../txth/trace.ts";
import { bytesSource } from "./core/byte-source.ts";
import type { StreamDescriptor } from "./core/descriptor.ts";
import { type ErrorCode, type ErrorPlace, RomwaveError, withPath } from "./core/error.ts";
import type { InputFile, Warning } from "./core/input-file.ts";
import { loadSound } from "./pipeline/identify.ts";
import type { Item } from "./pipeline/item.ts";
import { noSuchTrack } from "./pipeline/walk.ts";

export interface ExplainOptions {
  /** The text of a TXTH, to use in place of the one that the file has. */
  readonly text?: string | undefined;
  /** From 1. */
  readonly subsong?: number | undefined;
}

/** What a TXTH does with a file, as plain data. It has either `error` or `descriptor`. */
export interface TxthExplanation {
  readonly path: string;
  /** The path of the TXTH, if one was found. For given text, that of the file with ".txth" added. */
  readonly txth?: string | undefined;
  /** From 1. */
  readonly subsong: number;
  readonly subsongs: number;
  /** In the order in which they ran, up to the one that failed. */
  readonly lines: readonly TxthLine[];
  readonly warnings: readonly Warning[];
  readonly error?: ErrorPlace & { readonly code: ErrorCode; readonly detail: string; readonly message: string };
  readonly descriptor?: StreamDescriptor;
}

/** Runs a file's TXTH and reports each line. A fault in the TXTH is part of the result, and is not thrown. */
export async function explainTxth(item: Item, options: ExplainOptions = {}): Promise<TxthExplanation> {
  const { text, subsong = (item.place.subsong ?? 0) + 1 } = options;
  const identity = await item.identity().catch(() => undefined);
  const opened = identity?.file ?? (await item.file());
  const warnings: Warning[] = [];
  const file: InputFile = {
    ...opened,
    warn: (message, place) => warnings.push({ path: opened.path, ...place, message }),
  };
  const trace = new Trace();
  const state = new Evaluation(file, subsong - 1, trace);
  let txthPath: string | undefined;
  const result = (): TxthExplanation => ({
    path: file.path,
    txth: txthPath,
    subsong,
    subsongs: Math.max(1, state.subsongs),
    lines: trace.lines,
    warnings,
  });
  try {
    if (!Number.isInteger(subsong) || subsong < 1)
      throw new RomwaveError("option", `subsongs are counted from 1, so there is no subsong ${subsong}`);
    const source =
      text === undefined
        ? await txthFor(file)
        : { name: `${file.path}.txth`, source: bytesSource(new TextEncoder().encode(text)) };
    txthPath = pathOf(source);
    const kind = identity?.type === "audio" ? identity.format : identity?.type === "container" && identity.container;
    if (text === undefined && kind && kind !== txth) file.warn(`it opens as ${kind.name} unless --txth is given`);
    const script = await readScript(source);
    const first = subsong > 1 ? new Evaluation({ ...file, warn() {} }, 0) : undefined;
    const count = first && (await evaluate(first, script).then(countOf, () => first.subsongs));
    if (count && subsong > count) throw noSuchTrack(subsong, count, file.path);
    // The other file of a stereo pair is read by its own TXTH.
    const parse: typeof txth.parse = (from, index) =>
      from === file ? evaluate(state, script) : txth.parse(from, index);
    const sound = await loadSound(file, { ...txth, parse }, subsong - 1, item.environment);
    return { ...result(), subsongs: countOf(sound), descriptor: sound.descriptor };
  } catch (thrown) {
    const error = withPath(thrown, file.path);
    if (!(error instanceof RomwaveError)) throw error;
    const { code, detail, message, path, line, offset, hint } = error;
    return { ...result(), error: { code, detail, message, path, line, offset, hint } };
  }
}

function countOf({ subsongs = 1 }: { readonly subsongs?: number | undefined }): number {
  return subsongs;
}
