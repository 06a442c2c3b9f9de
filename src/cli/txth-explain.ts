import type { StreamDescriptor } from "../core/descriptor.ts";
import { counted, grouped, hex } from "../core/error.ts";
import { explainTxth, type TxthExplanation, type TxthLine, type TxthRead } from "../txth-api.ts";
import { requireOperands, type Values } from "./command.ts";
import { clock, forEachInput, note, noteWarning, print, printJson } from "./report.ts";
import { inputOpener, type READ_FLAGS } from "./shared-flags.ts";

type Options = Values<typeof READ_FLAGS> & { readonly json?: boolean; readonly subsong?: number };

/** Lines longer than this do not push the others' values to the right. */
const MAX_COLUMN = 48;

/** `romwave txth explain`. Resolves to the exit status. */
export async function explainFiles(options: Options, paths: readonly string[]): Promise<number> {
  requireOperands(paths, "a file to explain");
  const open = await inputOpener(options, { onWarning: undefined });
  let hasFailed = false;
  const status = await forEachInput(paths, async (path) => {
    const item = await open(path);
    const explanation = await explainTxth(item, { subsong: options.subsong || undefined });
    await item.close();
    hasFailed ||= explanation.error !== undefined;
    if (options.json) return printJson(explanation);
    print(...traceLines(explanation), ...(explanation.descriptor ? streamLines(explanation.descriptor) : []));
    explanation.warnings.forEach(noteWarning);
    if (explanation.error) note(explanation.error.message);
  });
  return hasFailed ? 1 : status;
}

function traceLines({ path, txth, subsong, subsongs, lines }: TxthExplanation): string[] {
  if (txth === undefined) return [];
  const written = ({ key, text }: TxthLine): string => `${key} = ${text}`;
  const width = lines.reduce((most, line) => Math.max(most, Math.min(MAX_COLUMN, written(line).length)), 0);
  const heading = `${path}${subsongs > 1 ? `, subsong ${subsong} of ${subsongs}` : ""}${txth === path ? "" : `, by ${txth}`}`;
  return [
    heading,
    ...lines.flatMap((line, index) => {
      const changes = Object.entries(line.changes).map(([field, value]) => `, ${field} is now ${shown(value)}`);
      const value = line.value === undefined ? "failed" : shown(line.value);
      return [
        ...(line.path === (lines[index - 1]?.path ?? txth) ? [] : [`  in ${line.path}`]),
        `${String(line.line).padStart(4)}  ${written(line).padEnd(width)}  -> ${value}${changes.join("")}`,
        ...line.reads.map((read) => `        ${readText(read, path)}`),
      ];
    }),
  ];
}

function shown(value: number | string): string {
  return typeof value === "number" && value > 9 ? `${value} (${hex(value)})` : String(value);
}

function readText({ path, offset, bytes, value }: TxthRead, opened: string): string {
  const digits = bytes.map((byte) => byte.toString(16).padStart(2, "0")).join(" ");
  return `read ${digits || "nothing"} at ${hex(offset)}${path === opened ? "" : ` of ${path}`}: ${shown(value)}`;
}

function streamLines(stream: StreamDescriptor): string[] {
  const { layout, loop, samples, sampleRate } = stream;
  const blocks = layout.kind === "interleaved" ? `, in blocks of ${hex(layout.interleave)}` : "";
  const rows = [
    ["name", stream.name],
    ["codec", stream.codec],
    ["rate", `${grouped(sampleRate)} Hz`],
    ["channels", String(stream.channels)],
    ["length", `${clock(samples, sampleRate)} (${counted(samples, "sample")})`],
    ["loop", loop ? `${grouped(loop.start)} to ${grouped(loop.end)}` : "none"],
    ["data", "offset" in layout && `${counted(stream.dataSize ?? 0, "byte")} from ${hex(layout.offset)}${blocks}`],
  ] as const;
  return ["stream", ...rows.flatMap(([label, value]) => (value ? [`  ${label.padEnd(12)} ${value}`] : []))];
}
