import { Assembly, type Contents, checkField, commonAlignment } from "../src/core/assembly.ts";
import { type ByteReader, readUpTo } from "../src/core/byte-reader.ts";
import type { ByteSource } from "../src/core/byte-source.ts";
import { alignUp, ByteWriter } from "../src/core/byte-writer.ts";
import type { Extent } from "../src/core/container.ts";
import { RomwaveError } from "../src/core/error.ts";

/** The habits of the tool that made an SDAT. An opened one keeps those that it had. */
export interface SdatLayout {
  /** Files start at multiples of this. */
  alignment: number;
  /** The first file starts at a multiple of this too. */
  firstAlignment: number;
  /** A file's size in the FAT counts the padding after it. */
  sizesIncludePadding: boolean;
  /** The last file is padded like the others. */
  padsEnd: boolean;
  /** The SYMB block's size in the header counts its padding. */
  padsSymbolSize: boolean;
}

export const USUAL_LAYOUT: Readonly<SdatLayout> = {
  alignment: 0x20,
  firstAlignment: 0x20,
  sizesIncludePadding: false,
  padsEnd: true,
  padsSymbolSize: false,
};

/** A block's bytes, and the size that the header gives for it. */
export interface Block {
  readonly bytes: Contents;
  readonly size: number;
}

const HEADER_BYTES = 0x40;
const MAX_ALIGNMENT = 0x200;

export async function readLayout(
  source: ByteSource,
  header: ByteReader,
  files: readonly Extent[],
): Promise<SdatLayout> {
  const symbolsEnd = header.u32(0x10) && header.u32(0x10) + header.u32(0x14);
  const padsSymbolSize = symbolsEnd > 0 && symbolsEnd <= source.size && (await endsInTwoZeros(source, symbolsEnd));
  const stored = files.filter(({ size }) => size > 0);
  if (stored.length === 0) return { ...USUAL_LAYOUT, padsSymbolSize };
  const offsets = stored.map(({ offset }) => offset);
  const alignment = commonAlignment(offsets, MAX_ALIGNMENT);
  return {
    alignment,
    // The first file may start on a boundary by chance; only padding that the others would not need shows a habit.
    firstAlignment:
      offsets[0] > alignUp(header.u32(0x28) + 0x0c, alignment)
        ? commonAlignment([offsets[0]], MAX_ALIGNMENT)
        : alignment,
    sizesIncludePadding: stored.every(({ size }) => size % alignment === 0) && (await hasPaddedFile(source, stored)),
    padsEnd: header.u32(0x08) % alignment === 0,
    padsSymbolSize,
  };
}

async function endsInTwoZeros(source: ByteSource, end: number): Promise<boolean> {
  return end % 4 === 0 && (await readUpTo(source, end - 2, 2)).u16(0) === 0;
}

async function hasPaddedFile(source: ByteSource, files: readonly Extent[]): Promise<boolean> {
  for (const { offset, size } of files)
    if (offset + 0x0c <= source.size && (await readUpTo(source, offset, 0x0c)).u32(0x08) < size) return true;
  return false;
}

export function assembleSdat(
  symbols: Block | undefined,
  info: Block,
  files: readonly ByteSource[],
  { alignment, firstAlignment, sizesIncludePadding, padsEnd }: SdatLayout,
): ByteSource {
  for (const multiple of [alignment, firstAlignment])
    if (!(Number.isInteger(multiple) && multiple > 0))
      throw new RomwaveError("option", `files cannot be aligned to ${multiple} bytes`);
  const blocks = new Assembly(HEADER_BYTES);
  const symbolsOffset = symbols ? blocks.add(symbols.bytes) : 0;
  const infoOffset = blocks.align(4).add(info.bytes);
  const fatOffset = blocks.align(4).position;
  const fatSize = 0x0c + files.length * 0x10;
  const fileOffset = fatOffset + fatSize;

  const body = new Assembly(fileOffset + 0x0c).align(firstAlignment);
  const fat = new ByteWriter().ascii("FAT ").u32(fatSize, files.length);
  for (const file of files)
    fat.u32(body.align(alignment).add(file), sizesIncludePadding ? alignUp(file.size, alignment) : file.size, 0, 0);
  if (padsEnd || sizesIncludePadding) body.align(alignment);
  const size = checkField(body.position, 32, "the size");
  blocks.add(
    fat
      .ascii("FILE")
      .u32(size - fileOffset, files.length)
      .finish(),
  );
  blocks.add(body.finish());

  const header = new ByteWriter().ascii("SDAT").u16(0xfeff, 0x0100).u32(size);
  header.u16(HEADER_BYTES, symbols ? 4 : 3);
  header.u32(symbolsOffset, symbols?.size ?? 0, infoOffset, info.size, fatOffset, fatSize);
  header.u32(fileOffset, size - fileOffset);
  return blocks.finish(header.at(HEADER_BYTES).finish());
}
