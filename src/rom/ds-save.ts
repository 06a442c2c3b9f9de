import { checkField, filler, toBytes } from "../core/assembly.ts";
import { ByteReader, readUpTo } from "../core/byte-reader.ts";
import { type ByteSource, bytesSource, joinSources } from "../core/byte-source.ts";
import { ByteWriter } from "../core/byte-writer.ts";
import { counted, RomwaveError } from "../core/error.ts";
import { checkLimit } from "../core/limits.ts";
import { BLZ_TAIL_BYTES, blzFooter, NITRO_FOOTER_BYTES, nitroFooterBytes } from "./blz-footer.ts";
import { OVERLAY_BYTES, readOverlays, sealArm9 } from "./ds-code.ts";
import { bannerSize, crc16, FIELDS, HEADER_CRC, isDsi, LOGO, LOGO_CRC, sealBanner, USED_SIZE } from "./ds-header.ts";
import { chipSize, DSI_AREA_UNIT, type DsLayout, layOut, opaqueFields, SMALLEST_CHIP } from "./ds-layout.ts";
import { contentsOf, hasChanges, type NitroFiles, type Part } from "./nitro-files.ts";

export type PartName = keyof typeof FIELDS | "header.bin";

/** A ROM as it was opened, with the changes that have been asked for. */
export interface DsImage {
  readonly source: ByteSource;
  readonly header: ByteReader;
  readonly parts: Readonly<Record<PartName, Part>>;
  readonly files: NitroFiles;
  /** The files that the overlay tables name, by the numbers that the tables give. */
  readonly overlays: Map<number, Part>;
}

/** A text field of the header, with its new value. */
export interface HeaderText {
  readonly offset: number;
  readonly size: number;
  readonly text: string;
}

const SECURE_AREA_CRC = 0x6c;
const SECURE_AREA_END = 0x8000;
/** Where NSMB Editor and ndspy note the offset of the signature. */
const SIGNATURE_POINTER = 0x1000;

export async function saveDsRom(image: DsImage, texts: readonly HeaderText[]): Promise<ByteSource> {
  const { source, parts, files } = image;
  const isChanged = [await hasChanges(source, Object.values(parts)), await files.isChanged(), texts.length > 0];
  if (!isChanged.includes(true)) return source;
  // An entry that is cut short would come to cover other data, so it stops the save.
  for (const part of [...Object.values(parts), ...files.files]) contentsOf(source, part);

  const changes = await changedParts(image);
  const table = new Uint8Array(files.files.length * 8);
  if (table.length > 0 || parts.table.extent) changes.set(parts.table, bytesSource(table));
  const present = new Set(files.files);
  for (const part of [...files.files, ...files.originals])
    if (!present.has(part) || !part.extent || part.replacement) changes.set(part, part.replacement ?? filler(0));
  const layout = await layOut(image, changes);
  checkField(layout.body.position - 1, 32, "the offset of the ROM's last byte");

  const place = (part: Part): { offset: number; size: number } => ({
    offset: layout.offsets.get(part) ?? layout.body.moved(part.extent?.offset ?? 0),
    size: (changes.get(part) ?? part.extent)?.size ?? 0,
  });
  const records = new ByteWriter();
  for (const { offset, size } of files.files.map(place)) records.u32(offset, offset + size);
  table.set(records.finish());

  const header = await startHeader(image, texts);
  for (const [name, fields] of Object.entries(FIELDS)) {
    const part = parts[name as PartName];
    const { offset, size } = place(part);
    const footer = name === "arm9.bin" ? await footerOf(changes.get(part) ?? contentsOf(source, part)) : filler(0);
    header.at(fields.offset).u32(size > 0 || name === "arm9.bin" || name === "arm7.bin" ? offset : 0);
    if (fields.size !== undefined) header.at(fields.size).u32(size - footer.size);
    else if (isDsi(image.header) && changes.has(part)) header.at(0x208).u32(size);
  }
  return finishHeader(header, image, layout);
}

/** New contents for the parts that the header points at, with whatever in them follows from other changes. */
async function changedParts(image: DsImage): Promise<Map<Part, ByteSource>> {
  const { source, header, parts, files } = image;
  const changes = new Map<Part, ByteSource>();
  const arm9 = parts["arm9.bin"];
  if (arm9.replacement) {
    const program = sealArm9(await load(arm9.replacement), header.u32(0x28));
    const footer =
      nitroFooterBytes(program) > 0 ? filler(0) : await footerOf(contentsOf(source, { extent: arm9.extent }));
    changes.set(arm9, joinSources([program, footer]));
  }
  if (parts["arm7.bin"].replacement) changes.set(parts["arm7.bin"], parts["arm7.bin"].replacement);
  for (const part of [parts["y9.bin"], parts["y7.bin"]])
    if (part.extent || part.replacement) changes.set(part, bytesSource(await overlayTable(image, part)));
  if (files.isRestructured) changes.set(parts.names, bytesSource(files.nameTable()));
  const banner = parts["banner.bin"].replacement;
  if (banner) changes.set(parts["banner.bin"], banner.size > 0 ? bytesSource(await checkedBanner(banner)) : banner);
  return changes;
}

function load(source: ByteSource): Promise<Uint8Array> {
  checkLimit("tableBytes", source.size, "bytes in a program or table");
  return toBytes(source);
}

