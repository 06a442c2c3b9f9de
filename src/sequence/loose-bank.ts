import type { InputFile, NamedSource } from "../core/input-file.ts";
import { extensionOf, nameKey, stemOf } from "../core/names.ts";

/** The bank and waves for a sequence outside an SDAT: those given, or else those beside it. */
export async function findLooseBank(
  file: InputFile,
): Promise<{ bank: NamedSource | undefined; waves: readonly NamedSource[] }> {
  // An effect is an entry of its SSAR, and it is the SSAR that has the neighbours.
  const isEffect = file.link?.startOffset !== undefined;
  const owner = isEffect ? await file.sibling(`../${file.path.split(/[/\\]/).at(-2)}`) : file;
  const bank = file.options.bank ?? (owner && (await beside(owner, "sbnk", [owner.name])));
  if (file.options.waves) return { bank, waves: file.options.waves };
  const archive = owner && bank && (await beside(owner, "swar", [bank.name.replace(/.*[/\\]/, ""), owner.name]));
  return { bank, waves: archive ? [archive] : [] };
}

/** The file of this extension that is named like one of `namesakes`, or else the only one. */
async function beside(
  file: InputFile,
  extension: string,
  namesakes: readonly string[],
): Promise<InputFile | undefined> {
  const candidates = (await file.siblingNames()).filter((name) => extensionOf(name) === extension);
  const [name = candidates.length === 1 ? candidates[0] : undefined] = namesakes.flatMap((namesake) =>
    candidates.filter((candidate) => nameKey(stemOf(candidate)) === nameKey(stemOf(namesake))),
  );
  return name === undefined ? undefined : file.sibling(name);
}
