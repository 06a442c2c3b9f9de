import { RomwaveError } from "../src/core/error.ts";
import type { InputFile } from "../src/core/input-file.ts";
import { nameKey, stemOf } from "../src/core/names.ts";
import { codecNumber } from "./codec-names.ts";
import { withoutRemark } from "./commands.ts";
import type { Evaluation } from "./evaluation.ts";
import { NAME_VALUES } from "./fields.ts";
import { atLine, checkLength, type LinePlace, openNamed, quoted, readLines } from "./text-file.ts";

/** `name#subsong: value, value`, as name tables and .txtm files have it. */
interface Row extends LinePlace {
  /** As `patternOf` gives it. Empty for any file. */
  readonly pattern: string;
  readonly subsong: number | undefined;
  readonly values: readonly string[];
}

/** The rows of a table, with quick look-up of those that have no wildcard. */
class Table {
  private readonly plain: Map<string, Row> = new Map();
  private readonly wild: Row[] = [];

  constructor(path: string, lines: readonly string[]) {
    for (const [index, text] of lines.entries()) {
      const row = parseRow(text, { path, line: index + 1 });
      const key = `${row?.pattern}#${row?.subsong}`;
      if (row && /[*?]/.test(row.pattern)) this.wild.push(row);
      else if (row && !this.plain.has(key)) this.plain.set(key, row);
    }
  }

  /** The first row for any of a file's names, or else the default row. */
  find(fileNames: readonly string[], subsong: number): Row | undefined {
    const names = fileNames.map(patternOf);
    const keys = [`#${subsong}`, ...names.flatMap((name) => [`${name}#${subsong}`, `${name}#undefined`])];
    const wild = this.wild.find(
      (row) => (row.subsong ?? subsong) === subsong && names.some((name) => matches(name, row.pattern)),
    );
    const rows = [wild, ...keys.map((key) => this.plain.get(key))].filter((row) => row !== undefined);
    return rows.sort((a, b) => a.line - b.line)[0] ?? this.plain.get("#undefined");
  }
}

function patternOf(name: string): string {
  return nameKey(name.trim().replaceAll("\\", "/"));
}

function parseRow(text: string, place: LinePlace): Row | undefined {
  const [, name, subsong, rest] = /^([^#:]*)(?:#\s*(0x[\da-f]+|\d+)\s*)?:([^#]*)/i.exec(text) ?? [];
  if (!rest?.trim()) return undefined;
  const values = withoutRemark(checkLength(rest.trim(), place)).split(",");
  return {
    ...place,
    pattern: patternOf(checkLength(name, place)),
    subsong: subsong === undefined ? undefined : Number(subsong),
    values: values.map((value) => value.trim()).filter(Boolean),
  };
}

/** `*` is any text and `?` any character. Only the last `*` is ever tried again, which keeps the time quadratic. */
function matches(name: string, pattern: string): boolean {
  let star = -1;
  let resume = 0;
  let p = 0;
  for (let n = 0; n < name.length; ) {
    if (pattern[p] === "*") [star, resume] = [p++, n];
    else if (pattern[p] === "?" || pattern[p] === name[n]) [p, n] = [p + 1, n + 1];
    else if (star < 0) return false;
    else [p, n] = [star + 1, ++resume];
  }
  return /^\**$/.test(pattern.slice(p));
}

/** All the files of a folder tend to share one table, so it is parsed once. */
function openTable(base: InputFile, near: InputFile, name: string): Promise<Table> {
  return base.shared(`table ${near.path.slice(0, -near.name.length)}${name}`, async () => {
    const file = await openNamed(near, name);
    return new Table(file.path, await readLines(file));
  });
}

/** Sets the name values to those that a table has for the body, and returns them as text. */
export async function loadNameValues(state: Evaluation, given: string): Promise<string> {
  const { file: body } = state.needBody();
  const text = state.running[state.running.length - 1].file;
  const name = given === "*" ? ".names.txt" : given;
  const table = await openTable(state.base, "sibling" in text ? text : state.base, name);
  const folders = body.path.split(/[/\\]/);
  const paths = folders.map((_, first) => folders.slice(first).join("/"));
  const row = table.find([body.name, stemOf(body.name), ...paths], state.fields.subsong);
  const values: number[] = [];
  state.usesBase ||= body === state.base;
  state.settings.nameValues = values;
  if (!row) {
    state.warn(`${name} has no line for ${quoted(body.name)}, so its name values are 0`);
    return "0";
  }
  state.place = { path: row.path, line: row.line };
  try {
    if (row.values.length > NAME_VALUES) throw new RomwaveError("limit", `a line has at most ${NAME_VALUES} values`);
    for (const value of row.values) values.push(codecNumber(value) ?? (await state.number(value)));
  } catch (error) {
    throw atLine(error, state.place);
  }
  return values.join(", ");
}

/** The file that the folder's .txtm pairs with `base`. */
export async function openMapped(base: InputFile): Promise<InputFile> {
  const row = (await openTable(base, base, ".txtm")).find([base.name], 1);
  if (!row?.values.length) throw new RomwaveError("unrecognised", `.txtm has no line for ${quoted(base.name)}`);
  return openNamed(base, row.values[0]).catch((error: unknown) =>
    Promise.reject(atLine(error, { path: row.path, line: row.line })),
  );
}
