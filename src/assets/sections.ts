import { ByteReader } from "../core/byte-reader.ts";
import { ByteWriter } from "../core/byte-writer.ts";
import { RomwaveError } from "../core/error.ts";
import { checkLimit } from "../core/limits.ts";
import { otherKindOf } from "../core/other-kinds.ts";

/** A tag and a size, which counts those eight bytes too; then the body. */
export interface Section {
  readonly tag: string;
  readonly body: ByteReader;
}

export function reversed(tag: string): string {
  return [...tag].reverse().join("");
}

/** A whole file of one of `kinds`, and which it is. */
export function openAs<const K extends string>(bytes: Uint8Array, ...kinds: K[]): { file: ByteReader; kind: K } {
  const file = new ByteReader(bytes, "little", 0, true);
  const found = otherKindOf(file);
  const kind = kinds.find((name) => name === found?.name);
  const detail = `${found ? `this is ${found.description}, not` : "this is not"} ${kinds.join(" or ")}`;
  if (!kind) throw new RomwaveError("unrecognised", detail);
  checkLimit("tableBytes", bytes.length, `bytes of ${kind}`);
  return { file, kind };
}

/** A size that is too great is cut to the file's. */
function bodyAt(file: ByteReader, start: number): ByteReader {
  const size = file.u32(start + 4);
  if (size < 8) throw new RomwaveError("malformed", `a section of ${size} bytes`, { offset: start + 4 });
  return file.at(start + 8, Math.min(size, file.length - start) - 8);
}

export function readSections(file: ByteReader, start: number, count: number, isReversed: boolean): Section[] {
  const sections: Section[] = [];
  for (let at = start; sections.length < count; at += file.u32(at + 4)) {
    checkLimit("entries", sections.length + 1, "sections");
    const tag = isReversed ? reversed(file.ascii(at, 4)) : file.ascii(at, 4);
    // Real files count padding, to 32 bytes, that their last section does not have.
    if (at + file.u32(at + 4) >= file.length + 0x20)
      throw new RomwaveError("truncated", `the file ends before its ${JSON.stringify(tag)} section does`, {
        offset: at,
      });
    sections.push({ tag, body: bodyAt(file, at) });
  }
  return sections;
}

/** The body of a DS graphics file's first section, which must have this tag. */
export function firstSection(file: ByteReader, tag: string): ByteReader {
  file.expect(file.u16(0x0c), reversed(tag));
  return bodyAt(file, file.u16(0x0c));
}

/** The body of an optional section of a DS graphics file. It is searched for, since sizes and counts are often wrong. */
export function laterSection(file: ByteReader, tag: string, from: number): ByteReader | undefined {
  const magic = reversed(tag);
  for (let at = from; at + 8 <= file.length; at++) if (file.has(at, magic)) return file.at(at + 8);
  return undefined;
}

/** A DS graphics file. */
export function joinSections(kind: string, version: number, sections: readonly [string, Uint8Array][]): Uint8Array {
  const writer = new ByteWriter().ascii(reversed(kind)).u16(0xfeff, version).u32(0).u16(0x10, sections.length);
  for (const [tag, body] of sections)
    writer
      .ascii(reversed(tag))
      .u32(8 + body.length)
      .bytes(body);
  return writer.at(0x08).u32(writer.length).finish();
}
