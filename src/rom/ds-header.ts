import { ByteReader } from "../core/byte-reader.ts";
import { ByteWriter } from "../core/byte-writer.ts";

export const HEADER_BYTES = 0x200;
export const DSI_HEADER_BYTES = 0x1000;

/** The header's fields that give an offset in the ROM, and those that give its size. */
export const FIELDS = {
  "arm9.bin": { offset: 0x20, size: 0x2c },
  "y9.bin": { offset: 0x50, size: 0x54 },
  "arm7.bin": { offset: 0x30, size: 0x3c },
  "y7.bin": { offset: 0x58, size: 0x5c },
  names: { offset: 0x40, size: 0x44 },
  table: { offset: 0x48, size: 0x4c },
  "banner.bin": { offset: 0x68, size: undefined },
} as const;

export const USED_SIZE = 0x80;
export const LOGO = 0xc0;
export const LOGO_CRC = 0x15c;
export const HEADER_CRC = 0x15e;

/** The CRC of the DS BIOS. */
export function crc16(bytes: Uint8Array, start: number = 0xffff): number {
  let crc = start;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0xa001 : 0);
  }
  return crc;
}

/** A DS ROM has no magic. Its header's checksum vouches for it, or the logo's, or its name and its addresses. */
export function isDsRom(head: ByteReader, isNamed: boolean): boolean {
  if (head.length < 0x160 || head.u32(0x20) < 0x160 || head.u32(0x30) < 0x160) return false;
  const isInMemory = head.u8(0x2b) === 0x02 && (head.u8(0x3b) === 0x02 || head.u8(0x3b) === 0x03);
  if (!isInMemory && !isNamed) return false;
  return (
    (isInMemory && isNamed) ||
    head.u16(LOGO_CRC) === 0xcf56 ||
    head.u16(HEADER_CRC) === crc16(head.range(0, HEADER_CRC))
  );
}

/** Homebrew from before the DSi has code where the longer header would be. */
export function isDsi(header: ByteReader): boolean {
  return (header.u8(0x12) & 2) !== 0 && header.u32(0x20) >= DSI_HEADER_BYTES;
}

/**
 * A ROM whose two programs loop for ever. It lacks Nintendo's logo, which consoles ask for and emulators do not.
 */
export function blankRom(): Uint8Array {
  const endlessLoop = 0xeafffffe;
  const writer = new ByteWriter().at(0x0c).ascii("####");
  writer.at(0x20).u32(0x4000, 0x02000000, 0x02000000, 4, 0x8000, 0x02380000, 0x02380000, 4);
  // The card's bus settings and delay, as for a mask ROM.
  writer.at(0x60).u32(0x00586000, 0x001808f8).at(0x6e).u16(0x051e);
  writer.at(USED_SIZE).u32(0x8004, 0x4000);
  writer.at(LOGO_CRC).u16(crc16(new Uint8Array(LOGO_CRC - LOGO)));
  return writer.at(0x4000).u32(endlessLoop).at(0x8000).u32(endlessLoop).align(0x400).finish();
}

const LANGUAGES = ["japanese", "english", "french", "german", "italian", "spanish", "chinese", "korean"] as const;

/** A game's title in each language that its banner has. Lines are separated by "\n". */
export type BannerTitles = { [Language in (typeof LANGUAGES)[number]]?: string };

const TITLES = 0x240;
const TITLE_BYTES = 0x100;
/** Each version adds a part, and a checksum that covers it. */
const BANNER_PARTS = [
  { version: 0x0001, start: 0x20, end: 0x840 },
  { version: 0x0002, start: 0x20, end: 0x940 },
  { version: 0x0003, start: 0x20, end: 0xa40 },
  { version: 0x0103, start: 0x1240, end: 0x23c0 },
] as const;

export function bannerSize(version: number): number {
  return (BANNER_PARTS.find((part) => part.version === version) ?? BANNER_PARTS[0]).end;
}

export function bannerTitles(banner: Uint8Array): BannerTitles {
  const decoder = new TextDecoder("utf-16le");
  const titles = LANGUAGES.map((language, index) => {
    const field = banner.subarray(TITLES + index * TITLE_BYTES).subarray(0, TITLE_BYTES);
    return [language, decoder.decode(field).split("\0")[0]];
  });
  return Object.fromEntries(titles.filter(([, title]) => title));
}

/** The banner with its checksums put right. */
export function sealBanner(banner: Uint8Array): Uint8Array {
  const size = bannerSize(new ByteReader(banner).u16(0));
  const writer = new ByteWriter().bytes(banner).at(0x02);
  for (const { start, end } of BANNER_PARTS) if (end <= size) writer.u16(crc16(banner.subarray(start, end)));
  return writer.finish();
}
