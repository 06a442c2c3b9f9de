import { commonAlignment, filler } from "../core/assembly.ts";
import type { ByteReader } from "../core/byte-reader.ts";
import { type ByteSource, lastAtOrBefore } from "../core/byte-source.ts";
import { alignUp } from "../core/byte-writer.ts";
import { RomwaveError } from "../core/error.ts";
import { isDsi, USED_SIZE } from "./ds-header.ts";
import type { DsImage } from "./ds-save.ts";
import { endOf } from "./extent.ts";
import type { Part } from "./nitro-files.ts";
import { Splicer, trailingPadding } from "./splicer.ts";

/** A card is read in pages of this size, so everything moves by whole pages. */
const PAGE_BYTES = 0x200;
/** Download Play's signature follows the used part of a ROM. */
const SIGNATURE_BYTES = 0x88;
export const SMALLEST_CHIP = 0x20000;
/** The header counts the start of a retail card's DSi area in these. */
export const DSI_AREA_UNIT = 0x80000;

/** The offset and size fields of parts that are copied as they are: debug code; DSi programs and hash tables. */
const OPAQUE_FIELDS = [[0x160, 0x164]];
const DSI_OPAQUE_FIELDS = [
  [0x1c0, 0x1cc],
  [0x1d0, 0x1dc],
  [0x1f0, 0x1f4],
  [0x1f8, 0x1fc],
];

export interface DsLayout {
  /** Everything after the header. */
  readonly body: Splicer;
  /** Where the changed parts went. */
  readonly offsets: ReadonlyMap<Part, number>;
  readonly usedSize: number;
}

export function opaqueFields(header: ByteReader): number[][] {
  return [...OPAQUE_FIELDS, ...(isDsi(header) ? DSI_OPAQUE_FIELDS : [])].filter(
    ([offset, size]) => size + 4 <= header.length && header.u32(offset) > 0,
  );
}

/**
 * A changed part stays in its place in the order, and what follows it moves by whole pages. New parts, and those that
 * shared their bytes, go after the last. All other bytes are kept, whether or not the header accounts for them.
 */
export async function layOut(image: DsImage, changes: ReadonlyMap<Part, ByteSource>): Promise<DsLayout> {
  const { source, header, parts, files } = image;
  const opaque = opaqueFields(header).map(
    ([offset, size]): Part => ({ extent: { offset: header.u32(offset), size: header.u32(size) } }),
  );
  const dsiStart = dsiAreaStart(image);
  const regions = [...Object.values(parts), ...files.originals, ...opaque]
    .flatMap((part) => (part.extent && part.extent.size > 0 ? [{ part, ...part.extent }] : []))
    .filter((region) => endOf(region) <= dsiStart)
    .sort((a, b) => a.offset - b.offset);
  const usedEnd = regions.reduce(
    (end, region) => Math.max(end, endOf(region)),
    Math.min(header.u32(USED_SIZE), dsiStart),
  );
  const starts = regions.map(({ offset }) => offset);

  const body = new Splicer(source, header.length);
  const offsets = new Map<Part, number>();
  let reached = 0;
  for (const region of regions) {
    const { part, offset } = region;
    const end = endOf(region);
    const following = lastAtOrBefore(starts, end - 1);
    const isShared = offset < reached || regions[following] !== region;
    reached = Math.max(reached, end);
    const contents = changes.get(part);
    if (!contents || isShared) continue;
    const next = starts[following + 1];
    const roomEnd = Math.min(alignUp(end, PAGE_BYTES), next ?? usedEnd);
    const gap = source.slice(end, roomEnd - end);
    const padding = await trailingPadding(gap);
    offsets.set(part, body.copyTo(offset).add(contents));
    body.add(gap.slice(0, gap.size - padding.size));
    // What follows the ARM9 program must not move down into the secure area, which a card cannot read it from.
    const shift = body.position - roomEnd;
    const newShift = alignUp(part === parts["arm9.bin"] ? Math.max(shift, 0) : shift, PAGE_BYTES);
    if (next === undefined && contents.size !== region.size) body.align(4, padding.byte);
    else body.add(filler(newShift - shift, padding.byte));
    body.resumeAt(roomEnd);
  }

  body.copyTo(usedEnd);
  for (const [part, contents] of changes) {
    if (offsets.has(part)) continue;
    if (part === parts["arm9.bin"] && part.extent?.size)
      throw new RomwaveError("unsupported", "arm9.bin overlaps another part of the ROM, so it cannot be replaced");
    offsets.set(part, contents.size > 0 ? body.align(PAGE_BYTES, 0xff).add(contents) : body.position);
  }
  if (body.moved(usedEnd) !== body.position) body.align(4, 0xff);
  body.resumeAt(usedEnd);
  const usedSize = body.position;
  if (dsiStart < source.size) await placeDsiArea(body, image, usedEnd, dsiStart);
  await endChip(body, source, dsiStart < source.size ? Math.max(dsiStart, header.u32(0x210)) : usedEnd);
  return { body, offsets, usedSize };
}

/** The DSi's programs follow everything that a DS can read. The end of the file, where there are none. */
function dsiAreaStart({ source, header, parts }: DsImage): number {
  if (!isDsi(header)) return source.size;
  const dsEnd = Math.max(...Object.values(parts).map(({ extent }) => (extent ? endOf(extent) : 0)));
  const starts = [header.u16(0x92) * DSI_AREA_UNIT, header.u32(0x1c0), header.u32(0x1d0)];
  return Math.min(source.size, ...starts.filter((start) => start >= dsEnd));
}

/** The area stays where it is if the padding before it allows, and else moves up whole. */
async function placeDsiArea(body: Splicer, { source, header }: DsImage, usedEnd: number, start: number): Promise<void> {
  const padding = await trailingPadding(source.slice(usedEnd, start - usedEnd));
  body.copyTo(start - padding.size);
  const shift = alignUp(
    Math.max(0, body.position - start),
    header.u16(0x92) * DSI_AREA_UNIT === start ? DSI_AREA_UNIT : 0x400,
  );
  body.add(filler(start + shift - body.position, padding.byte));
  body.resumeAt(start);
}

/** A ROM that was padded, to the size of its chip or to whole pages, is so again. */
async function endChip(body: Splicer, source: ByteSource, usedEnd: number): Promise<void> {
  const kept = Math.min(source.size, usedEnd + SIGNATURE_BYTES);
  if (source.size !== chipSize(source.size))
    return void body.copyTo(source.size).align(commonAlignment([source.size], 0x400), 0xff);
  const padding = await trailingPadding(source.slice(kept));
  body.copyTo(source.size - padding.size);
  body.add(filler(Math.max(source.size, chipSize(body.position)) - body.position, padding.byte));
}

export function chipSize(bytes: number): number {
  return Math.max(SMALLEST_CHIP, 2 ** Math.ceil(Math.log2(bytes)));
}
