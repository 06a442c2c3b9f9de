import type { InputFile } from "../src/core/input-file.ts";
import { extensionOf, nameKey, stemOf } from "../src/core/names.ts";
import type { Script } from "./commands.ts";
import type { Evaluation } from "./evaluation.ts";
import { canonical } from "./fields.ts";
import { isTxth, txthNamesFor } from "./lookup.ts";

/** The files that one TXTH applies to, by the keys of their stems. */
type Described = Map<string, string[]>;

/** The names of the files in a folder to which the TXTH of this name applies. */
async function describedBy(file: InputFile, txthName: string): Promise<Described> {
  const all = await file.shared("files by TXTH", async () => {
    const names = await file.siblingNames();
    const present = new Set(names.map(nameKey));
    const byTxth = new Map<string, Described>();
    for (const name of names) {
      const txth = txthNamesFor(nameKey(name)).find((candidate) => present.has(candidate));
      if (txth === undefined) continue;
      const described: Described = byTxth.get(txth) ?? new Map();
      const stem = nameKey(stemOf(name));
      byTxth.set(txth, described.set(stem, [...(described.get(stem) ?? []), name]));
    }
    return byTxth;
  });
  return all.get(nameKey(txthName)) ?? new Map();
}

async function pathOfOther(file: InputFile, groups: Iterable<readonly string[]>): Promise<string | undefined> {
  for (const names of groups) {
    for (const name of names) {
      const other = name === file.name ? undefined : await file.sibling(name);
      if (other) return other.path;
    }
  }
  return undefined;
}

/**
 * The file to open in place of this one, which only serves it: as its TXTH, or as the header or the body that a
 * TXTH for the whole folder names.
 */
export async function ownerOf(file: InputFile, script: Script): Promise<string | undefined> {
  if (isTxth(file)) return pathOfOther(file, (await describedBy(file, file.name)).values());
  const named = (key: string): string[] =>
    script.commands.filter((command) => canonical(command.key) === key).map(({ value }) => nameKey(value));
  const [headers, bodies] = [named("header_file"), named("body_file")];
  if (file.options.txth || headers.length > 0 === bodies.length > 0) return undefined;
  const isByStem = [...headers, ...bodies].every((value) => value === `*.${extensionOf(file.name)}`);
  const isByName = headers.length > 0 && headers.every((value) => value === nameKey(file.name));
  if (!isByStem && !isByName) return undefined;
  const described = await describedBy(file, script.file.name);
  return pathOfOther(file, isByStem ? [described.get(nameKey(stemOf(file.name))) ?? []] : described.values());
}

/** The body, where the TXTH names both header and body, so that opening either gives the same. */
export async function sameBody({ base, body, usesBase, running }: Evaluation): Promise<string | undefined> {
  if (!body || body.path === base.path || usesBase || isTxth(base) || base.options.txth) return undefined;
  const names = (await describedBy(base, running[0].file.name)).get(nameKey(stemOf(base.name)));
  return names?.includes(body.name) ? body.path : undefined;
}
