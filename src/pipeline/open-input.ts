import { toSource } from "../core/assembly.ts";
import type { ByteSource } from "../core/byte-source.ts";
import { folderOf } from "../core/container.ts";
import { ensureStreams } from "../core/streams.ts";
import type { Item } from "./item.ts";
import { type Defaults, type OpenOptions, rootItem } from "./root.ts";

export type Input = Uint8Array | ArrayBuffer | Blob | ByteSource;

export interface InputOptions extends OpenOptions {
  /** The file's name, for bytes that have none. Its extension vouches for formats with no magic. */
  readonly name?: string | undefined;
}

function sourceOf(input: Input): ByteSource {
  return toSource(input instanceof ArrayBuffer ? new Uint8Array(input) : input);
}

/** Opens what a program has at hand, anywhere that JavaScript runs. */
export async function openInput(input: Input, options: InputOptions, defaults: Defaults): Promise<Item> {
  await ensureStreams();
  const name = options.name ?? ("name" in input && typeof input.name === "string" ? input.name : "input");
  const folder = folderOf([{ name, open: () => sourceOf(input) }]);
  const [item] = await rootItem({ name: "", folder }, "", options, defaults).list();
  return item;
}
