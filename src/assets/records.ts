import type { ByteReader } from "../core/byte-reader.ts";
import type { ByteWriter } from "../core/byte-writer.ts";
import { colourName, fromRgb } from "./colours.ts";
import { type Field, fromHex, toHex } from "./field.ts";

/** How a value is stored. One description serves for reading, checking and writing, and gives the value's type. */
export interface Layout<T> {
  readonly size: number;
  read(reader: ByteReader, offset: number): T;
  write(writer: ByteWriter, field: Field): void;
}

export type ValueOf<L> = L extends Layout<infer T> ? T : never;

type IntegerName = "u8" | "i8" | "u16" | "i16" | "u32" | "i32";

/** 1 in the DS's fixed-point numbers. */
const ONE = 4096;

export function integer(name: IntegerName): Layout<number> {
  const bits = Number(name.slice(1)) as 8 | 16 | 32;
  const least = name[0] === "i" ? -(2 ** (bits - 1)) : 0;
  return {
    size: bits / 8,
    read: (reader, offset) => reader[name](offset),
    write: (writer, field) => void writer[`u${bits}`](field.integer(least, least + 2 ** bits - 1)),
  };
}

/** A double holds each such value exactly. Others are rounded to the nearest. */
export function fixed(bits: 16 | 32): Layout<number> {
  const end = 2 ** (bits - 1);
  return {
    size: bits / 8,
    read: (reader, offset) => reader[`i${bits}`](offset) / ONE,
    write(writer, field) {
      const stored = typeof field.value === "number" ? Math.round(field.value * ONE) : Number.NaN;
      if (!(stored >= -end && stored < end)) throw field.mustBe(`a number from ${-end / ONE} to below ${end / ONE}`);
      writer[`u${bits}`](stored);
    },
  };
}

/** A value that has no name stays a number. */
export function named<const T extends string | boolean>(name: "u8" | "u16" | "u32", names: T[]): Layout<T | number> {
  const plain = integer(name);
  return {
    size: plain.size,
    read: (reader, offset) => names[reader[name](offset)] ?? reader[name](offset),
    write: (writer, field) =>
      typeof field.value === "number" ? plain.write(writer, field) : void writer[name](field.choice(names)),
  };
}

/** "#rrggbb", or the stored number if its spare bit is set. */
export function colour(): Layout<string | number> {
  return {
    size: 2,
    read: (reader, offset) => (reader.u16(offset) > 0x7fff ? reader.u16(offset) : colourName(reader.u16(offset))),
    write(writer, field) {
      if (typeof field.value === "number") writer.u16(field.integer(0, 0xffff));
      else writer.u16(fromRgb(fromHex(field.text(/^#[\da-f]{6}$/i, 'a colour such as "#ff8000"').slice(1))));
    },
  };
}

export function bytes(size: number): Layout<string> {
  return {
    size,
    read: (reader, offset) => toHex(reader.range(offset, size)),
    write: (writer, field) => void writer.bytes(field.bytes(size)),
  };
}

export function list<T>(item: Layout<T>, count: number): Layout<T[]> {
  return {
    size: item.size * count,
    read: (reader, offset) => reader.table(offset, count, item.size, (at) => item.read(reader, at)),
    write(writer, field) {
      for (const one of field.items(count, count)) item.write(writer, one);
    },
  };
}

/** Fields that follow each other with no gaps. */
export function record<T extends object>(fields: { [K in keyof T]: Layout<T[K]> }): Layout<T> {
  const entries = Object.entries(fields) as [string, Layout<unknown>][];
  return {
    size: entries.reduce((sum, [, { size }]) => sum + size, 0),
    read(reader, offset) {
      const values: Record<string, unknown> = {};
      let at = offset;
      for (const [key, layout] of entries) {
        values[key] = layout.read(reader, at);
        at += layout.size;
      }
      return values as T;
    },
    write(writer, field) {
      field.only(Object.keys(fields));
      for (const [key, layout] of entries) layout.write(writer, field.get(key));
    },
  };
}
