import { type ByteReader, readRange } from "../src/core/byte-reader.ts";
import type { BlockedLayout } from "../src/core/descriptor.ts";
import { lookUp } from "../src/core/error.ts";
import type { Format } from "../src/core/format.ts";
import type { InputFile } from "../src/core/input-file.ts";
import { checkLimit } from "../src/core/limits.ts";
import type { Sound } from "../src/core/sound.ts";
import { noteExtraBytes } from "./nintendo-ware.ts";

const HEADER_BYTES = 0x40;
const BLOCK_HEADER_BYTES = 0x20;
const CODECS = [
  { codec: "afc", frameBytes: 9 },
  { codec: "pcm16be", frameBytes: 2 },
] as const;

/** AST: the stream of Nintendo's own GameCube and Wii games (Mario Kart: Double Dash!!, Super Mario Galaxy). */
export const ast: Format = {
  name: "AST",
  description: "Nintendo .AST header",
  extensions: ["ast"],
  detect: ({ head }) => findHeader(head) !== undefined,
  signature: { magic: "STRM", size: (head) => findHeader(head) && HEADER_BYTES + head.inOrder("big").u32(0x04) },
  parse,
};

/** The DS's streams have the same magic, but a byte-order mark after it and no 16 for the bits of a sample. */
function findHeader(head: ByteReader): ByteReader | undefined {
  if (head.has(0, "STRM") && head.has(0x08, "\0") && head.has(0x0a, "\0\x10")) return head.inOrder("big");
  // The Switch ports swap every field, the magic too, but for the codec. Their samples stay big-endian.
  return head.has(0, "MRTS") && head.has(0x0a, "\x10\0") ? head : undefined;
}

async function parse(file: InputFile): Promise<Sound> {
  const header = findHeader(file.head) ?? file.head;
  noteExtraBytes(file, HEADER_BYTES + header.u32(0x04));
  const { codec, frameBytes } = lookUp(CODECS, header.inOrder("big").u16(0x08), "codec", 0x08);
  const channels = header.u16(0x0c);
  return {
    descriptor: {
      format: "AST",
      sampleRate: header.u32(0x10),
      channels,
      samples: header.u32(0x14),
      loop: header.u16(0x0e) ? { start: header.u32(0x18), end: header.u32(0x1c) } : undefined,
      codec,
      layout: await readBlocks(file, header, channels, frameBytes),
    },
  };
}

/** The chain ends at the first block without its magic. The check of the audio then says if any is missing. */
async function readBlocks(
  { source }: InputFile,
  { order }: ByteReader,
  channels: number,
  frameBytes: number,
): Promise<BlockedLayout> {
  const blocks: BlockedLayout["blocks"][number][] = [];
  for (let offset = HEADER_BYTES; offset + BLOCK_HEADER_BYTES <= source.size; ) {
    const block = await readRange(source, offset, 8, order);
    if (!block.has(0, order === "big" ? "BLCK" : "KCLB")) break;
    checkLimit("entries", blocks.length + 1, "blocks", offset);
    const stride = block.u32(0x04);
    blocks.push({ offset: offset + BLOCK_HEADER_BYTES, size: stride - (stride % frameBytes), stride });
    offset += BLOCK_HEADER_BYTES + stride * channels;
  }
  return { kind: "blocked", blocks };
}
