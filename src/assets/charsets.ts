import type { ByteOrder, ByteReader } from "../core/byte-reader.ts";
import { decodeName } from "../core/text.ts";

/** A text encoding, a character at a time. */
export interface Charset {
  readonly unitBytes: 1 | 2;
  /** The character at `offset` and its length in bytes, if writing it again gives the same bytes. */
  read(text: ByteReader, offset: number): { readonly character?: string | undefined; readonly size: number };
  write(character: string): ArrayLike<number> | undefined;
}

export function utf16(order: ByteOrder): Charset {
  return {
    unitBytes: 2,
    read: (text, offset) => ({ character: String.fromCharCode(text.u16(offset)), size: 2 }),
    write: (character) =>
      character.split("").flatMap((half) => {
        const unit = half.charCodeAt(0);
        return order === "big" ? [unit >> 8, unit & 0xff] : [unit & 0xff, unit >> 8];
      }),
  };
}

export function utf8(): Charset {
  const [decoder, encoder] = [new TextDecoder("utf-8", { ignoreBOM: true }), new TextEncoder()];
  return {
    unitBytes: 1,
    read(text, offset) {
      const lead = text.u8(offset);
      if (lead < 0x80) return { character: String.fromCharCode(lead), size: 1 };
      const size = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
      const character = decoder.decode(text.bytes.subarray(offset, offset + size));
      return character.includes("\ufffd") ? { size: 1 } : { character, size };
    },
    write: (character) => (/\p{Cs}/u.test(character) ? undefined : encoder.encode(character)),
  };
}

export function windows1252(): Charset {
  // One byte cannot be taken for anything else.
  return tabled(Array.from({ length: 0x100 }, (_, code) => [code, decodeName(Uint8Array.of(code))]));
}

/** The platform decodes Shift-JIS but does not encode it, so the table comes from decoding every code. */
export function shiftJis(): Charset {
  const decoder = new TextDecoder("shift_jis");
  // Node's decoder swaps three control characters, so it is not asked about ASCII.
  const table = Array.from({ length: 0x80 }, (_, code): Code => [code, String.fromCharCode(code)]);
  for (let code = 0xa1; code <= 0xdf; code++) table.push([code, decoder.decode(Uint8Array.of(code))]);
  const isLead = (byte: number): boolean => (byte >= 0x81 && byte <= 0x9f) || (byte >= 0xe0 && byte <= 0xfc);
  // Rows 0xED and 0xEE repeat the characters from 0xFA on, which are the ones that Windows writes.
  for (let lead = 0x81; lead <= 0xfc; lead++) {
    for (let trail = 0x40; trail <= 0xfc && isLead(lead) && lead !== 0xed && lead !== 0xee; trail++) {
      const character = decoder.decode(Uint8Array.of(lead, trail));
      if (character.length === 1 && character !== "\ufffd") table.push([(lead << 8) | trail, character]);
    }
  }
  // The wave dash and the minus sign, as a Mac types them.
  table.push([0x8160, "\u301c"], [0x817c, "\u2212"]);
  return tabled(table, isLead);
}

type Code = [code: number, character: string];

/** Where a character has two codes, or a code two characters, the first is the one that is used. */
function tabled(table: readonly Code[], isLead: (byte: number) => boolean = () => false): Charset {
  const characters = new Map(table.toReversed());
  const codes = new Map(table.toReversed().map(([code, character]) => [character, code]));
  return {
    unitBytes: 1,
    read(text, offset) {
      const lead = text.u8(offset);
      const isPair = isLead(lead) && text.u8(offset + 1) >= 0x40;
      const code = isPair ? (lead << 8) | text.u8(offset + 1) : lead;
      const character = characters.get(code);
      return { character: character && codes.get(character) === code ? character : undefined, size: isPair ? 2 : 1 };
    },
    write(character) {
      const code = codes.get(character);
      return code === undefined ? undefined : code > 0xff ? [code >> 8, code & 0xff] : [code];
    },
  };
}
