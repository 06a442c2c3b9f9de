import type { ByteOrder, ByteReader } from "../core/byte-reader.ts";
import { alignUp, ByteWriter } from "../core/byte-writer.ts";
import { lookUp, RomwaveError } from "../core/error.ts";
import { checkLimit } from "../core/limits.ts";
import { readText, writeText } from "./bmg-text.ts";
import { type Charset, shiftJis, utf8, utf16, windows1252 } from "./charsets.ts";
import { type Field, toHex } from "./field.ts";
import { readSections, reversed } from "./sections.ts";

/** GameCube files leave the encoding unstated. */
const ENCODINGS = ["unstated", "windows-1252", "utf-16", "shift-jis", "utf-8"] as const;
const ORDERS = ["little", "big"] as const;
const BLOCK = 0x20;

export interface BmgMessage {
  /** Its number in the MID1 section, where there is one. */
  id?: number;
  /** In hex. What they mean is up to the game. */
  attributes?: string;
  /** `null` for an entry that has no text. */
  text: string | null;
}

/** The messages of a DS, GameCube or Wii game. */
export interface Bmg {
  encoding: (typeof ENCODINGS)[number];
  byteOrder: ByteOrder;
  /** Whether the magic and the tags are stored backwards. */
  reversedTags: boolean;
  /** The rest of the header, in hex. */
  reserved: string;
  /** In the file's order. Those that `messages` is made from have only a `header`; any other has its `data`. In hex. */
  sections: { tag: string; header?: string; data?: string }[];
  messages: BmgMessage[];
}

function charsetOf(encoding: number, order: ByteOrder): Charset {
  return [windows1252, windows1252, utf16, shiftJis, utf8][encoding](order);
}

export function readBmg(bytes: ByteReader): Bmg {
  // There is no byte-order mark, and the DS has both orders: Super Princess Peach is big-endian.
  const byteOrder = bytes.inOrder("big").u32(0x0c) < bytes.u32(0x0c) ? "big" : "little";
  const file = bytes.inOrder(byteOrder);
  const encoding = lookUp(ENCODINGS, file.u8(0x10), "text encoding", 0x10);
  const reversedTags = file.has(0, "GSEM");
  const sections = readSections(file, BLOCK, file.u32(0x0c), reversedTags);
  const find = (tag: string): ByteReader | undefined => sections.find((section) => section.tag === tag)?.body;
  const [index, pool, ids] = ["INF1", "DAT1", "MID1"].map(find);
  if (index && !pool) throw new RomwaveError("malformed", "there is no DAT1 section to hold the text");
  const numbered = index && ids?.u16(0) === index.u16(0) ? ids : undefined;
  return {
    encoding,
    byteOrder,
    reversedTags,
    reserved: toHex(file.range(0x11, 0x0f)),
    sections: sections.map(({ tag, body }) => {
      if (body === index) return { tag, header: toHex(body.range(4, 4)) };
      if (body === numbered) return { tag, header: toHex(body.range(2, 6)) };
      return index && body === pool ? { tag } : { tag, data: toHex(body.bytes) };
    }),
    messages: index && pool ? readMessages(index, pool, numbered, charsetOf(file.u8(0x10), byteOrder)) : [],
  };
}

function readMessages(
  index: ByteReader,
  pool: ByteReader,
  ids: ByteReader | undefined,
  charset: Charset,
): BmgMessage[] {
  const [count, stride] = [index.u16(0), index.u16(2)];
  if (count > 0 && stride < 4)
    throw new RomwaveError("malformed", `entries of ${stride} bytes`, { offset: index.origin + 2 });
  let total = 0;
  return index.table(8, count, stride, (at, number) => {
    const { text, size } = readText(pool, index.u32(at), charset);
    // Entries may share their text, so that there is more of it than of the file.
    total += size;
    checkLimit("textBytes", total - pool.length, "bytes of text that messages share");
    return {
      ...(ids && { id: ids.u32(8 + 4 * number) }),
      ...(stride > 4 && { attributes: toHex(index.range(at + 4, stride - 4)) }),
      text: text === "" && index.u32(at) === 0 ? null : text,
    };
  });
}

export function writeBmg(bmg: Field): Uint8Array {
  const encoding = bmg.get("encoding").choice(ENCODINGS);
  const order = ORDERS[bmg.get("byteOrder").choice(ORDERS)];
  const stored = bmg.get("reversedTags").flag() ? reversed : String;
  const sections = bmg.get("sections").items();
  const made = sections.filter((section) => !section.get("data").exists).map((section) => section.get("tag").tag());
  const messages = bmg.get("messages").items();
  if (messages.length > 0 && !(made.includes("INF1") && made.includes("DAT1")))
    throw bmg.get("sections").error("needs an INF1 and a DAT1, with no data, to hold the messages");
  for (const message of messages) message.only([...(made.includes("MID1") ? ["id"] : []), "attributes", "text"]);
  const { entries, stride, pool } = writeMessages(messages, charsetOf(encoding, order), order);

  const writer = new ByteWriter(order).ascii(stored("MESG") + stored("bmg1")).u32(0, sections.length);
  writer.u8(encoding).bytes(bmg.get("reserved").bytes(0x0f));
  for (const section of sections) {
    const [tag, header, data] = ["tag", "header", "data"].map((key) => section.get(key));
    const start = writer.align(BLOCK).position;
    writer.ascii(stored(tag.tag())).u32(0);
    section.only(["tag", data.exists ? "data" : "header"]);
    if (data.exists) writer.bytes(data.bytes());
    else if (tag.value === "INF1") writer.u16(messages.length, stride).bytes(header.bytes(4)).bytes(entries);
    else if (tag.value === "DAT1") writer.bytes(pool);
    else if (tag.value === "MID1") {
      writer.u16(messages.length).bytes(header.bytes(6));
      for (const message of messages) writer.u32(message.get("id").integer(0, 0xffffffff));
    } else throw data.mustBe("bytes in hex");
    // A last FLI1 section counts padding that is not there, so one that is kept as it is gets none.
    if (!data.exists) writer.align(BLOCK);
    const size = alignUp(writer.position - start, BLOCK);
    writer.patch(start + 4, () => writer.u32(size));
  }
  // GameCube files give their size in blocks.
  const size = alignUp(writer.length, BLOCK) / (encoding === 0 ? BLOCK : 1);
  return writer.at(0x08).u32(size).finish();
}

function writeMessages(
  messages: readonly Field[],
  charset: Charset,
  order: ByteOrder,
): { entries: Uint8Array; stride: number; pool: Uint8Array } {
  const entries = new ByteWriter(order);
  const pool = new ByteWriter(order).fill(charset.unitBytes);
  const first = messages.find((message) => message.get("attributes").exists)?.get("attributes");
  const attributeBytes = first?.bytes().length ?? 0;
  if (first && attributeBytes > 0xfffb) throw first.error("is too long for an entry");
  for (const message of messages) {
    const text = message.get("text");
    entries.u32(text.value === null ? 0 : pool.position);
    if (first) entries.bytes(message.get("attributes").bytes(attributeBytes));
    if (text.value !== null) writeText(pool, text, charset);
  }
  return { entries: entries.finish(), stride: 4 + attributeBytes, pool: pool.finish() };
}
