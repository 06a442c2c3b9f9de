import type { Entry } from "../core/container.ts";
import type { ReadOptions } from "../core/input-file.ts";
import type { Environment, Registry } from "./identify.ts";
import { Item } from "./item.ts";

/** Formats, codecs and containers given here are tried before the built-in ones. */
export interface OpenOptions extends ReadOptions, Partial<Registry> {}

export type Defaults = Registry & Pick<Environment, "annotate">;

/** The item at the top of a tree. */
export function rootItem(entry: Entry, path: string, options: OpenOptions, defaults: Defaults): Item {
  const { formats = [], codecs = [], containers = [], ...readOptions } = options;
  const environment: Environment = {
    formats: [...formats, ...defaults.formats],
    codecs: [...codecs, ...defaults.codecs],
    containers: [...containers, ...defaults.containers],
    annotate: defaults.annotate,
    options: readOptions,
  };
  return new Item(environment, entry, { name: entry.name, path, depth: 0 });
}
