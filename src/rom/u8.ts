import { Assembly, type Contents, checkField, commonAlignment, toSource } from "../core/assembly.ts";
import { type ByteReader, readRange } from "../core/byte-reader.ts";
import type { ByteSource } from "../core/byte-source.ts";
import { ByteWriter } from "../core/byte-writer.ts";
import { type Archive, type Entry, type Folder, folderOf } from "../core/container.ts";
import { RomwaveError } from "../core/error.ts";
import type { InputFile } from "../core/input-file.ts";
import { checkLimit } from "../core/limits.ts";
import { indexName } from "../core/names.ts";
import { sliceOf } from "./extent.ts";
import { contentsOf, hasChanges, type Part } from "./nitro-files.ts";

const NODE_BYTES = 12;

/** The nodes, then their names. A folder's node gives the index of the first node that is outside it. */
async function readNodes({ head, source }: InputFile): Promise<{ table: ByteReader; count: number }> {
  const header = head.inOrder("big");
  const table = await readRange(source, header.u32(0x04), header.u32(0x08), "big");
  const count = checkLimit("entries", table.u32(0x08), "entries", table.origin + 0x08);
  table.range(0, count * NODE_BYTES);
  return { table, count };
}

export async function openU8(file: InputFile): Promise<Folder> {
  const { table, count } = await readNodes(file);
  let index = 1;
  const readUntil = (end: number, depth: number): Entry[] => {
    checkLimit("folderDepth", depth, "folders inside each other");
    const entries: Entry[] = [];
    while (index < end) {
      const key = index++;
      const node = table.at(key * NODE_BYTES, NODE_BYTES);
      const nameOffset = count * NODE_BYTES + node.u24(0x01);
      const name = (nameOffset < table.length && table.name(nameOffset)) || indexName(key);
      const extent = { offset: node.u32(0x04), size: node.u32(0x08) };
      if (node.u8(0x00) === 0) {
        entries.push({ name, stored: { key, offset: extent.offset }, open: () => sliceOf(file.source, extent) });
        continue;
      }
      const children = readUntil(Math.min(node.u32(0x08), end), depth + 1);
      // Many archives keep everything in a folder called ".", which no path could name.
      if (name === ".") for (const child of children) entries.push(child);
      else entries.push({ name, folder: folderOf(children) });
    }
    return entries;
  };
  return folderOf(readUntil(count, 0));
}

/** Its files can be replaced. They go by the index of their node. */
export async function editU8(file: InputFile): Promise<Archive> {
  const { source } = file;
  const { table, count } = await readNodes(file);
  const parts = new Map<string | number, Part>();
  for (let key = 1, at = NODE_BYTES; key < count; key++, at += NODE_BYTES)
    if (table.u8(at) === 0) parts.set(key, { extent: { offset: table.u32(at + 4), size: table.u32(at + 8) } });
  const refuse = (): never => {
    throw new RomwaveError("unsupported", "the files of a U8 archive can be replaced, but not added or removed");
  };
  return {
    set(key: string | number, contents: Contents): void {
      (parts.get(key) ?? refuse()).replacement = toSource(contents);
    },
    remove: refuse,
    async save(): Promise<ByteSource> {
      if (!(await hasChanges(source, parts.values()))) return source;
      const offsets = [...parts.values()].flatMap(({ extent }) => (extent?.size ? extent.offset : []));
      const alignment = Math.max(0x20, commonAlignment(offsets, 0x80));
      const start = await source.read(0, table.origin + table.length);
      const header = new ByteWriter("big").bytes(start);
      const body = new Assembly(start.length).align(alignment);
      header.at(0x0c).u32(body.position);
      for (const [key, part] of parts) {
        const contents = contentsOf(source, part);
        header.at(table.origin + Number(key) * NODE_BYTES + 4).u32(body.align(alignment).add(contents), contents.size);
      }
      checkField(body.position, 32, "the size");
      return body.finish(header.finish());
    },
  };
}
