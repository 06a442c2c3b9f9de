import type { ByteSource } from "../core/byte-source.ts";
import { openFile } from "../node/open-file.ts";
import type { Item } from "../pipeline/item.ts";
import type { Flags, Values } from "./command.ts";

export const REPLACEMENT_FLAGS = {} as const satisfies Flags;

/** The bytes to put in the place of `target`, before any compression that it had. */
export async function replacementFor(
  _target: Item,
  path: string,
  _options: Values<typeof REPLACEMENT_FLAGS>,
): Promise<ByteSource> {
  return (await openFile(path)).bytes();
}
