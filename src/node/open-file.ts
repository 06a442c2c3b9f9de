import { statSync } from "node:fs";
import { basename, dirname, resolve, sep } from "node:path";
import { RomwaveError } from "../core/error.ts";
import { DEFAULTS } from "../defaults.ts";
import type { Item } from "../pipeline/item.ts";
import { type Defaults, type OpenOptions, rootItem } from "../pipeline/root.ts";
import { NODE_CODECS } from "./codecs.ts";
import { DiskFolder } from "./disk-folder.ts";
import { statIfThere } from "./inputs.ts";
import { trySystem } from "./system-error.ts";

export const NODE_DEFAULTS: Defaults = { ...DEFAULTS, codecs: [...DEFAULTS.codecs, ...NODE_CODECS] };

/** Where a path leaves the disk and goes on inside a file. */
export function splitPath(path: string): { onDisk: string; inner: string } {
  let onDisk = path;
  while (!statIfThere(onDisk) && dirname(onDisk) !== onDisk) onDisk = dirname(onDisk);
  // Past a folder, the rest would have been on disk; the system says why it is not.
  if (onDisk !== path && !statIfThere(onDisk)?.isFile()) trySystem("read", path, () => statSync(path));
  return { onDisk, inner: path.slice(onDisk.length).replaceAll(sep, "/") };
}

/** Opens many paths with the same options. Neighbours share their folder's listing, and their containers. */
export class Opener {
  private readonly options: OpenOptions;
  private folder: Item | undefined;

  constructor(options: OpenOptions = {}) {
    this.options = options;
  }

  async open(path: string): Promise<Item> {
    const { onDisk, inner } = splitPath(path);
    const stats = trySystem("read", path, () => statSync(onDisk));
    if (stats.isDirectory()) return this.folderAt(onDisk);
    const name = basename(onDisk);
    const prefix = onDisk.slice(0, onDisk.lastIndexOf(name));
    if (!stats.isFile()) {
      if (!stats.isFIFO() && !stats.isSocket())
        throw new RomwaveError("io", "cannot read: it is not a regular file", { path });
      return this.openPipe(onDisk, name, prefix);
    }
    if (this.folder?.path !== prefix) this.folder = this.folderAt(prefix);
    return this.folder.open(`${name}/${inner}`);
  }

  /** Standard input, or a named pipe, as a file called `name`. */
  async openPipe(pipe: string | undefined, name: string, prefix: string = ""): Promise<Item> {
    const source = await (await import("./spool.ts")).spool(pipe);
    return this.folderAt(prefix).child({ name, entry: { name, open: () => source } });
  }

  private folderAt(path: string): Item {
    const entry = { name: basename(resolve(path)), folder: new DiskFolder(path || ".") };
    return rootItem(entry, path, this.options, NODE_DEFAULTS);
  }
}

/** Opens a file, a folder, or a path that goes on inside a container. */
export function openFile(path: string, options: OpenOptions = {}): Promise<Item> {
  return new Opener(options).open(path);
}
