import type { Entry, Folder } from "../core/container.ts";
import { checkLimit } from "../core/limits.ts";
import { nameKey, safeName, UniqueNames } from "../core/names.ts";

/** An entry with the name that it has in paths. */
export interface Listed {
  readonly name: string;
  readonly entry: Entry;
}

/** A folder's entries under safe, unique names, with look-up in constant time. */
export class Directory {
  readonly folder: Folder;
  private listing: Promise<readonly Listed[]> | undefined;
  private index: Map<string, Listed> | undefined;
  /** Made only when a name is not found as it is. */
  private looseIndex: Map<string, Listed> | undefined;

  constructor(folder: Folder) {
    this.folder = folder;
  }

  list(): Promise<readonly Listed[]> {
    this.listing ??= this.readListing();
    return this.listing;
  }

  /** By its exact name; else by that in another letter case, its name as stored, or its alias. */
  async find(name: string): Promise<Listed | undefined> {
    const entry = this.index ? undefined : this.folder.find?.(name);
    if (entry) return { name, entry };
    const listing = await this.list();
    this.index ??= new Map(listing.map((listed) => [listed.name, listed]));
    if (this.index.has(name)) return this.index.get(name);
    this.looseIndex ??= looseIndexOf(listing);
    const alias = /^\d{1,3}$/.test(name) ? name.padStart(4, "0") : name;
    return this.looseIndex.get(nameKey(name)) ?? this.looseIndex.get(alias);
  }

  private async readListing(): Promise<readonly Listed[]> {
    const entries = await this.folder.list();
    if (this.folder.find) return entries.map((entry) => ({ name: entry.name, entry }));
    checkLimit("entries", entries.length, "entries");
    const names = new UniqueNames();
    return entries.map((entry) => ({ name: names.claim(safeName(entry.name)), entry }));
  }
}

function looseIndexOf(listing: readonly Listed[]): Map<string, Listed> {
  const index = new Map<string, Listed>();
  const add = (name: string | undefined, listed: Listed): void => {
    const key = name === undefined ? undefined : nameKey(name);
    if (key && !index.has(key)) index.set(key, listed);
  };
  for (const listed of listing) add(listed.name, listed);
  for (const listed of listing) {
    add(listed.entry.name, listed);
    add(listed.entry.alias, listed);
  }
  return index;
}
