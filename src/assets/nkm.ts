import type { ByteReader } from "../core/byte-reader.ts";
import { ByteWriter } from "../core/byte-writer.ts";
import { RomwaveError } from "../core/error.ts";
import { checkLimit, LIMITS } from "../core/limits.ts";
import { type Field, toHex } from "./field.ts";
import { type NkmSections, sectionLayouts } from "./nkm-sections.ts";
import { list } from "./records.ts";

/** A course map of Mario Kart DS. */
export interface Nkm {
  fileVersion: number;
  /** The tags of all its sections, as the header lists them. */
  order: string[];
  sections: NkmSections;
  /** In hex, by tag: what follows a section's records, or the tag of a section that is not known. */
  extra: Record<string, string>;
}

/** The one section that is a single record, with no count. */
const STAGE = "STAG";
const MAX_SECTIONS = 0x3ffd;

export function readNkm(file: ByteReader): Nkm {
  const map: Nkm = { fileVersion: file.u16(0x04), order: [], sections: {}, extra: {} };
  const headerSize = file.u16(0x06);
  if (headerSize < 8) throw new RomwaveError("malformed", `a header of ${headerSize} bytes`, { offset: 0x06 });
  const starts = file.table(0x08, (headerSize - 8) >> 2, 4, (at) => headerSize + file.u32(at));
  const sorted = starts.toSorted((a, b) => a - b);
  const layouts = sectionLayouts(map.fileVersion);
  let records = 0;
  for (const start of starts) {
    const tag = file.ascii(start, 4);
    if (map.order.includes(tag)) throw new RomwaveError("malformed", `a second ${tag} section`, { offset: start });
    map.order.push(tag);
    const section = file.at(start, Math.min(sorted[sorted.indexOf(start) + 1] ?? Infinity, file.length) - start);
    const layout = layouts.get(tag);
    let end = 4;
    if (layout) {
      const count = tag === STAGE ? 1 : section.u32(end);
      records = checkLimit("entries", records + count, "records", start);
      const [offset, whole] = tag === STAGE ? [4, layout] : [8, list(layout, count)];
      Object.assign(map.sections, { [tag]: whole.read(section, offset) });
      end = offset + whole.size;
    }
    if (!layout || end < section.length) map.extra[tag] = toHex(section.at(end).bytes);
  }
  return map;
}

export function writeNkm(map: Field): Uint8Array {
  const version = map.get("fileVersion").integer(0, 0xffff);
  const layouts = sectionLayouts(version);
  const order = map.get("order").items(0, MAX_SECTIONS);
  const tags = order.map((tag) => tag.tag());
  const sections = map.get("sections").only(tags.filter((tag) => layouts.has(tag)));
  const extra = map.get("extra").only(tags);
  const headerSize = 8 + 4 * tags.length;
  const writer = new ByteWriter().ascii("NKMD").u16(version, headerSize).at(headerSize);
  for (const [index, tag] of tags.entries()) {
    if (tags.indexOf(tag) < index) throw order[index].error(`lists ${tag} a second time`);
    const offset = writer.position - headerSize;
    writer.patch(8 + 4 * index, () => writer.u32(offset)).ascii(tag);
    const layout = layouts.get(tag);
    if (layout) {
      const records = tag === STAGE ? [sections.get(tag)] : sections.get(tag).items(0, LIMITS.entries);
      if (tag !== STAGE) writer.u32(records.length);
      for (const record of records) layout.write(writer, record);
    }
    if (!layout || extra.get(tag).exists) writer.bytes(extra.get(tag).bytes());
  }
  return writer.finish();
}
