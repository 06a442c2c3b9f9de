import { type ByteSource, bytesSource, joinSources } from "../core/byte-source.ts";
import type { Unwrapped } from "../core/container.ts";
import { RomwaveError } from "../core/error.ts";
import { expandingTo } from "../core/expansion.ts";
import type { InputFile } from "../core/input-file.ts";
import { checkLimit } from "../core/limits.ts";
import { compressBlz, decompressBlz } from "./blz.ts";
import { lzStart } from "./compression.ts";
import { findSettings, SECURE_AREA_BYTES } from "./ds-code.ts";
import { compressLz10, compressLz11, readLz, readLzHeader } from "./lz.ts";
import { compressYaz0, decompressYaz0 } from "./yaz0.ts";

/** Compressors pad their last group of eight, and packers may pad to a page. */
const LOOSE_BYTES = 8;
const PAGE_BYTES = 0x200;

function whole(source: ByteSource): Promise<Uint8Array> {
  return source.read(0, checkLimit("decompressedBytes", source.size, "bytes to hold in memory"));
}

function expecting(source: ByteSource, size: number): (data: Uint8Array) => Unwrapped {
  const mark = expandingTo(source, checkLimit("decompressedBytes", size, "bytes once decompressed"));
  return (data) => ({ unwrapped: mark(bytesSource(data)) });
}

/** Where nothing vouches for the compression, data that does not decompress is simply something else. */
async function unlessWrong(task: () => Promise<Unwrapped | undefined>): Promise<Unwrapped | undefined> {
  try {
    return await task();
  } catch (error) {
    if (error instanceof RomwaveError && error.code !== "io") return undefined;
    throw error;
  }
}

export function unwrapLz({ source, head }: InputFile, isNamed: boolean): Promise<Unwrapped | undefined> {
  const start = lzStart(head);
  const isSure = isNamed || start > 0;
  const unwrap = async (): Promise<Unwrapped | undefined> => {
    const bytes = await whole(source.slice(start));
    const unwrapped = expecting(source, readLzHeader(bytes).size);
    const { data, packedSize } = readLz(bytes);
    if (isSure) return unwrapped(data);
    // A table of small numbers often decodes by chance, but then has nothing to copy, and does not end with the file.
    const rest = bytes.subarray(packedSize);
    const fits = rest.length < LOOSE_BYTES || (packedSize < data.length && rest.length < PAGE_BYTES);
    return fits && rest.every((byte) => byte === 0 || byte === 0xff) ? unwrapped(data) : undefined;
  };
  return isSure ? unwrap() : unlessWrong(unwrap);
}

export async function wrapLz(contents: ByteSource, { head }: InputFile): Promise<ByteSource> {
  const start = lzStart(head);
  const compress = head.u8(start) === 0x10 ? compressLz10 : compressLz11;
  const packed = compress(await whole(contents));
  // The BIOS reads whole words.
  return joinSources([head.range(0, start), packed, new Uint8Array(-packed.length & 3)]);
}

export async function unwrapYaz0({ source, head }: InputFile): Promise<Unwrapped> {
  return expecting(source, head.inOrder("big").u32(0x04))(decompressYaz0(await whole(source)));
}

export async function wrapYaz0(contents: ByteSource, { head }: InputFile): Promise<ByteSource> {
  return bytesSource(compressYaz0(await whole(contents), head.inOrder("big").u32(0x08)));
}

export function unwrapBlz({ source, extension }: InputFile, growth: number): Promise<Unwrapped | undefined> {
  const unwrap = async (): Promise<Unwrapped> =>
    expecting(source, source.size + growth)(decompressBlz(await whole(source)));
  return extension === "blz" ? unwrap() : unlessWrong(unwrap);
}

export async function wrapBlz(contents: ByteSource): Promise<ByteSource> {
  const code = await whole(contents);
  const settings = findSettings(code);
  return bytesSource(compressBlz(code, settings === undefined ? 0 : Math.max(SECURE_AREA_BYTES, settings + 0x24)));
}
