// Files laid out from the formats' tables, and a PNG writer and reader that owe nothing to the library.
import { crc32, deflateSync, inflateSync } from "node:zlib";
import { join, text } from "../rom/images.ts";
import { struct } from "../support/reference.ts";

export const hex = (digits) => new Uint8Array(Buffer.from(digits.replaceAll(" ", ""), "hex"));
export const words = (...values) => struct("LE", { 0: [2, ...values] });
export const longs = (...values) => struct("LE", { 0: [4, ...values] });
export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

export function nitroFile(magic, ...sections) {
  const body = join(...sections.map(([tag, bytes]) => join(text(tag), longs(8 + bytes.length), bytes)));
  return join(text(magic), words(0xfeff, 0x100), longs(0x10 + body.length), words(0x10, sections.length), body);
}

export function ncgrFile(data, { columns = 0xffff, rows = 0xffff, bits = 4, linear = false, position = false } = {}) {
  const head = join(words(rows, columns), longs(bits === 4 ? 3 : 4, 0x10, Number(linear), data.length, 0x18));
  return nitroFile("RGCN", ["RAHC", join(head, data)], ...(position ? [["SOPC", words(0, 0, columns, rows)]] : []));
}

export function nclrFile(colours, { bits = 4, size = 2 * colours.length, slots } = {}) {
  const sparse = slots ? [["PMCP", join(words(slots.length, 0xbeef), longs(8), words(...slots))]] : [];
  return nitroFile("RLCN", ["TTLP", join(longs(bits === 4 ? 3 : 4, 0, size, 0x10), words(...colours))], ...sparse);
}

/** Each cell is a list of objects, and each object its three attributes. */
export function ncerFile(cells, { mapping = 0, transfers } = {}) {
  const starts = cells.map((_, index) => 6 * cells.slice(0, index).flat().length);
  const table = join(...cells.map((cell, index) => join(words(cell.length, 0), longs(starts[index]))));
  const objects = words(...cells.flat(2), ...(cells.flat().length % 2 ? [0] : []));
  const head = join(
    words(cells.length, 0),
    longs(0x18, mapping, transfers ? 0x18 + table.length + objects.length : 0, 0, 0),
  );
  const tail = transfers ? longs(Math.max(...transfers.map(([, size]) => size)), 8, ...transfers.flat()) : [];
  return nitroFile("RECN", ["KBEC", join(head, table, objects, tail)]);
}

/** `entries` are offsets into `pool`, each followed by `attributes`. */
export function bmgFile(pool, entries, { encoding = 2, order = "LE", attributes = [], more = [] } = {}) {
  const section = ([tag, body]) => {
    const size = Math.ceil((8 + body.length) / 32) * 32;
    return struct(order, { 0: tag, 4: [4, size], 8: body }, size);
  };
  const table = join(...entries.map((offset) => join(struct(order, { 0: [4, offset] }), attributes)));
  const index = struct(order, { 0: [2, entries.length, 4 + attributes.length], 4: [4, 7], 8: table });
  const body = join(...[["INF1", index], ["DAT1", pool], ...more].map(section));
  const size = (32 + body.length) / (encoding === 0 ? 32 : 1);
  return struct(order, { 0: "MESGbmg1", 8: [4, size, 2 + more.length], 16: [1, encoding], 32: body });
}

export function nkmFile(sections, version = 37) {
  const bodies = Object.entries(sections).map(([tag, body]) => join(text(tag), body));
  const offsets = bodies.map((_, index) => join(...bodies.slice(0, index)).length);
  return join(text("NKMD"), words(version, 8 + 4 * bodies.length), longs(...offsets), ...bodies);
}

/** Sixteen different colours, and how they look. */
export const COLOURS = times(16, (n) => (2 * n) | ((31 - n) << 5) | (((n * 7) % 32) << 10));
export const rgb = (colour) =>
  [0, 5, 10].map((shift) => (colour >> shift) & 31).map((five) => (five << 3) | (five >> 2));

export function chunk(type, data) {
  const body = join(text(type), data);
  return join(struct("BE", { 0: [4, data.length] }), body, struct("BE", { 0: [4, crc32(body)] }));
}

const ADAM7 = ["16462646", "77777777", "56565656", "77777777", "36463646", "77777777", "56565656", "77777777"];

/** `pixels` are lists of samples, row by row. */
export function pngFile(width, pixels, { type = 6, depth = 8, interlaced = false, chunks = [], rows } = {}) {
  const height = pixels.length / width;
  const lines = (interlaced ? [..."1234567"] : [""]).flatMap((pass) =>
    times(height, (y) =>
      pixels.slice(y * width, (y + 1) * width).filter((_, x) => !pass || ADAM7[y % 8][x % 8] === pass),
    )
      .filter((line) => line.length > 0)
      .map((line) =>
        line
          .flat()
          .map((sample) => sample.toString(2).padStart(depth, "0"))
          .join(""),
      )
      .map((bits) => [0, ...bits.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, "0"), 2))]),
  );
  const header = struct("BE", { 0: [4, width, height], 8: [1, depth, type, 0, 0, Number(interlaced)] });
  const data = deflateSync(rows ?? join(...lines));
  return join(text("\x89PNG\r\n\x1a\n"), chunk("IHDR", header), ...chunks, chunk("IDAT", data), chunk("IEND", []));
}

/** An RGBA PNG of palette indices, with index 0 transparent. */
export function rgbaFile(width, indices, colours = COLOURS) {
  return pngFile(
    width,
    Array.from(indices, (index) => (index === 0 ? [0, 0, 0, 0] : [...rgb(colours[index]), 255])),
  );
}

export function indexedFile(width, indices, colours, { clear = 0, chunks = [], ...options } = {}) {
  const alpha = chunk(
    "tRNS",
    colours.map((_, index) => (index === clear ? 0 : 255)),
  );
  const all = [chunk("PLTE", colours.flatMap(rgb)), alpha, ...chunks];
  return pngFile(
    width,
    Array.from(indices, (index) => [index]),
    { type: 3, ...options, chunks: all },
  );
}

/** One of our own PNGs, which have 8 bits and no filter. `at` gives an index, or a colour as hex. */
export function look(png) {
  const file = Buffer.from(png);
  const chunks = {};
  for (let at = 8; at < file.length; at += 12 + file.readUInt32BE(at))
    chunks[file.toString("latin1", at + 4, at + 8)] = file.subarray(at + 8, at + 8 + file.readUInt32BE(at));
  const [width, height, size] = [file.readUInt32BE(16), file.readUInt32BE(20), file[25] === 3 ? 1 : 4];
  const rows = inflateSync(chunks.IDAT);
  const at = (x, y) => {
    const start = y * (1 + width * size) + 1 + x * size;
    return size === 1 ? rows[start] : rows[start + 3] === 0 ? "clear" : rows.toString("hex", start, start + 3);
  };
  const pixels = times(width * height, (n) => at(n % width, Math.floor(n / width)));
  return { width, height, at, pixels, chunks, note: chunks.tEXt && chunk("tEXt", chunks.tEXt) };
}

export const shade = (colour) => Buffer.from(rgb(colour)).toString("hex");
