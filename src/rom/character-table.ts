import { RomwaveError } from "../core/error.ts";

/** How a game codes its text. */
export interface CharacterTable {
  /** The text of each code. A code above 0xFF is two bytes, the high one first. Others show as "{FD}". */
  readonly characters: Readonly<Record<number, string>>;
  /** The byte that ends a string: 0xFF unless given. */
  readonly terminator?: number | undefined;
}

/** Up to the terminator, or the end of `bytes`. `size` counts the terminator. */
export function decodeString(
  bytes: Uint8Array,
  { characters, terminator = 0xff }: CharacterTable,
): { text: string; size: number | undefined } {
  let text = "";
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    const pair = byte > 0 && at + 1 < bytes.length ? characters[(byte << 8) | bytes[at + 1]] : undefined;
    if (pair !== undefined) at++;
    else if (byte === terminator) return { text, size: at + 1 };
    text += pair ?? characters[byte] ?? `{${byte.toString(16).toUpperCase().padStart(2, "0")}}`;
  }
  return { text, size: undefined };
}

/** With its terminator. Where several codes fit, the one for the longest text wins, and then the lowest. */
export function encodeString(text: string, { characters, terminator = 0xff }: CharacterTable): Uint8Array {
  const codes = Object.entries(characters)
    .filter(([code, piece]) => piece !== "" && Number(code) !== terminator)
    .sort((a, b) => b[1].length - a[1].length);
  const bytes: number[] = [];
  for (let at = 0; at < text.length; ) {
    const escaped = /^\{([\dA-F]{2})\}/i.exec(text.slice(at, at + 4));
    const found = escaped ? [`0x${escaped[1]}`, escaped[0]] : codes.find(([, piece]) => text.startsWith(piece, at));
    if (!found) throw new RomwaveError("option", `the character table has no code for "${[...text.slice(at)][0]}"`);
    const code = Number(found[0]);
    bytes.push(...(code > 0xff ? [code >> 8, code & 0xff] : [code]));
    at += found[1].length;
  }
  return Uint8Array.from([...bytes, terminator]);
}
