import { type ByteReader, readRange } from "../src/core/byte-reader.ts";
import type { ByteSource } from "../src/core/byte-source.ts";
import { lookUp } from "../src/core/error.ts";
import { checkLimit } from "../src/core/limits.ts";

const HEADER_BYTES = 0x20;
/** Offsets in the header count from here. */
const BODY = 0x08;
/** By column type: unsigned and signed integers of four sizes, two floats, a string, data, and a GUID. */
const CELL_BYTES = [1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 4, 8, 16];
const STRING = 0x0a;
const DATA = 0x0b;

interface Column {
  readonly type: number;
  /** Of its cell in the first row. */
  readonly offset: number;
  /** 0 for a column with one value for all rows. */
  readonly stride: number;
}

/** @UTF: CRI's table of rows and named columns. A cell that it lacks reads as `undefined`, or as empty. */
export class CriTable {
  readonly rows: number;
  private readonly source: ByteSource;
  private readonly reader: ByteReader;
  private readonly columns: Map<string, Column> = new Map();

  /** Reads all but the data, which may be a whole wave bank. */
  static async open(source: ByteSource): Promise<CriTable> {
    const header = await readRange(source, 0, HEADER_BYTES, "big");
    header.expect(0x00, "@UTF");
    return new CriTable(source, await readRange(source, 0, BODY + header.u32(0x10), "big"));
  }

  private constructor(source: ByteSource, reader: ByteReader) {
    this.source = source;
    this.reader = reader;
    this.rows = checkLimit("entries", reader.u32(0x1c), "rows in a table");
    let at = HEADER_BYTES;
    let inRow = BODY + reader.u16(0x0a);
    for (let left = reader.u16(0x18); left > 0; left--) {
      const flags = reader.u8(at);
      const type = flags & 0x0f;
      const size = lookUp(CELL_BYTES, type, "type of column");
      const name = this.stringAt(at + 1);
      at += 5;
      // Muramasa Rebirth sets both flags, and the constant wins.
      if (flags & 0x20) {
        this.columns.set(name, { type, offset: at, stride: 0 });
        at += size;
      } else if (flags & 0x40) {
        this.columns.set(name, { type, offset: inRow, stride: reader.u16(0x1a) });
        inRow += size;
      }
    }
  }

  has(column: string): boolean {
    return this.columns.has(column);
  }

  /** An integer of up to 32 bits, as unsigned. */
  number(row: number, column: string): number | undefined {
    const { type, at } = this.cell(row, column);
    if (type > 5) return undefined;
    return type < 2 ? this.reader.u8(at) : type < 4 ? this.reader.u16(at) : this.reader.u32(at);
  }

  string(row: number, column: string): string | undefined {
    const { type, at } = this.cell(row, column);
    return type === STRING ? this.stringAt(at) : undefined;
  }

  /** A cell's bytes, unread. Those of a file that was cut short are there in part. */
  data(row: number, column: string): ByteSource {
    const { offset, size } = this.extent(row, column);
    return this.source.slice(offset, Math.min(size, Math.max(0, this.source.size - offset)));
  }

  /** A cell's bytes, in a table that `inner` gave. */
  bytes(row: number, column: string): ByteReader {
    const { offset, size } = this.extent(row, column);
    return this.reader.at(offset, size);
  }

  /** The table in a cell of the first row, read whole. */
  async inner(column: string): Promise<CriTable | undefined> {
    const { offset, size } = this.extent(0, column);
    const bytes = await readRange(this.source, offset, size, "big");
    return bytes.has(0, "@UTF") ? new CriTable(this.source.slice(offset, size), bytes) : undefined;
  }

  private extent(row: number, column: string): { offset: number; size: number } {
    const { type, at } = this.cell(row, column);
    const size = type === DATA ? this.reader.u32(at + 4) : 0;
    return { offset: size > 0 ? BODY + this.reader.u32(0x10) + this.reader.u32(at) : 0, size };
  }

  private cell(row: number, name: string): { type: number; at: number } {
    const column = this.columns.get(name);
    if (!column || row >= this.rows) return { type: Infinity, at: 0 };
    return { type: column.type, at: column.offset + row * column.stride };
  }

  private stringAt(at: number): string {
    return this.reader.name(BODY + this.reader.u32(0x0c) + this.reader.u32(at));
  }
}
