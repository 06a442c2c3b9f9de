import { type Dirent, readdirSync, realpathSync, type Stats } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import type { ByteSource } from "../core/byte-source.ts";
import type { Entry, FileEntry, Folder } from "../core/container.ts";
import { fileSource } from "./file-source.ts";
import { statIfThere } from "./inputs.ts";
import { trySystem } from "./system-error.ts";

class DiskFile implements FileEntry {
  readonly name: string;
  private readonly prefix: string;
  /** Of a file that was just looked up, and is about to be opened. */
  private stats: Stats | undefined;

  constructor(prefix: string, name: string, stats: Stats | undefined) {
    this.prefix = prefix;
    this.stats = stats;
    this.name = name;
  }

  open(): ByteSource {
    const { stats } = this;
    this.stats = undefined;
    return fileSource(this.prefix + this.name, stats);
  }
}

/** A folder on disk. Pipes, devices, broken links and links back to a folder above are left out. */
export class DiskFolder implements Folder {
  private readonly path: string;
  /** What `join` would put before a name. */
  private readonly prefix: string;

  constructor(path: string) {
    this.path = path;
    this.prefix = join(path, "_").slice(0, -1);
  }

  list(): Entry[] {
    const found = trySystem("read", this.path, () => readdirSync(this.path, { withFileTypes: true }));
    found.sort((a, b) => (a.name < b.name ? -1 : 1));
    return found.flatMap((dirent) => {
      const kind = dirent.isSymbolicLink() ? this.followLink(dirent.name) : dirent;
      return (kind && this.entryOf(dirent.name, kind)) ?? [];
    });
  }

  find(name: string): Entry | undefined {
    const stats = statIfThere(name === ".." ? join(this.path, name) : this.prefix + name);
    return stats && this.entryOf(name, stats, stats);
  }

  private entryOf(name: string, kind: Dirent | Stats, stats?: Stats): Entry | undefined {
    if (kind.isDirectory()) return { name, folder: new DiskFolder(join(this.path, name)) };
    return kind.isFile() ? new DiskFile(this.prefix, name, stats) : undefined;
  }

  private followLink(name: string): Stats | undefined {
    const path = join(this.path, name);
    const stats = statIfThere(path);
    if (!stats?.isDirectory()) return stats;
    const target = join(realpathSync(path), sep);
    // The way here may itself have gone through links, so each folder on it is checked.
    for (let folder = resolve(this.path); ; folder = dirname(folder)) {
      if (join(realpathSync(folder), sep).startsWith(target)) return undefined;
      if (dirname(folder) === folder) return stats;
    }
  }
}
