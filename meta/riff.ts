import { type ByteReader, readRange, readUpTo } from "../src/core/byte-reader.ts";
import type { Loop } from "../src/core/descriptor.ts";
import { RomwaveError } from "../src/core/error.ts";
import type { InputFile } from "../src/core/input-file.ts";

const EXTENSIBLE = 0xfffe;
/** What follows the format tag in the GUID of an extensible header. */
const GUID_TAIL = "\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71";
/** Programs that write to a pipe give a size from here up: 0x7fff0000, 0x7ffff000, 0x80000000, 0xffffffff. */
const LEAST_UNKNOWN_SIZE = 0x7fff0000;
/** Chunks after these many are not looked for. */
const MOST_CHUNKS = 4096;
/** More than any `fmt `, `fact` or `smpl` chunk needs. */
const MOST_FIELD_BYTES = 0x1000;

/** Where a chunk's contents lie. A truncated file may end before they do. */
export interface Chunk {
  readonly offset: number;
  readonly size: number;
}

/** What WAVE files share, whatever their codec. */
export interface Wave {
  /** The format tag. That of an extensible header comes from its GUID, or is 0xfffe for a vendor's own. */
  readonly tag: number;
  readonly channels: number;
  readonly sampleRate: number;
  readonly blockAlign: number;
  readonly bitsPerSample: number;
  readonly channelMask: number | undefined;
  /** All of `fmt `, for a codec's own fields. */
  readonly format: ByteReader;
  readonly data: Chunk;
  /** All of `fact`, whose first word is the length in samples. */
  readonly fact: ByteReader | undefined;
  /** From `smpl`, with its end made exclusive. */
  readonly loop: Loop | undefined;
}

export function isWave(head: ByteReader): boolean {
  return ["RIFF", "RF64", "BW64"].some((magic) => head.has(0, magic)) && head.has(8, "WAVE");
}

export async function readWave(file: InputFile): Promise<Wave> {
  const chunks = await findChunks(file);
  const need = (id: string): Chunk => {
    const chunk = chunks.get(id);
    if (chunk) return chunk;
    throw new RomwaveError(file.head.u32(4) + 8 > file.size ? "truncated" : "malformed", `there is no "${id}" chunk`);
  };
  const optional = async (id: string): Promise<ByteReader | undefined> => {
    const chunk = chunks.get(id);
    return chunk && readUpTo(file.source, chunk.offset, Math.min(chunk.size, MOST_FIELD_BYTES));
  };
  const { offset, size } = need("fmt ");
  const format = await readRange(file.source, offset, Math.min(size, MOST_FIELD_BYTES));
  const isExtensible = format.u16(0x00) === EXTENSIBLE;
  const fact = await optional("fact");
  return {
    tag: format.u16(isExtensible && format.has(0x1a, GUID_TAIL) ? 0x18 : 0x00),
    channels: format.u16(0x02),
    sampleRate: format.u32(0x04),
    blockAlign: format.u16(0x0c),
    bitsPerSample: format.u16(0x0e),
    channelMask: (isExtensible && format.u32(0x14)) || undefined,
    format,
    data: need("data"),
    fact: fact && fact.length >= 4 ? fact : undefined,
    loop: samplerLoop(await optional("smpl"), file),
  };
}

/** The first chunk of each id. The size in the RIFF header is too often wrong to be of use. */
async function findChunks({ source, size: fileSize }: InputFile): Promise<Map<string, Chunk>> {
  const headerAt = async (at: number): Promise<{ id: string; size: number; fits: boolean } | undefined> => {
    if (at + 8 > fileSize) return undefined;
    const header = await readRange(source, at, 8);
    const [id, size] = [header.ascii(0, 4), header.u32(4)];
    return /^[ -~]{4}$/.test(id) ? { id, size, fits: at + 8 + size <= fileSize } : undefined;
  };
  const chunks = new Map<string, Chunk>();
  const dataSize = async (offset: number, given: number): Promise<number> => {
    const wide = given === 0xffffffff ? chunks.get("ds64") : undefined;
    const size = wide ? (await readRange(source, wide.offset, 0x10)).u64(0x08) : given;
    if (size === 0) return (await headerAt(offset))?.fits ? 0 : fileSize - offset;
    const isUnknown = wide ? size >= 2 ** 53 : size >= LEAST_UNKNOWN_SIZE && offset + size > fileSize;
    return isUnknown || size === 0xffffffff ? fileSize - offset : size;
  };
  for (let at = 12, count = 0; count < MOST_CHUNKS; count++) {
    const header = await headerAt(at);
    if (!header) break;
    const offset = at + 8;
    const size = header.id === "data" ? await dataSize(offset, header.size) : header.size;
    if (!chunks.has(header.id)) chunks.set(header.id, { offset, size });
    at = offset + size;
    // A byte of padding should follow an odd size, but some programs leave it out.
    if (size % 2 === 1 && (await isPadded(at))) at++;
  }
  return chunks;

  async function isPadded(at: number): Promise<boolean> {
    const [without, padded] = [await headerAt(at), await headerAt(at + 1)];
    return !without || (padded !== undefined && (padded.fits || !without.fits));
  }
}

/** As in vgmstream, only a lone forward loop counts. */
function samplerLoop(sampler: ByteReader | undefined, file: InputFile): Loop | undefined {
  if (!sampler || sampler.length < 0x34 || sampler.u32(0x1c) === 0) return undefined;
  if (sampler.u32(0x1c) === 1 && sampler.u32(0x28) === 0)
    return { start: sampler.u32(0x2c), end: sampler.u32(0x30) + 1 };
  file.warn("the smpl chunk has several loops, or one that does not run forwards, and was ignored");
  return undefined;
}
