import { type DecodedPng, decode, encode } from "fast-png";
import { Unzlib, zlibSync } from "fflate";
import type { ByteReader } from "../core/byte-reader.ts";
import { ByteWriter } from "../core/byte-writer.ts";
import { lookUp, RomwaveError } from "../core/error.ts";
import { checkLimit } from "../core/limits.ts";
import { CLEAR, fromRgb, type Picture, toRgb } from "./colours.ts";
import { openAs } from "./sections.ts";

const NOTE_KEYWORD = "romwave";
const SIGNATURE = "\x89PNG\r\n\x1a\n";
const CHANNELS = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };
const INDEXED = 3;
/** The first column and row of each pass of an interlaced PNG, and its steps across and down. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

/** Index 0 is transparent. */
export function indexedPng(width: number, indices: Uint8Array, colours: readonly number[], note?: string): Uint8Array {
  const palette = colours.map((colour, index) => [...toRgb(colour), index === 0 ? 0 : 255]);
  return encode({ width, height: indices.length / width, data: indices, channels: 1, palette, text: textOf(note) });
}

export function colourPng({ width, height, colours }: Picture, note?: string): Uint8Array {
  const data = new Uint8Array(4 * colours.length);
  const known = new Array<number[]>(CLEAR + 1);
  for (const [at, colour] of colours.entries()) {
    known[colour] ??= colour === CLEAR ? [] : [...toRgb(colour), 255];
    data.set(known[colour], 4 * at);
  }
  return encode({ width, height, data, text: textOf(note) });
}

function textOf(note: string | undefined): Record<string, string> {
  return note === undefined ? {} : { [NOTE_KEYWORD]: note };
}

/** Any kind of PNG, in the colours of the DS and GBA. A pixel that is less than half opaque is transparent. */
export function readPng(bytes: Uint8Array): Picture & { readonly note: string | undefined } {
  const file = openAs(bytes, "PNG").file.inOrder("big");
  file.expect(0x0c, "IHDR");
  const [width, height] = [file.u32(0x10), file.u32(0x14)];
  if (width * height === 0) throw new RomwaveError("malformed", `a picture of ${width} by ${height} pixels`);
  checkLimit("pixels", width * height, "pixels");
  const { samples, png } = decodeSamples(file);
  const { channels, depth, transparency } = png;
  const note = png.text[NOTE_KEYWORD];
  const colours = new Uint16Array(width * height);
  if (file.u8(0x19) === INDEXED) {
    const entries = png.palette ?? [];
    const palette = entries.map(fromRgb);
    for (const [at, index] of samples.entries()) {
      if (index >= palette.length) throw new RomwaveError("malformed", `the PNG's palette has no colour ${index}`);
      colours[at] = entries[index][3] < 128 ? CLEAR : palette[index];
    }
    return { width, height, colours, indexed: { indices: Uint8Array.from(samples), palette }, note };
  }
  const scale = 255 / (2 ** depth - 1);
  const sources = channels < 3 ? [0, 0, 0] : [0, 1, 2];
  for (let pixel = 0, at = 0; pixel < colours.length; pixel++, at += channels) {
    const isKeyed = transparency?.every((value, channel) => value === samples[at + channel]);
    const isClear = channels % 2 === 0 ? samples[at + channels - 1] * scale < 127.5 : isKeyed;
    colours[pixel] = isClear ? CLEAR : fromRgb(sources.map((channel) => Math.round(samples[at + channel] * scale)));
  }
  return { width, height, colours, note };
}

