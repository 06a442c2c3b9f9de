import { RomwaveError } from "../core/error.ts";
import type { Warning } from "../core/input-file.ts";
import { printable } from "../core/names.ts";
import { writeText } from "./standard-streams.ts";

/** Writes lines of data to standard output. Names from files may be in them, so escapes are taken out. */
export function print(...lines: readonly string[]): void {
  if (lines.length > 0) writeText("stdout", `${lines.map(printable).join("\n")}\n`);
}

/** JSON escapes the C0 controls itself; the other characters that a terminal obeys are escaped here. */
export function printJson(value: unknown, indent?: number): void {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  writeText(
    "stdout",
    `${JSON.stringify(value, undefined, indent).replace(/[\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g, escaped)}\n`,
  );
}

/** Writes a line of progress or diagnosis to standard error. */
export function note(line: string): void {
  process.stderr.write(`${process.stderr.isTTY ? "\r\x1b[K" : ""}${printable(line)}\n`);
}

export function warningText({ path, line, message }: Warning): string {
  return `${path}${line === undefined ? "" : `:${line}`}: warning: ${message}`;
}

export function noteWarning(warning: Warning): void {
  note(warningText(warning));
}

/** Any failure in one line. One that is not our own error is a bug, and says so. */
export function errorText(error: unknown, path?: string): string {
  if (error instanceof RomwaveError) return error.message;
  if (process.env.ROMWAVE_DEBUG && error instanceof Error) process.stderr.write(`${error.stack}\n`);
  const cause = error instanceof Error ? error.message : String(error);
  return `${path ?? "romwave"}: internal error: ${cause} (please report this; ROMWAVE_DEBUG=1 shows where it happened)`;
}

/** Runs `task` for each input. A failure is reported and the rest go on. Resolves to the exit status. */
export async function forEachInput<T>(inputs: readonly T[], task: (input: T) => Promise<unknown>): Promise<number> {
  let status = 0;
  for (const input of inputs) {
    try {
      await task(input);
    } catch (error) {
      note(errorText(error, typeof input === "string" ? input : undefined));
      status = 1;
    }
  }
  return status;
}

/** "3:07.250". */
export function clock(samples: number, sampleRate: number, decimals: number = 3): string {
  const units = 10 ** decimals;
  const ticks = Math.round((samples / sampleRate) * units);
  const seconds = ((ticks % (60 * units)) / units).toFixed(decimals);
  return `${Math.floor(ticks / (60 * units))}:${seconds.padStart(decimals > 0 ? decimals + 3 : 2, "0")}`;
}