function tailOf(source: ByteSource): Promise<Uint8Array> {
  return source.read(Math.max(0, source.size - BLZ_TAIL_BYTES), Math.min(source.size, BLZ_TAIL_BYTES));
}

async function footerOf(program: ByteSource): Promise<ByteSource> {
  return nitroFooterBytes(await tailOf(program)) > 0 ? program.slice(program.size - NITRO_FOOTER_BYTES) : filler(0);
}

async function checkedBanner(source: ByteSource): Promise<Uint8Array> {
  const size = bannerSize(source.size < 2 ? 1 : (await readUpTo(source, 0, 2)).u16(0));
  if (source.size >= size) return sealBanner(await source.read(0, size));
  throw new RomwaveError("option", `banner.bin has ${counted(source.size, "byte")}, but its version needs ${size}`);
}

/** Each record follows its file's number, and the size and compression of a file that was replaced. */
async function overlayTable({ source, files, overlays }: DsImage, part: Part): Promise<Uint8Array> {
  const table = new ByteReader(await load(contentsOf(source, part)));
  const writer = new ByteWriter().bytes(table.bytes);
  const ids = new Map(files.files.map((file, id) => [file, id]));
  for (const [index, { fileId }] of readOverlays(table).entries()) {
    const at = index * OVERLAY_BYTES;
    const file = overlays.get(fileId);
    if (file) writer.at(at + 0x18).u32(ids.get(file) ?? fileId);
    if (!file?.replacement) continue;
    const { size } = file.replacement;
    const footer = blzFooter(await tailOf(file.replacement), size);
    const flags = (table.u8(at + 0x1f) & ~1) | (footer ? 1 : 0);
    writer.at(at + 0x08).u32(size + (footer?.growth ?? 0));
    writer.at(at + 0x1c).u32((footer ? checkField(size, 24, "a compressed overlay's size") : 0) + flags * 2 ** 24);
  }
  return writer.finish();
}

async function startHeader({ source, header, parts }: DsImage, texts: readonly HeaderText[]): Promise<ByteWriter> {
  const given = contentsOf(source, parts["header.bin"]);
  if (given.size < HEADER_CRC + 2)
    throw new RomwaveError("option", `header.bin has only ${counted(given.size, "byte")}`);
  const bytes = await given.read(0, Math.min(given.size, header.length));
  const writer = new ByteWriter().bytes(header.bytes).at(0).bytes(bytes);
  const logoCrc = crc16(bytes.subarray(LOGO, LOGO_CRC));
  if (logoCrc !== crc16(header.bytes.subarray(LOGO, LOGO_CRC))) writer.at(LOGO_CRC).u16(logoCrc);
  for (const { offset, size, text } of texts) {
    if (text.length > size || /[^ -~]/.test(text))
      throw new RomwaveError("option", `"${text}" does not fit a header field of ${size} ASCII characters`);
    writer.at(offset).ascii(text.padEnd(size, "\0"));
  }
  return writer;
}

async function finishHeader(writer: ByteWriter, image: DsImage, { body, usedSize }: DsLayout): Promise<ByteSource> {
  const { source, header } = image;
  const dsiOffsets = isDsi(header) ? [0x1e8, 0x210, 0x220, 0x228] : [];
  for (const field of [...opaqueFields(header).map(([offset]) => offset), ...dsiOffsets])
    writer.at(field).u32(body.moved(header.u32(field)));
  if (isDsi(header)) {
    const start = header.u16(0x92) * DSI_AREA_UNIT;
    const units = start < source.size ? Math.floor((body.moved(start) - start) / DSI_AREA_UNIT) : 0;
    writer.at(0x90).u16(header.u16(0x90) + units, header.u16(0x92) + units);
  }
  const oldUsed = header.u32(USED_SIZE);
  writer.at(USED_SIZE).u32(oldUsed > source.size ? usedSize : Math.max(usedSize, body.moved(oldUsed)));
  writer.at(0x14).u8(Math.max(header.u8(0x14), Math.log2(chipSize(body.position) / SMALLEST_CHIP)));

  const rom = body.finish(writer.finish());
  writer.at(SECURE_AREA_CRC).u16(await secureAreaCrc(image, rom));
  writer.at(HEADER_CRC).u16(crc16(writer.finish().subarray(0, HEADER_CRC)));
  const start = new ByteWriter().bytes(writer.finish());
  if (header.u32(0x20) >= SIGNATURE_POINTER + 4 && (await readUpTo(source, SIGNATURE_POINTER, 4)).u32(0) === oldUsed)
    start.bytes(await source.read(header.length, SIGNATURE_POINTER - header.length)).u32(usedSize);
  return joinSources([start.finish(), rom.slice(start.length)]);
}

/**
 * The checksum is of the area as a card holds it, with its first 2 KiB encrypted, and dumps have those decrypted. But a
 * CRC is linear, so the checksum of the difference updates it without the key.
 */
async function secureAreaCrc({ source, header }: DsImage, rom: ByteSource): Promise<number> {
  const start = header.u32(0x20);
  const stated = header.u16(SECURE_AREA_CRC);
  if (stated === 0 || start < 0x4000 || start >= SECURE_AREA_END || Math.min(source.size, rom.size) < SECURE_AREA_END)
    return stated;
  const before = await source.read(start, SECURE_AREA_END - start);
  const after = await rom.read(start, before.length);
  return (
    stated ^
    crc16(
      before.map((byte, index) => byte ^ after[index]),
      0,
    )
  );
}
