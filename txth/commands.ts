import type { InputFile, NamedSource } from "../src/core/input-file.ts";
import { checkLength, type LinePlace, pathOf, readLines, unquoted } from "./text-file.ts";

/** One `key = value` line. */
export interface Command extends LinePlace {
  /** In lower case. */
  readonly key: string;
  readonly value: string;
}

/** A line that is neither a command nor a comment. vgmstream passes over these. */
export interface StrayLine extends LinePlace {
  readonly text: string;
}

/** A TXTH, parsed but not evaluated. */
export interface Script {
  readonly file: NamedSource | InputFile;
  readonly path: string;
  readonly commands: readonly Command[];
  readonly strays: readonly StrayLine[];
}

/** Enough to show that something is wrong; a file that is no text at all has thousands. */
const MAX_STRAYS = 8;

export async function readScript(file: NamedSource | InputFile): Promise<Script> {
  const path = pathOf(file);
  const commands: Command[] = [];
  const strays: StrayLine[] = [];
  for (const [index, whole] of (await readLines(file)).entries()) {
    const place = { path, line: index + 1 };
    const text = checkLength(whole.split("#", 1)[0].trim(), place);
    const [, key, value] = /^([^\s=]+)\s*=\s*(.+)$/s.exec(text) ?? [];
    if (key) commands.push({ ...place, key: key.toLowerCase(), value: unquoted(withoutRemark(value)) });
    else if (text && strays.length < MAX_STRAYS) strays.push({ ...place, text });
  }
  return { file, path, commands, strays };
}

/** vgmstream ends a value at a tab, and people write remarks there. A tab within a sum or a list is only a space. */
export function withoutRemark(value: string): string {
  const [first, ...rest] = value.split("\t").map((piece) => piece.trim());
  let kept = first;
  for (const piece of rest.filter(Boolean)) {
    const isJoined = /[-+*/&(,]$/.test(kept) || /^([-+*&),]|\/(?!\/))(\s*[\d@(]|\s*[a-z]+_|$)/.test(piece);
    const isCoefs = /^(0x)?[\da-f ]{4,}$/i.test(piece) && /^(0x)?[\da-f]{2}[\da-fx ]{6,}$/i.test(kept);
    if (!isJoined && !isCoefs) break;
    kept += ` ${piece}`;
  }
  return kept;
}
