import { hex, RomwaveError } from "../../core/error.ts";

const TITLES: Readonly<Record<RomwaveError["code"], string>> = {
  unrecognised: "This is not audio that romwave knows",
  unsupported: "This cannot be played",
  malformed: "This file is damaged",
  truncated: "This file is cut short",
  limit: "This file asks for too much",
  missing: "Something is missing",
  option: "That cannot be done",
  io: "This could not be read",
};

export interface Problem {
  readonly title: string;
  readonly text: string;
  /** The reading option that may help. */
  readonly remedy?: "key" | "salvage" | undefined;
}

/** A hint for the command line is left out, as the page has a control for it or cannot follow it. */
export function causeOf({ detail, offset, hint }: Pick<RomwaveError, "detail" | "offset" | "hint">): string {
  const advice = hint?.includes("--bank") ? "drop its SBNK and SWARs together with it" : hint;
  const place = offset === undefined ? "" : `, at ${hex(offset)}`;
  return `${detail}${place}${advice && !/--\w|romwave (txth|list|extract)/.test(advice) ? ` (${advice})` : ""}`;
}

export function problemOf(error: unknown): Problem {
  if (!(error instanceof RomwaveError)) {
    return { title: "Something went wrong", text: error instanceof Error ? error.message : String(error) };
  }
  const cause = causeOf(error);
  const text = error.line ? `${error.path}, line ${error.line}: ${cause}` : cause[0].toUpperCase() + cause.slice(1);
  const remedy = (["key", "salvage"] as const).find((option) => error.hint?.includes(`--${option}`));
  return { title: TITLES[error.code], text: `${text}.`, remedy };
}

/** "3:07.2". */
export function timeText(seconds: number): string {
  if (seconds === Infinity) return "∞";
  const tenths = Math.floor(seconds * 10);
  return `${Math.floor(tenths / 600)}:${((tenths % 600) / 10).toFixed(1).padStart(4, "0")}`;
}

export function sizeText(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${["bytes", "kB", "MB", "GB"][power]}`;
}
