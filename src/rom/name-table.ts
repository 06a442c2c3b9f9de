import { checkField } from "../core/assembly.ts";
import type { ByteReader } from "../core/byte-reader.ts";
import { ByteWriter } from "../core/byte-writer.ts";
import { RomwaveError } from "../core/error.ts";
import { checkLimit } from "../core/limits.ts";
import { decodeName } from "../core/text.ts";

/** A name in the table of a DS ROM or a NARC. `stored` keeps its encoding. */
interface Name {
  readonly name: string;
  readonly stored: Uint8Array;
}

export type NamedFile<File> = Name & { readonly file: File };
export type NamedFolder<File> = Name & { readonly children: NameNode<File>[] };
export type NameNode<File> = NamedFile<File> | NamedFolder<File>;

const ROOT_ID = 0xf000;
const MAX_NAME_BYTES = 0x7f;
const FOLDER_FLAG = 0x80;

export function newName(name: string): Name {
  const stored = new TextEncoder().encode(name);
  if (stored.length === 0 || stored.length > MAX_NAME_BYTES || name === "." || name === "..")
    throw new RomwaveError("option", `"${name}" cannot be a name`, { hint: `one has 1 to ${MAX_NAME_BYTES} bytes` });
  return { name, stored };
}

/**
 * The root folder's children. Each folder has an 8-byte record, with the offset of its list of names and the number of
 * its first file; the others follow on. What is damaged is reported to `warn` and left out.
 */
export function readNameTable<File>(
  table: ByteReader,
  files: readonly File[],
  warn: (message: string) => void,
): NameNode<File>[] {
  const seen = new Set([ROOT_ID]);
  let count = 0;
  const readFolder = (id: number, depth: number): NameNode<File>[] => {
    checkLimit("folderDepth", depth, "folders inside each other");
    const children: NameNode<File>[] = [];
    try {
      const record = table.at((id - ROOT_ID) * 8, 8);
      let fileId = record.u16(0x04);
      for (let at = record.u32(0x00); at !== table.length && table.u8(at) !== 0; ) {
        checkLimit("entries", ++count, "names");
        const isFolder = table.u8(at) >= FOLDER_FLAG;
        const stored = table.range(at + 1, table.u8(at) & MAX_NAME_BYTES);
        const name = decodeName(stored);
        at += 1 + stored.length + (isFolder ? 2 : 0);
        if (!isFolder) {
          if (fileId < files.length) children.push({ name, stored, file: files[fileId++] });
          else warn(`"${name}" is file ${fileId++}, but there are ${files.length}; it was left out`);
        } else if (seen.has(table.u16(at - 2))) {
          warn(`the folder "${name}" leads back to one already listed (a cycle); it was left out`);
        } else {
          seen.add(table.u16(at - 2));
          children.push({ name, stored, children: readFolder(table.u16(at - 2), depth + 1) });
        }
      }
    } catch (error) {
      if (!(error instanceof RomwaveError) || error.code === "limit") throw error;
      warn(`a folder's list of names is damaged, and the rest of it was left out: ${error.detail}`);
    }
    return children;
  };
  // A NARC with no names has one record, whose list is the zeros of its own "first file" field, or nothing at all.
  return table.length <= 8 ? [] : readFolder(ROOT_ID, 0);
}

/** `ids` numbers the files, and those of one folder must follow on. An empty root starts at `firstId`. */
export function writeNameTable<File>(
  root: readonly NameNode<File>[],
  ids: ReadonlyMap<File, number>,
  firstId: number,
): Uint8Array {
  const folders: { children: readonly NameNode<File>[]; parent: number }[] = [];
  const numbers = new Map<readonly NameNode<File>[], number>();
  const collect = (children: readonly NameNode<File>[], parent: number): void => {
    const id = ROOT_ID + checkField(folders.length, 12, "the number of folders");
    numbers.set(children, id);
    folders.push({ children, parent });
    for (const child of children) if ("children" in child) collect(child.children, id);
  };
  collect(root, 0);

  const records = new ByteWriter();
  const lists = new ByteWriter();
  let nextId = firstId;
  for (const { children, parent } of folders) {
    const fileIds = children.flatMap((child) => ("file" in child ? (ids.get(child.file) ?? -1) : []));
    const [first = nextId] = fileIds;
    if (fileIds.some((id, index) => id !== first + index))
      throw new RomwaveError("unsupported", "two folders share their files, so none can be added or removed");
    nextId = first + fileIds.length;
    if (nextId > ROOT_ID) throw new RomwaveError("option", `the format holds at most ${ROOT_ID} named files`);
    // The root has the number of folders in place of a parent.
    records.u32(folders.length * 8 + lists.length).u16(first, parent || folders.length);
    for (const child of children) {
      lists.u8(child.stored.length | ("file" in child ? 0 : FOLDER_FLAG)).bytes(child.stored);
      if ("children" in child) lists.u16(numbers.get(child.children) ?? ROOT_ID);
    }
    lists.u8(0);
  }
  return records.bytes(lists.finish()).finish();
}

/** Every named file at or below a folder, with its path. */
export function* namedFiles<File>(
  children: readonly NameNode<File>[],
  prefix: string = "",
): Generator<{ path: string; file: File }> {
  for (const child of children) {
    if ("file" in child) yield { path: prefix + child.name, file: child.file };
    else yield* namedFiles(child.children, `${prefix}${child.name}/`);
  }
}
