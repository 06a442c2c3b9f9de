import type { ByteReader } from "../core/byte-reader.ts";

export const GBA_HEADER_BYTES = 0xc0;
export const GBA_CHECKSUM = 0xbd;

export type GbaHeader = {
  readonly title: string;
  /** Four characters that name the game and its region, such as those that tell where its tables are. */
  readonly gameCode: string;
  readonly makerCode: string;
  readonly version: number;
};

export function gbaChecksum(rom: Uint8Array): number {
  return rom.subarray(0xa0, GBA_CHECKSUM).reduce((sum, byte) => sum - byte, -0x19) & 0xff;
}

/** The header starts with an ARM branch, and has one fixed byte. Homebrew may lack the logo and the checksum. */
export function isGbaRom(head: ByteReader, isNamed: boolean): boolean {
  if (head.length < GBA_HEADER_BYTES) return false;
  const signs = [head.u8(0x03) === 0xea, head.u8(0xb2) === 0x96, head.u8(GBA_CHECKSUM) === gbaChecksum(head.bytes)];
  return isNamed ? signs[0] || (signs[1] && signs[2]) : !signs.includes(false);
}

export function readGbaHeader(head: ByteReader): GbaHeader {
  return {
    title: head.name(0xa0, 12).trimEnd(),
    gameCode: head.name(0xac, 4),
    makerCode: head.name(0xb0, 2),
    version: head.u8(0xbc),
  };
}
