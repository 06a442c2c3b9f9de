import type { ByteReader } from "../core/byte-reader.ts";
import type { ByteWriter } from "../core/byte-writer.ts";
import { RomwaveError } from "../core/error.ts";
import type { Charset } from "./charsets.ts";
import { type Field, fromHex, toHex } from "./field.ts";

/** After it come a byte with the length of the whole escape, one with its type, and its data. */
const ESCAPE = "\x1a";
const TOKEN = /\{\{|\{([\da-f]{2}|bytes):((?:[\da-f]{2}){0,255})\}|./gisu;
const SYNTAX = "an escape is {TYPE:DATA} in hex, such as {ff:0001}, and {{ is a brace";

/** A message up to its terminator, with escapes as {TYPE:DATA}, and what is no character as {bytes:DATA}. */
export function readText(pool: ByteReader, start: number, charset: Charset): { text: string; size: number } {
  const parts: string[] = [];
  for (let at = start; ; ) {
    const { character, size } = charset.read(pool, at);
    if (character === "\0") return { text: parts.join(""), size: at + size - start };
    if (character === ESCAPE) {
      const length = pool.u8(at + size);
      if (length < size + 2)
        throw new RomwaveError("malformed", `an escape with a length of ${length}`, { offset: pool.origin + at });
      const digits = toHex(pool.range(at + size + 1, length - size - 1));
      parts.push(`{${digits.slice(0, 2)}:${digits.slice(2)}}`);
      at += length;
    } else {
      parts.push(character === "{" ? "{{" : (character ?? `{bytes:${toHex(pool.range(at, size))}}`));
      at += size;
    }
  }
}

export function writeText(writer: ByteWriter, field: Field, charset: Charset): void {
  const { unitBytes } = charset;
  for (const { 0: token, 1: type, 2: digits, index } of field.text().matchAll(TOKEN)) {
    const refusal = (what: string, hint?: string): RomwaveError =>
      field.error(`has ${what}, at character ${index + 1}`, hint);
    if (token === "{") throw refusal("a { that starts no escape", SYNTAX);
    if (token === "\0" || token === ESCAPE) throw refusal("a control character that BMG reserves", SYNTAX);
    if (type === undefined) {
      const bytes = charset.write(token === "{{" ? "{" : token);
      if (!bytes) throw refusal(`${JSON.stringify(token)}, which the file's encoding lacks`);
      writer.bytes(bytes);
    } else if (type.length > 2) {
      const bytes = fromHex(digits);
      if (bytes.length % unitBytes !== 0 || (unitBytes === 1 && bytes.some((byte) => byte === 0 || byte === 0x1a)))
        throw refusal("bytes that would break the message");
      writer.bytes(bytes);
    } else {
      const length = unitBytes + 2 + digits.length / 2;
      if (length > 0xff) throw refusal(`an escape of ${length} bytes, where 255 is the most`);
      writer.bytes(charset.write(ESCAPE) ?? []).bytes([length, ...fromHex(type + digits)]);
    }
  }
  writer.fill(unitBytes);
}
