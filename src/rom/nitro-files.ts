import { type Contents, filler, isSame, toSource } from "../core/assembly.ts";
import type { ByteReader } from "../core/byte-reader.ts";
import type { ByteSource } from "../core/byte-source.ts";
import { type Entry, type Extent, type FileEntry, folderOf, slotNumber } from "../core/container.ts";
import { RomwaveError } from "../core/error.ts";
import { checkLimit } from "../core/limits.ts";
import { indexName } from "../core/names.ts";
import { sliceOf } from "./extent.ts";
import { type NameNode, namedFiles, newName, readNameTable, writeNameTable } from "./name-table.ts";

/** A run of bytes that may have been given new contents. One that was added has no extent. */
export interface Part {
  readonly extent?: Extent | undefined;
  replacement?: ByteSource | undefined;
}

export function contentsOf(source: ByteSource, { extent, replacement }: Part): ByteSource {
  return replacement ?? (extent ? sliceOf(source, extent) : filler(0));
}

/** Forgets replacements that hold what was there already, and says whether any others are left. */
export async function hasChanges(source: ByteSource, parts: Iterable<Part>): Promise<boolean> {
  let isChanged = false;
  for (const part of parts) {
    const { extent = { offset: 0, size: 0 }, replacement } = part;
    const isAlike = replacement?.size === extent.size && extent.offset + extent.size <= source.size;
    if (isAlike && (await isSame(replacement, sliceOf(source, extent)))) part.replacement = undefined;
    isChanged ||= part.replacement !== undefined;
  }
  return isChanged;
}

/** The file system that DS ROMs and NARCs share: files by number, and a tree of names for some of them. */
export class NitroFiles {
  /** By their present numbers. */
  readonly files: Part[];
  /** By the numbers that they had when they were read. */
  readonly originals: readonly Part[];
  /** What was wrong with the names. */
  readonly damage: string[] = [];
  /** Files were added or removed, so the names must be written again. */
  isRestructured: boolean = false;
  private readonly source: ByteSource;
  private readonly root: NameNode<Part>[];
  private readonly named: Set<Part>;

  /** `table` has a start and an end for each file, counted from `base`. */
  constructor(source: ByteSource, table?: ByteReader, names?: ByteReader, base: number = 0) {
    this.source = source;
    this.originals =
      table?.table(0, table.length >> 3, 8, (at) => ({
        extent: { offset: base + table.u32(at), size: table.u32(at + 4) - table.u32(at) },
      })) ?? [];
    this.files = [...this.originals];
    const warn = (message: string): void => void (this.damage.length < 10 && this.damage.push(message));
    this.root = names ? readNameTable(names, this.files, warn) : [];
    this.named = new Set(Array.from(namedFiles(this.root), ({ file }) => file));
  }

  get hasNames(): boolean {
    return this.root.length > 0;
  }

  /** Each file's path by its number. One with no name goes by its number. */
  paths(): string[] {
    const named = new Map(Array.from(namedFiles(this.root), ({ path, file }) => [file, path]));
    return this.files.map((file, id) => named.get(file) ?? indexName(id));
  }

  find(file: string | number): Part | undefined {
    if (typeof file === "number") return this.files[file];
    let node: NameNode<Part> | undefined;
    let children: readonly NameNode<Part>[] = this.root;
    for (const name of file.split("/")) {
      node = children.find((child) => child.name === name);
      children = node && "children" in node ? node.children : [];
    }
    if (node) return "file" in node ? node.file : undefined;
    const numbered = this.files[slotNumber(file) ?? -1];
    return numbered && !this.named.has(numbered) ? numbered : undefined;
  }

  require(file: string | number): Part {
    const found = this.find(file);
    if (!found) throw new RomwaveError("missing", `there is no file ${JSON.stringify(file)}`);
    return found;
  }

  set(file: string | number, contents: Contents): void {
    const part = this.find(file) ?? (typeof file === "number" ? this.addNumbered(file) : this.addNamed(file));
    part.replacement = toSource(contents);
  }

  /** A file with no name is known by its number alone, so it leaves an empty one behind unless it is the last. */
  remove(file: string | number): void {
    const part = this.require(file);
    part.replacement = filler(0);
    const isNamed = this.named.has(part);
    if (!isNamed && part !== this.files.at(-1)) return;
    this.restructure();
    this.files.splice(this.files.indexOf(part), 1);
    const prune = (children: NameNode<Part>[]): void => {
      for (let index = children.length - 1; index >= 0; index--) {
        const child = children[index];
        if ("children" in child) prune(child.children);
        else if (child.file === part) children.splice(index, 1);
      }
    };
    if (isNamed) prune(this.root);
  }

  /** A new file with no name. Those from its number on move up. */
  insert(id: number = this.files.length): Part {
    this.restructure();
    const file: Part = {};
    this.files.splice(id, 0, file);
    return file;
  }

  async isChanged(): Promise<boolean> {
    return (await hasChanges(this.source, this.files)) || this.isRestructured;
  }

  nameTable(): Uint8Array {
    const ids = new Map(this.files.map((file, id) => [file, id]));
    const firstId = this.files.findIndex((file) => this.named.has(file));
    return writeNameTable(this.root, ids, firstId < 0 ? this.files.length : firstId);
  }

  entry(name: string, id: number): FileEntry {
    const part = this.files[id];
    const open = (): ByteSource => contentsOf(this.source, part);
    return { name, stored: { key: id, offset: part.extent?.offset ?? 0 }, open };
  }

  /** The root folder. Files with no name follow the others, unless they are listed elsewhere. */
  entries(elsewhere: ReadonlySet<Part> = new Set()): Entry[] {
    const ids = new Map(this.files.map((file, id) => [file, id]));
    const entryOf = (node: NameNode<Part>): Entry =>
      "file" in node
        ? this.entry(node.name, ids.get(node.file) ?? 0)
        : { name: node.name, folder: folderOf(node.children.map(entryOf)) };
    const unnamed = [...ids].filter(([file]) => !this.named.has(file) && !elsewhere.has(file));
    return [...this.root.map(entryOf), ...unnamed.map(([, id]) => this.entry(indexName(id), id))];
  }

  private restructure(): void {
    if (this.damage.length > 0)
      throw new RomwaveError("malformed", `no file can be added or removed while names are damaged: ${this.damage[0]}`);
    this.isRestructured = true;
  }

  private addNumbered(id: number): Part {
    if (slotNumber(id) === undefined) throw new RomwaveError("option", `a file cannot have the number ${id}`);
    while (this.files.length <= id) this.insert();
    return this.files[id];
  }

  /** A folder's files have numbers that follow on, so a new one moves those of later folders up. */
  private addNamed(path: string): Part {
    const folders = path.split("/").map(newName);
    const [name] = folders.splice(-1);
    checkLimit("folderDepth", folders.length, "folders inside each other");
    const inTheWay = (other: string): RomwaveError =>
      new RomwaveError("option", `cannot add "${path}", as "${other}" is in the way`);
    this.restructure();
    let children = this.root;
    for (const folder of folders) {
      const found = children.find((child) => child.name === folder.name);
      const node = found ?? { ...folder, children: [] };
      if ("file" in node) throw inTheWay(node.name);
      if (!found) children.push(node);
      children = node.children;
    }
    if (children.some((child) => child.name === name.name)) throw inTheWay(name.name);
    const last = children.findLastIndex((child) => "file" in child);
    const previous = children[last];
    const file = this.insert(previous && "file" in previous ? this.files.lastIndexOf(previous.file) + 1 : undefined);
    children.splice(last + 1, 0, { ...name, file });
    this.named.add(file);
    return file;
  }
}