/** One number for each channel of each pixel. */
function decodeSamples(file: ByteReader): { samples: Uint8Array | Uint16Array; png: DecodedPng } {
  const [width, height, depth] = [file.u32(0x10), file.u32(0x14), file.u8(0x18)];
  const pixelBits = Math.min(depth, 16) * lookUp(CHANNELS, file.u8(0x19), "PNG colour type", 0x19);
  const isInterlaced = file.u8(0x1c) !== 0;
  const passes = (isInterlaced ? ADAM7 : [[0, 0, 1, 1]])
    .map(([x, y, dx, dy]) => ({
      x,
      y,
      dx,
      dy,
      columns: Math.ceil((width - x) / dx),
      rows: Math.ceil((height - y) / dy),
    }))
    .filter(({ columns, rows }) => columns > 0 && rows > 0)
    .map((pass) => ({ ...pass, size: pass.rows * (1 + Math.ceil((pass.columns * pixelBits) / 8)) }));
  const chunks = chunksOf(file);
  const only = (...types: string[]): ByteReader[] => chunks.filter((chunk) => types.includes(chunk.ascii(4, 4)));
  const described = only("PLTE", "tRNS", "tEXt");
  const rows = inflate(
    only("IDAT"),
    passes.reduce((sum, { size }) => sum + size, 0),
  );
  if (!isInterlaced || depth >= 8) {
    const png = decodeChunks(
      [chunks[0], ...described, ...only("IDAT", "IEND")].map((chunk) => chunk.bytes),
      true,
    );
    return { samples: unpacked(png), png };
  }
  // fast-png misreads interlaced pixels of less than a byte, so it is given each pass as a picture of its own.
  const samples = new Uint8Array(width * height);
  const parts = passes.map((pass, index) => {
    const start = passes.slice(0, index).reduce((sum, { size }) => sum + size, 0);
    const header = new ByteWriter("big").u32(13).ascii("IHDR").u32(pass.columns, pass.rows).bytes(file.range(0x18, 4));
    const data = zlibSync(rows.subarray(start, start + pass.size), { level: 0 });
    const end = new ByteWriter("big").u32(data.length).ascii("IDAT").bytes(data).u32(0, 0).ascii("IEND").u32(0);
    const part = decodeChunks(
      [header.u8(0).u32(0).finish(), ...described.map((chunk) => chunk.bytes), end.finish()],
      false,
    );
    for (const [at, sample] of unpacked(part).entries())
      samples[(pass.y + Math.floor(at / pass.columns) * pass.dy) * width + pass.x + (at % pass.columns) * pass.dx] =
        sample;
    return part;
  });
  return { samples, png: parts[0] };
}

function chunksOf(file: ByteReader): ByteReader[] {
  const chunks: ByteReader[] = [];
  for (let at = SIGNATURE.length; !chunks.at(-1)?.has(4, "IEND"); at += 12 + file.u32(at)) {
    checkLimit("entries", chunks.length, "chunks");
    chunks.push(file.at(at, 12 + file.u32(at)));
  }
  return chunks;
}

/** fast-png would expand any amount of data, and take too little for black, so the amount is checked first. */
function inflate(chunks: readonly ByteReader[], size: number): Uint8Array {
  const rows = new ByteWriter();
  const inflater = new Unzlib((piece) => void rows.bytes(piece));
  for (const chunk of chunks) {
    const data = chunk.range(8, chunk.length - 12);
    for (let at = 0; at < data.length; at += 0x2000) {
      orDamaged(() => inflater.push(data.subarray(at, at + 0x2000)));
      if (rows.length > 2 * size + 0x10000) throw new RomwaveError("malformed", "the PNG has more data than pixels");
    }
  }
  orDamaged(() => inflater.push(new Uint8Array(0), true));
  if (rows.length < size) throw new RomwaveError("truncated", "the PNG has less data than pixels");
  return rows.finish();
}

function decodeChunks(chunks: readonly Uint8Array[], checkCrc: boolean): DecodedPng {
  const file = chunks.reduce((writer, chunk) => writer.bytes(chunk), new ByteWriter().ascii(SIGNATURE));
  return orDamaged(() => decode(file.finish(), { checkCrc }));
}

function unpacked({ data, width, height, depth }: DecodedPng): Uint8Array | Uint16Array {
  if (depth >= 8) return data as Uint8Array | Uint16Array;
  const rowBits = 8 * Math.ceil((width * depth) / 8);
  return new Uint8Array(width * height).map((_, at) => {
    const bit = Math.floor(at / width) * rowBits + (at % width) * depth;
    return (data[bit >> 3] >> (8 - depth - (bit & 7))) & ((1 << depth) - 1);
  });
}

function orDamaged<T>(task: () => T): T {
  try {
    return task();
  } catch (error) {
    throw new RomwaveError("malformed", `the PNG is damaged: ${(error as Error).message}`);
  }
}
