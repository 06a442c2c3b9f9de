import { extensionOf, nameKey, safeName, stemOf, UniqueNames } from "../../core/names.ts";

/** What an entry is called in the output: as a folder if it holds others, or else as a file, less the extension. */
export interface OutputName {
  readonly folder: string;
  readonly stem: string;
}

/** Leads the suffix of a part, as in "song#intro.wav". */
export const PART_MARK = "#";

/** Files that lie beside audio under its name, and so are no reason to keep its extension. */
const COMPANIONS: ReadonlySet<string> = new Set(["txth", "txtm", "txt", "m3u", "png", "jpg", "hcakey", "sbnk", "swar"]);

/**
 * Names for a folder's entries. They depend on the entries' names alone, not on their content, on filters or on
 * the order of work, so that a second run finds the first one's files. "a.dsp" becomes "a.wav", unless another
 * entry is "a.*" too; then both keep their extensions.
 */
export function outputNames(names: readonly string[], extension: string, hasParts: boolean): OutputName[] {
  const safe = names.map((name) => safeName(hasParts ? name.replaceAll(PART_MARK, "_") : name));
  const stems = new Map<string, number>();
  for (const name of safe) {
    const key = nameKey(stemOf(name));
    if (!COMPANIONS.has(extensionOf(name))) stems.set(key, (stems.get(key) ?? 0) + 1);
  }
  const taken = new UniqueNames();
  return safe
    .map((name) => taken.claim(name))
    .map((folder) => {
      const namesakes = stems.get(nameKey(stemOf(folder))) ?? 0;
      const keepsExtension = namesakes > (COMPANIONS.has(extensionOf(folder)) ? 0 : 1);
      const file = `${keepsExtension ? folder : safeName(stemOf(folder))}.${extension}`;
      return { folder, stem: stemOf(nameKey(file) === nameKey(folder) ? file : taken.claim(file)) };
    });
}
