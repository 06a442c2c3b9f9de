import type { ByteSource } from "../core/byte-source.ts";
import { type Entry, type Folder, folderOf } from "../core/container.ts";
import { checkLimit } from "../core/limits.ts";

/** A file of a set, by its path from the set's top. */
export interface PlacedFile {
  readonly path: string;
  open(): ByteSource | Promise<ByteSource>;
}

interface Branch {
  readonly entries: Entry[];
  readonly branches: Map<string, Branch>;
}

/** Files as the folders that their paths imply, sorted as a folder on disk is. Either slash works. */
export function folderOfFiles(files: readonly PlacedFile[]): Folder {
  const top: Branch = { entries: [], branches: new Map() };
  const all = [top];
  for (const { path, open } of files) {
    const names = path.split(/[/\\]/).filter((name) => name !== "" && name !== ".");
    const name = names.pop() ?? "input";
    checkLimit("folderDepth", names.length, "folders inside each other");
    let branch = top;
    for (const folderName of names) {
      let next = branch.branches.get(folderName);
      if (!next) {
        next = { entries: [], branches: new Map() };
        all.push(next);
        branch.branches.set(folderName, next);
        branch.entries.push({ name: folderName, folder: folderOf(next.entries) });
      }
      branch = next;
    }
    branch.entries.push({ name, open });
  }
  for (const { entries } of all) entries.sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
  return folderOf(top.entries);
}
