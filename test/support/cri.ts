import { ByteWriter } from "../../src/core/byte-writer.ts";
import { noise } from "./audio.ts";

/** An ADX around `data`, which holds the frames of all channels in turn. */
export function adxFile(data, fields = {}) {
  const { coding = 3, frameBytes = 18, channels = 1, rate = 44100, cutoff = 500, version = 4, encryption = 0 } = fields;
  const { samples = (data.length / frameBytes / channels) * (frameBytes - 2) * 2, history = [], loop } = fields;
  const file = new ByteWriter("big").u16(0x8000, 0).u8(coding, frameBytes, 4, channels).u32(rate, samples);
  file.u16(cutoff).u8(version, encryption);
  if (version === 4)
    file
      .u32(0)
      .u16(...history)
      .at(0x18 + Math.max(2, channels) * 4);
  if (loop) file.u16(0, 1).u32(1, loop.start, 0, loop.end, 0);
  file.ascii("(c)CRI");
  const start = file.length;
  return file
    .patch(2, () => file.u16(start - 4))
    .bytes(data)
    .finish();
}

/** Random ADX frames whose first words come from `wordOf`, which is given a random 16-bit number. */
export function adxFrames(count, seed = 1, wordOf = (random) => random & 0xff) {
  const data = noise(count * 18, seed);
  const view = new DataView(data.buffer);
  for (let at = 0; at < data.length; at += 18) view.setUint16(at, wordOf(view.getUint16(at)));
  return data;
}

/** Puts CRI's checksum, worked out bit by bit, in the last two bytes. */
export function sealed(bytes) {
  let crc = 0;
  for (const byte of bytes.subarray(0, -2)) {
    for (let bit = 7; bit >= 0; bit--) crc = ((crc << 1) & 0xffff) ^ ((crc >> 15) ^ ((byte >> bit) & 1) ? 0x8005 : 0);
  }
  bytes.set([crc >> 8, crc & 0xff], bytes.length - 2);
  return bytes;
}

/** An HCA around `frames`. `bands` is the total, base, stereo, and bands a group. */
export function hcaFile(frames, fields = {}) {
  const { version = 0x200, channels = 1, rate = 44100, delay = 0, padding = 0, resolutions = [1, 15] } = fields;
  const { tracks = 1, config = 0, bands = [128, 128, 0, 0], ath, loop, cipher, midSide = 0 } = fields;
  const header = new ByteWriter("big").ascii("HCA\0").u16(version, 0x60);
  header
    .ascii("fmt\0")
    .u32(channels * 2 ** 24 + rate, frames.length)
    .u16(delay, padding);
  header
    .ascii(version < 0x200 ? "dec\0" : "comp")
    .u16(frames[0].length)
    .u8(...resolutions);
  if (version < 0x200) header.u8(bands[0] - 1, bands[1] - 1, tracks * 16 + config, bands[2] > 0 ? 1 : 0);
  else header.u8(tracks, config, ...bands, midSide, 0);
  if (ath !== undefined) header.ascii("ath\0").u16(ath);
  if (loop) header.ascii("loop").u32(loop[0], loop[1]).u16(loop[2], loop[3]);
  if (cipher !== undefined) header.ascii("ciph").u16(cipher);
  const file = new ByteWriter().bytes(sealed(header.ascii("pad\0").at(0x60).finish()));
  for (const frame of frames) file.bytes(frame);
  return file.finish();
}

/** An HCA frame of `[value, bits]` fields after the sync word, then `filler`'s bits. */
export function hcaFrame(fields, filler) {
  const frame = Uint8Array.from(filler);
  let position = 0;
  for (const [value, bits] of [[0xffff, 16], ...fields]) {
    for (let bit = bits - 1; bit >= 0; bit--, position++) {
      const mask = 0x80 >> (position & 7);
      frame[position >> 3] = (value >> bit) & 1 ? frame[position >> 3] | mask : frame[position >> 3] & ~mask;
    }
  }
  return sealed(frame);
}

/**
 * An HCA of valid frames with random contents, which uses every way of storing scale factors and intensities.
 * `seconds` lists the channels that are the second of a stereo pair.
 */
