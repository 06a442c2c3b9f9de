import { Assembly, type Contents, checkField, commonAlignment, filler, toSource } from "../core/assembly.ts";
import { type ByteOrder, readRange, readUpTo } from "../core/byte-reader.ts";
import type { ByteSource } from "../core/byte-source.ts";
import { alignUp, ByteWriter } from "../core/byte-writer.ts";
import { type Archive, type Folder, folderOf, slotNumber } from "../core/container.ts";
import { RomwaveError } from "../core/error.ts";
import { checkLimit } from "../core/limits.ts";
import { contentsOf, NitroFiles, type Part } from "./nitro-files.ts";

const HEADER_BYTES = 0x10;

interface Original {
  readonly source: ByteSource;
  readonly byteOrder: ByteOrder;
  /** The whole block of names. */
  readonly names: Uint8Array;
  /** Where the files' offsets count from. */
  readonly base: number;
}

/** A NARC that can be changed and saved. `new Narc()` is an empty one. */
export class Narc implements Archive {
  /** Of the mark and the version alone; the rest is always little-endian. Most games write "big". */
  byteOrder: ByteOrder = "big";
  private files: NitroFiles = new NitroFiles(filler(0));
  private original: Original | undefined;

  static async open(contents: Contents): Promise<Narc> {
    const source = toSource(contents);
    const head = await readUpTo(source, 0, HEADER_BYTES + 0x0c);
    head.expect(0x00, "NARC");
    head.expect(HEADER_BYTES, "BTAF");
    const count = checkLimit("entries", head.u16(0x18), "files", 0x18);
    const table = await readRange(source, 0x1c, count * 8);
    const namesOffset = HEADER_BYTES + head.u32(0x14);
    const namesHead = await readRange(source, namesOffset, 8);
    namesHead.expect(0, "BTNF");
    const namesSize = namesHead.u32(0x04);
    const names = await readRange(source, namesOffset, namesSize + 8);
    names.expect(namesSize, "GMIF");

    const narc = new Narc();
    const base = namesOffset + namesSize + 8;
    narc.byteOrder = head.u8(0x04) === 0xff ? "little" : "big";
    narc.files = new NitroFiles(source, table, names.at(8, namesSize - 8), base);
    narc.original = { source, byteOrder: narc.byteOrder, names: names.range(0, namesSize), base };
    return narc;
  }

  /** Each file's path, by its number. */
  paths(): string[] {
    return this.files.paths();
  }

  get(file: string | number): ByteSource {
    return contentsOf(this.original?.source ?? filler(0), this.files.require(file));
  }

  /** A NARC's files all have names, or none has; there "0003" is the same as 3. */
  set(file: string | number, contents: Contents): void {
    const { files } = this;
    const number = files.hasNames ? undefined : slotNumber(file);
    if (number === undefined && !files.hasNames && files.files.length > 0) {
      throw new RomwaveError("option", `this NARC's files have numbers and no names, so it cannot hold "${file}"`, {
        hint: "use a number such as 0003, with no extension",
      });
    }
    files.set(number ?? file, contents);
  }

  remove(file: string | number): void {
    this.files.remove(file);
  }

  async save(): Promise<ByteSource> {
    const { original, files } = this;
    if (!(await files.isChanged()) && original?.byteOrder === this.byteOrder) return original.source;
    const { alignment, padding } = await this.habits();
    const body = new Assembly();
    const table = new ByteWriter().ascii("BTAF").u32(0x0c + files.files.length * 8);
    table.u32(checkField(files.files.length, 16, "the number of files"));
    // Some packers store equal files once.
    const placed = new Map<string | Part, number>();
    for (const [id, part] of files.files.entries()) {
      const contents = this.get(id);
      const key = part.replacement || !part.extent || contents.size === 0 ? part : Object.values(part.extent).join();
      const offset = placed.get(key) ?? body.add(contents);
      placed.set(key, offset);
      table.u32(offset, offset + contents.size);
      body.align(alignment, padding);
    }
    table.bytes(original && !files.isRestructured ? original.names : this.namesBlock());
    table.ascii("GMIF").u32(8 + body.position);
    const size = checkField(HEADER_BYTES + table.length + body.position, 32, "the size");
    const start = new ByteWriter(this.byteOrder).ascii("NARC").u16(0xfeff, 1).finish();
    return body.finish(start, new ByteWriter().u32(size).u16(HEADER_BYTES, 3).finish(), table.finish());
  }

  /** @internal */
  folder(warn: (message: string) => void): Folder {
    for (const message of this.files.damage) warn(message);
    return folderOf(this.files.entries(), {
      files: this.files.files.length,
      hasNames: this.files.hasNames,
    });
  }

  private namesBlock(): Uint8Array {
    const names = this.files.hasNames ? this.files.nameTable() : new ByteWriter().u32(4).u16(0, 1).finish();
    const writer = new ByteWriter().ascii("BTNF").u32(8 + alignUp(names.length, 4));
    return writer.bytes(names).align(4, 0xff).finish();
  }

  /** How the original aligns its files, and what it pads them with, where a gap shows it. */
  private async habits(): Promise<{ alignment: number; padding: number }> {
    const { source = filler(0), base = 0 } = this.original ?? {};
    const extents = this.files.originals.flatMap(({ extent }) => extent ?? []);
    const offsets = extents.map(({ offset }) => offset - base);
    const ends = extents.map(({ offset, size }) => offset + size);
    const gaps = ends.map((end, id) => (extents[id + 1]?.offset ?? source.size) - end);
    const padded = gaps.findIndex((gap, id) => gap > 0 && ends[id] >= 0 && ends[id] < source.size);
    return {
      alignment: gaps.some((gap) => gap >= 4) ? Math.max(4, commonAlignment(offsets, 0x200)) : 4,
      padding: padded >= 0 && (await source.read(ends[padded], 1))[0] === 0 ? 0 : 0xff,
    };
  }
}
