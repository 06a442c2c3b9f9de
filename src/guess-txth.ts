import type { TxthGuess } from "../txth/guess/guess.ts";
import { withPath } from "./core/error.ts";
import { otherKindOf } from "./core/other-kinds.ts";
import type { Item } from "./pipeline/item.ts";

/**
 * Proposes TXTH files for headerless audio, the best first; none when it does not look like audio. Several files of
 * one game share a guess where they can, which helps to find the fields of their header.
 */
export async function guessTxth(items: Item | readonly Item[]): Promise<TxthGuess[]> {
  const { examine, proposeFor } = await import("../txth/guess/guess.ts");
  const examined = [];
  for (const item of [items].flat()) {
    try {
      // A TXTH applies to what is inside any compression.
      const file = (await item.identity().catch(() => undefined))?.file ?? (await item.file());
      if (!otherKindOf(file.head)) examined.push(await examine(item.path, file.source));
      file.source.release();
    } catch (error) {
      throw withPath(error, item.path);
    }
  }
  return proposeFor(examined);
}
