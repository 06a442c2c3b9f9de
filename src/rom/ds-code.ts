import { ByteReader } from "../core/byte-reader.ts";
import { ByteWriter } from "../core/byte-writer.ts";
import { decompressBlz } from "./blz.ts";
import { blzFooter, NITRO_CODE, nitroFooterBytes } from "./blz-footer.ts";

/** Code or data that a program copies to its own address as it starts. */
export interface CodeSection {
  readonly address: number;
  readonly data: Uint8Array;
  /** Bytes of zeros that follow it in memory. */
  readonly bssSize: number;
}

/** The main program of one processor. */
export interface Program {
  readonly address: number;
  readonly entryPoint: number;
  readonly isCompressed: boolean;
  /** All of it, decompressed. */
  readonly data: Uint8Array;
  /** The first stays where it is loaded. A program that lists no others, as homebrew does not, has just that. */
  readonly sections: readonly CodeSection[];
}

/** One record of an overlay table. */
export interface Overlay {
  readonly id: number;
  readonly address: number;
  /** Bytes once decompressed. */
  readonly size: number;
  readonly bssSize: number;
  /** The addresses between which its static initialisers are listed. */
  readonly initStart: number;
  readonly initEnd: number;
  readonly fileId: number;
  readonly isCompressed: boolean;
  /** Download Play checks it against a signature. */
  readonly isSigned: boolean;
}

export const OVERLAY_BYTES = 0x20;
/** The part of an ARM9 program that is never compressed, and that the header has a checksum for. */
export const SECURE_AREA_BYTES = 0x4000;

export function readOverlays(table: ByteReader): Overlay[] {
  return table.table(0, Math.floor(table.length / OVERLAY_BYTES), OVERLAY_BYTES, (at) => ({
    id: table.u32(at),
    address: table.u32(at + 0x04),
    size: table.u32(at + 0x08),
    bssSize: table.u32(at + 0x0c),
    initStart: table.u32(at + 0x10),
    initEnd: table.u32(at + 0x14),
    fileId: table.u32(at + 0x18),
    isCompressed: (table.u8(at + 0x1f) & 1) !== 0,
    isSigned: (table.u8(at + 0x1f) & 2) !== 0,
  }));
}

/** The offset of an ARM9 program's settings, which end with the code in both byte orders. */
export function findSettings(program: Uint8Array): number | undefined {
  const reader = new ByteReader(program);
  const mark = `${NITRO_CODE}\xde\xc0\x06\x21`;
  for (let at = 0x1c; at < Math.min(program.length, 0x8000); at += 4) if (reader.has(at, mark)) return at - 0x1c;
  return undefined;
}

/** `hook` is the header's address of the word after a pointer to the program's settings, or 0. */
export function readProgram(stored: Uint8Array, address: number, entryPoint: number, hook: number): Program {
  const code = stored.subarray(0, stored.length - nitroFooterBytes(stored));
  const data = decompressBlz(code);
  const reader = new ByteReader(data);
  const offsetAt = (at: number): number => (at >= 0 && at + 4 <= data.length ? reader.u32(at) - address : -1);
  const sections = [offsetAt(hook - address - 4), findSettings(data) ?? -1]
    .map((settings) =>
      settings < 0
        ? undefined
        : sectionsAt(
            reader,
            address,
            [0, 4, 8].map((n) => offsetAt(settings + n)),
          ),
    )
    .find((found) => found !== undefined);
  return {
    address,
    entryPoint,
    isCompressed: data !== code,
    data,
    sections: sections ?? [{ address, data, bssSize: 0 }],
  };
}

/** The sections lie end to end from `start`, and their list follows them. */
function sectionsAt(code: ByteReader, address: number, [list, listEnd, start]: number[]): CodeSection[] | undefined {
  if (!(start >= 0 && start <= list && list <= listEnd && listEnd <= code.length)) return undefined;
  // The DSi's SDK adds a word to each record, before the size of the zeros.
  const stride = [12, 16].find((bytes) => {
    const count = (listEnd - list) / bytes;
    if (!Number.isInteger(count) || count > 0x100) return false;
    return code.table(list, count, bytes, (at) => code.u32(at + 4)).reduce((end, size) => end + size, start) <= list;
  });
  if (!stride) return undefined;
  let next = start;
  const copied = code.table(list, (listEnd - list) / stride, stride, (at) => {
    const data = code.range(next, code.u32(at + 4));
    next += data.length;
    return { address: code.u32(at), data, bssSize: code.u32(at + stride - 4) };
  });
  return [{ address, data: code.range(0, start), bssSize: 0 }, ...copied];
}

/** An ARM9 program decompresses itself from the address in its settings, or not at all if that is 0. */
export function sealArm9(program: Uint8Array, address: number): Uint8Array {
  const settings = findSettings(program);
  if (settings === undefined) return program;
  const footer = blzFooter(program, program.length);
  const writer = new ByteWriter().bytes(program).at(settings + 0x14);
  return writer.u32(footer ? address + footer.end : 0).finish();
}
