import { firstSibling, type InputFile } from "../src/core/input-file.ts";
import { extensionOf } from "../src/core/names.ts";

/** What a subfile is called, before its extension. No TXTH applies to it, or the search would never end. */
export const SUBFILE_STEM = "(subfile)";

/** The extensions of what lies beside the audio in a set. A folder's `.txth` leaves such files alone. */
const NEVER_AUDIO = /^(txt|txt[hmp]|m3u8?|md|nfo|json|html?|pdf|png|jpe?g|gif)$/;

export function isTxth({ extension }: InputFile): boolean {
  return extension === "txth";
}

/** The names of the TXTH files that would apply to a file, the one that wins first. */
export function txthNamesFor(name: string): string[] {
  const extension = extensionOf(name);
  if (name.startsWith(SUBFILE_STEM) || extension === "txth") return [];
  const byExtension = extension ? [`.${name.slice(name.lastIndexOf(".") + 1)}.txth`] : [];
  return [`${name}.txth`, ...byExtension, ...(NEVER_AUDIO.test(extension) ? [] : [".txth"])];
}

export function findTxth(file: InputFile): Promise<InputFile | undefined> {
  return firstSibling(file, txthNamesFor(file.name));
}

/** A TXTH to which Notepad has added ".txt". It is no reason to refuse a file that opens without it. */
export async function findMisnamedTxth(file: InputFile): Promise<InputFile | undefined> {
  const names = txthNamesFor(file.name).map((name) => `${name}.txt`);
  const found = await firstSibling(file, names);
  const isKnown = found && file.kinds.some((kind) => ("parse" in kind || kind.signature) && kind.detect(file));
  return isKnown ? undefined : found;
}

/** Every unknown file of a ROM asks, so a folder with no TXTH at all is found to be so only once. */
export async function hasTxth(file: InputFile): Promise<boolean> {
  if (isTxth(file)) return false;
  if (file.options.txth) return true;
  const hasAny = async (): Promise<boolean> =>
    (await file.siblingNames()).some((name) => /\.txth(\.txt)?$/i.test(name));
  return (await file.shared("has TXTH", hasAny)) && Boolean((await findTxth(file)) ?? (await findMisnamedTxth(file)));
}
