import { grouped, RomwaveError, withPath } from "../src/core/error.ts";
import type { InputFile, NamedSource } from "../src/core/input-file.ts";
import { checkLimit, LIMITS } from "../src/core/limits.ts";
import { didYouMean } from "../src/core/names.ts";
import { decodeLines } from "../src/core/text.ts";

/** A line of a text file. */
export interface LinePlace {
  readonly path: string;
  /** From 1. */
  readonly line: number;
}

export function pathOf(file: NamedSource | InputFile): string {
  return "path" in file ? file.path : file.name;
}

export async function readLines(file: NamedSource | InputFile): Promise<string[]> {
  const { source } = file;
  try {
    return decodeLines(await source.read(0, checkLimit("textBytes", source.size, "bytes of text")));
  } catch (error) {
    throw withPath(error, pathOf(file));
  } finally {
    source.release();
  }
}

/** Refuses text that is too long to be worth parsing. Comments need no such check. */
export function checkLength(text: string, place: LinePlace): string {
  if (text.length <= LIMITS.lineLength) return text;
  throw new RomwaveError("limit", `the line is longer than ${grouped(LIMITS.lineLength)} characters`, place);
}

/** Text from a file, quoted and short enough for a message. */
export function quoted(text: string): string {
  return `"${text.length > 80 ? `${text.slice(0, 77)}...` : text}"`;
}

/** Windows puts quotes around a path that is copied. */
export function unquoted(text: string): string {
  return /^"([^"]+)"$/.exec(text)?.[1] ?? text;
}

/** The choice that `text` names, in any letter case. */
export function oneOf<T extends string>(text: string, choices: readonly T[]): T {
  const choice = choices.find((word) => word === text.toLowerCase());
  if (choice) return choice;
  const hint = didYouMean(text, choices) ?? `it takes ${choices.join(", ")}`;
  throw new RomwaveError("malformed", `unknown value ${quoted(text)}`, { hint });
}

/** Gives a line to an error that has none. An error about another file keeps that file's name. */
export function atLine(error: unknown, place: LinePlace): unknown {
  if (!(error instanceof RomwaveError) || error.line !== undefined) return error;
  const detail = error.path === undefined ? error.detail : `${error.path}: ${error.detail}`;
  return new RomwaveError(error.code, detail, { ...place, offset: error.offset, hint: error.hint });
}

export function notepadHint(savedName: string): string {
  return `it was saved as "${savedName}", as Notepad does: rename it to "${savedName.slice(0, -".txt".length)}"`;
}

/** A code page other than the Western and the Japanese one comes out as other letters. */
export function encodingHint(name: string): string | undefined {
  return /[^ -~]/.test(name) ? "if that is not the name as it was written, save the text as UTF-8" : undefined;
}

export function isAbsolute(path: string): boolean {
  return /^([/\\]|[a-z]:[/\\])/i.test(path);
}

/** The file that a text file names, by its path from the folder of `from`. */
export async function openNamed(from: InputFile, path: string): Promise<InputFile> {
  if (isAbsolute(path)) {
    throw new RomwaveError("malformed", `${quoted(path)} is an absolute path`, {
      hint: "give the path from this folder",
    });
  }
  const found = await from.sibling(path);
  if (found) return found;
  const misnamed = await from.sibling(`${path}.txt`);
  const hint = misnamed
    ? notepadHint(misnamed.name)
    : (didYouMean(path, await from.siblingNames()) ?? encodingHint(path));
  throw new RomwaveError("missing", `there is no file ${quoted(path)}`, { hint });
}

/** The same for every way of writing a path, so that a file that includes itself can be seen to. */
export function pathKey(path: string): string {
  const names: string[] = [];
  for (const name of path.split(/[/\\]/)) {
    if (name === ".." && names.length > 0 && names.at(-1) !== "..") names.pop();
    else if (name !== ".") names.push(name);
  }
  return names.join("/");
}
