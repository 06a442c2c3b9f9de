/**
 * - `unrecognised`: no format claims the file.
 * - `unsupported`: the format is known, but not this variant or use of it.
 * - `malformed`: a field or line makes no sense.
 * - `truncated`: the file ends before its contents do.
 * - `limit`: the file asks for more than a documented limit.
 * - `missing`: no such file, entry, track, key or outside program.
 * - `option`: the caller asked for something impossible.
 * - `io`: the system refused a read or a write.
 */
export type ErrorCode =
  "unrecognised" | "unsupported" | "malformed" | "truncated" | "limit" | "missing" | "option" | "io";

/** Where a fault lies and what to do about it. */
export interface ErrorPlace {
  readonly path?: string | undefined;
  /** Byte offset in a binary file. */
  readonly offset?: number | undefined;
  /** Line in a text file, from 1. */
  readonly line?: number | undefined;
  /** What to try. */
  readonly hint?: string | undefined;
}

/** The one error that romwave throws for bad input. */
export class RomwaveError extends Error implements ErrorPlace {
  override readonly name: string = "RomwaveError";
  readonly code: ErrorCode;
  /** The cause alone, without the place and the hint. */
  readonly detail: string;
  readonly path: string | undefined;
  readonly offset: number | undefined;
  readonly line: number | undefined;
  readonly hint: string | undefined;

  constructor(code: ErrorCode, detail: string, place: ErrorPlace = {}) {
    super(compose(code, detail, place));
    this.code = code;
    this.detail = detail;
    this.path = place.path;
    this.offset = place.offset;
    this.line = place.line;
    this.hint = place.hint;
  }
}

function compose(code: ErrorCode, detail: string, { path, offset, line, hint }: ErrorPlace): string {
  const cause = `${detail}${offset === undefined ? "" : `, at ${hex(offset)}`}${hint ? ` (${hint})` : ""}`;
  if (line !== undefined) return `${path ?? "line"}:${line}: ${cause}`;
  const isAboutContent = code !== "missing" && code !== "option" && code !== "io";
  return `${path === undefined ? "" : `${path}: `}${isAboutContent ? `${code}: ` : ""}${cause}`;
}

/** Parsers need not know their path: the pipeline adds it to whatever they throw. */
export function withPath(error: unknown, path: string): unknown {
  if (!(error instanceof RomwaveError) || error.path !== undefined) return error;
  return new RomwaveError(error.code, error.detail, { path, offset: error.offset, line: error.line, hint: error.hint });
}

/** The entry of `table` that a header field selects. */
export function lookUp<T>(table: Readonly<Record<number, T>>, value: number, what: string, offset?: number): T {
  const found = table[value];
  if (found === undefined) throw new RomwaveError("unsupported", `unknown ${what} ${value}`, { offset });
  return found;
}

export function hex(value: number): string {
  return `${value < 0 ? "-" : ""}0x${Math.abs(value).toString(16)}`;
}

/** 41984 as "41,984". `toLocaleString` would load ICU, which slows the start. */
export function grouped(value: number): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** "1 track", "3 tracks". */
export function counted(count: number, noun: string, plural: string = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : plural}`;
}