export function randomHca(fields, seed = 1) {
  const { version = 0x200, channels = 1, bands = [128, 128, 0, 0], seconds = [], frames = 4 } = fields;
  const [total, base, stereo, perGroup] = bands;
  const groups = perGroup ? Math.ceil((total - base - stereo) / perGroup) : 0;
  const bytes = noise(frames * channels * 600, seed);
  let used = 0;
  const below = (limit) => bytes[used++] % limit;
  const series = (count, bits, deltaBits, limit) => {
    const values = Array.from({ length: count }, () => below(limit));
    const reach = 2 ** (deltaBits - 1) - 1;
    for (let n = 1; n < count; n++) {
      if (below(4) > 0) values[n] = Math.max(0, Math.min(limit - 1, values[n - 1] + below(3) - 1));
    }
    return values.flatMap((value, n) => {
      if (n === 0 || deltaBits >= bits) return [[value, bits]];
      const delta = value - values[n - 1];
      return Math.abs(delta) <= reach
        ? [[delta + reach, deltaBits]]
        : [
            [reach * 2 + 1, deltaBits],
            [value, bits],
          ];
    });
  };
  const channelFields = (_, channel) => {
    const isSecond = seconds.includes(channel);
    const deltaBits = below(8);
    const count = isSecond ? base : base + stereo + (version >= 0x300 ? groups : 0);
    const scales = [[deltaBits, 3], ...(deltaBits ? series(count, 6, deltaBits, 48) : [])];
    if (!isSecond) return version >= 0x300 || !groups ? scales : [...scales, ...series(groups, 6, 6, 44)];
    if (version < 0x300) return [...scales, ...series(8, 4, 4, 15)];
    if (below(8) === 0) return [...scales, [15, 4]];
    const width = below(4);
    const [first, ...rest] = series(8, 4, width + 1, 15);
    return [...scales, first, [width, 2], ...rest];
  };
  const frameAt = (_, n) => {
    const sides = Array.from({ length: channels }, channelFields).flat();
    return hcaFrame([[40 + below(120), 9], [below(128), 7], ...sides], noise(channels * 1800, seed + n));
  };
  return hcaFile(Array.from({ length: frames }, frameAt), fields);
}

/** An AWB of `waves`, whose ids are their indices unless given. */
export function awbFile(waves, { ids = waves.map((_, n) => n), subkey = 0, offsetBytes = 4, idBytes = 2 } = {}) {
  const file = new ByteWriter().ascii("AFS2").u8(2, offsetBytes).u16(idBytes).u32(waves.length).u16(32, subkey);
  for (const id of ids) file[`u${idBytes * 8}`](id);
  const table = file.length;
  const offsets = [file.fill((waves.length + 1) * offsetBytes).length];
  for (const wave of waves) offsets.push(file.align(32).bytes(wave).length);
  return file
    .at(table)
    [`u${offsetBytes * 8}`](...offsets)
    .finish();
}

/** A @UTF table. Cells are numbers, strings or bytes; a column that never varies is stored once. */
export function criTable(name, rows) {
  const [schema, cells, strings, data] = Array.from({ length: 4 }, () => new ByteWriter("big"));
  const intern = (text) => strings.ascii(`${text}\0`).length - text.length - 1;
  const isByte = (column) => ["ReferenceType", "Streaming"].includes(column);
  const put = (writer, column, value) => {
    if (typeof value === "number") return isByte(column) ? writer.u8(value) : writer.u16(value);
    if (typeof value === "string") return writer.u32(intern(value));
    writer.u32(data.length, value.length);
    data.bytes(value);
  };
  intern(name);
  const columns = Object.entries(rows[0]);
  const isConstant = (column) => rows.length > 1 && rows.every((row) => row[column] === rows[0][column]);
  for (const [column, value] of columns) {
    const type = typeof value === "number" ? (isByte(column) ? 0 : 2) : typeof value === "string" ? 0xa : 0xb;
    schema.u8(type | (isConstant(column) ? 0x30 : 0x50)).u32(intern(column));
    if (isConstant(column)) put(schema, column, value);
  }
  for (const row of rows) for (const [column] of columns) if (!isConstant(column)) put(cells, column, row[column]);
  const rowsAt = 0x18 + schema.length;
  const dataAt = rowsAt + cells.length + strings.length;
  const table = new ByteWriter("big")
    .ascii("@UTF")
    .u32(dataAt + data.length)
    .u16(1, rowsAt);
  table
    .u32(rowsAt + cells.length, dataAt, 0)
    .u16(columns.length, cells.length / rows.length)
    .u32(rows.length);
  for (const part of [schema, cells, strings, data]) table.bytes(part.finish());
  return table.finish();
}

/** An ACB. `cues` maps names to a reference's type and row; `tables` maps the other tables' names to their rows. */
export function acbFile(cues, tables, bank = new Uint8Array(0)) {
  const all = {
    CueTable: Object.values(cues).map(([ReferenceType, ReferenceIndex]) => ({ ReferenceType, ReferenceIndex })),
    CueNameTable: Object.keys(cues).map((CueName, CueIndex) => ({ CueName, CueIndex })),
    ...tables,
  };
  const inner = Object.entries(all).map(([name, rows]) => [name, criTable(name, rows)]);
  return criTable("Header", [{ Name: "sheet", ...Object.fromEntries(inner), AwbFile: bank }]);
}
