// ROMs and archives laid out from the formats' descriptions, and read back, without any of the code under test.
import { toBytes } from "../../src/rom-api.ts";
import { noise } from "../support/audio.ts";
import { pcmAudio, swavFile } from "../support/files.ts";
import { patched, struct } from "../support/reference.ts";

export const text = (string) => new Uint8Array(Buffer.from(string, "latin1"));
export const join = (...parts) => new Uint8Array(Buffer.concat(parts.map((part) => Uint8Array.from(part))));
export const saved = async (archive) => toBytes(await archive.save());
export const bytesAt = async (item, path) => toBytes(await (await item.open(path)).bytes());
export const chime = (samples = 16) => swavFile(0, pcmAudio(1, samples, 8).channels[0].bytes);
export const u32 = (bytes, offset) => Buffer.from(bytes).readUInt32LE(offset);
export const u16 = (bytes, offset) => Buffer.from(bytes).readUInt16LE(offset);
const up = (value, multiple) => Math.ceil(value / multiple) * multiple;

/** The paths of all the files below an item, without going into containers. */
export async function pathsBelow(item, prefix = "") {
  const paths = [];
  for (const child of await item.list())
    paths.push(
      ...("folder" in child.entry ? await pathsBelow(child, `${prefix}${child.name}/`) : [prefix + child.name]),
    );
  return paths;
}

/** CRC-16/MODBUS, by the table of nibbles that the DS BIOS has. */
export function modbus(bytes) {
  const table = [0, 0xcc01, 0xd801, 0x1400, 0xf001, 0x3c00, 0x2800, 0xe401];
  const step = (crc, nibble) => (crc >> 4) ^ table[(crc ^ nibble) & 7] ^ ((crc ^ nibble) & 8 ? 0xa001 : 0);
  return bytes.reduce((crc, byte) => step(step(crc, byte), byte >> 4), 0xffff);
}

/** LZ10 or LZ11 that is all literals. */
export function lzLiterals(data, type = 0x10) {
  const groups = Array.from({ length: Math.ceil(data.length / 8) }, (_, n) => [0, ...data.subarray(n * 8, n * 8 + 8)]);
  return join(struct("LE", { 0: [4, type + data.length * 256] }), ...groups);
}

/** A tree is an object of names (one character a byte) to bytes or trees. */
export function nameTable(tree, firstId = 0) {
  const folders = [{ tree, parent: 0 }];
  const files = [];
  const lists = [];
  for (const [index, folder] of folders.entries()) {
    folder.first = firstId + files.length;
    const names = Object.entries(folder.tree).map(([name, value]) => {
      if (value instanceof Uint8Array) return files.push(value) && join([name.length], text(name));
      folders.push({ tree: value, parent: 0xf000 + index });
      return join([0x80 | name.length], text(name), [folders.length - 1, 0xf0]);
    });
    lists.push(join(...names, [0]));
  }
  const records = folders.map(({ first, parent }, n) =>
    struct("LE", {
      0: [4, folders.length * 8 + join(...lists.slice(0, n)).length],
      4: [2, first, parent || folders.length],
    }),
  );
  return { table: join(...records, ...lists), files };
}

/** From a tree, or from an array for one with no names. */
export function narcFile(contents, { start = "\xfe\xff\0\x01", alignment = 4, padding = 0xff } = {}) {
  const { table, files } = Array.isArray(contents)
    ? { table: [4, 0, 0, 0, 0, 0, 1, 0], files: contents }
    : nameTable(contents);
  const pad = (bytes, multiple) => join(bytes, Array(up(bytes.length, multiple) - bytes.length).fill(padding));
  const block = (magic, body) => struct("LE", { 0: magic, 4: [4, 8 + body.length], 8: body });
  const offsets = files.map((_, n) => files.slice(0, n).reduce((end, file) => end + up(file.length, alignment), 0));
  const body = join(
    block(
      "BTAF",
      struct("LE", { 0: [4, files.length, ...files.flatMap((file, n) => [offsets[n], offsets[n] + file.length])] }),
    ),
    block("BTNF", pad(table, 4)),
    block("GMIF", join(...files.map((file) => pad(file, alignment)))),
  );
  return struct("LE", { 0: `NARC${start}`, 8: [4, 16 + body.length], 12: [2, 16, 3], 16: body });
}

export const NITRO_FOOTER = struct("LE", { 0: [4, 0xdec00621, 0x900, 0] });
export const SIGNATURE = noise(0x88, 9);

export function bannerFile(title) {
  const banner = struct("LE", { 0: [2, 1], 832: new Uint8Array(Buffer.from(title, "utf16le")) }, 0x840);
  return patched(banner, "LE", { 2: [2, modbus(banner.subarray(0x20))] });
}

export const sealed = (rom) => patched(rom, "LE", { 350: [2, modbus(rom.subarray(0, 0x15e))] });

/**
 * A ROM as the SDK lays one out. `overlays` are `{ bytes, size }`, compressed where a size is given. `dsi` adds a DSi
 * area at that offset. `chip` pads to that size.
 */
export function dsRomFile(
  tree,
  { arm9 = noise(0x4100, 2), overlays = [], alignment = 0x200, dsi, chip, start = 0x4000 } = {},
) {
  const { table, files } = nameTable(tree, overlays.length);
  const fields = {};
  let end = start;
  const place = (bytes) => {
    const offset = up(end, alignment);
    if (bytes.length > 0) fields[offset] = bytes;
    end = offset + bytes.length;
    return offset;
  };
  const records = overlays.map(({ bytes, size }, id) =>
    struct("LE", {
      0: [4, id, 0x02100000, size ?? bytes.length, 0x20, 0, 0, id, size ? 0x01000000 + bytes.length : 0],
    }),
  );
  place(join(arm9, NITRO_FOOTER));
  const y9 = overlays.length > 0 ? place(join(...records)) : 0;
  const extents = overlays.flatMap(({ bytes }) => [place(bytes), end]);
  const arm7 = place(noise(0x123, 3));
  const names = place(table);
  const fat = place(new Uint8Array((overlays.length + files.length) * 8));
  const banner = place(bannerFile("Test game\nNobody"));
  extents.push(...files.flatMap((bytes) => [place(bytes), end]));
  if (extents.length > 0) fields[fat] = struct("LE", { 0: [4, ...extents] });
  const used = up(end, 4);
  const header = {
    0: "TEST GAME\0\0\0ATSE01",
    32: [4, start, 0x02000800, 0x02000000, arm9.length, arm7, 0x02380000, 0x02380000, 0x123],
    64: [4, names, table.length, fat, extents.length * 4, y9, records.length * 32],
    104: [4, banner],
    128: [4, used, 0x4000],
    [used]: SIGNATURE,
  };
  const dsiFields = dsi && {
    18: [1, 2],
    144: [2, dsi / 0x80000, dsi / 0x80000],
    448: [4, dsi + 0x3000, 0, 0x02400000, 0x500, dsi + 0x3800, 0, 0x02e80000, 0x300],
    528: [4, dsi + 0x3b00],
    544: [4, dsi + 0x3000, 0x500],
    [dsi]: noise(0x3b00, 4),
  };
  const bytes = struct("LE", { ...fields, ...header, ...dsiFields });
  const rom = join(bytes, new Uint8Array(Math.max(0, (chip ?? 0) - bytes.length)).fill(0xff));
  return sealed(patched(rom, "LE", { 108: [2, modbus(rom.subarray(0x4000, 0x8000))] }));
}

/** What a console would find in a ROM. */
export function readDsRom(rom) {
  const part = (offset, size) => rom.slice(u32(rom, offset), u32(rom, offset) + u32(rom, size));
  const [names, fat] = [part(0x40, 0x44), part(0x48, 0x4c)];
  const byId = Array.from({ length: fat.length / 8 }, (_, id) => rom.slice(u32(fat, id * 8), u32(fat, id * 8 + 4)));
  const files = {};
  const visit = (folder, prefix) => {
    for (let at = u32(names, folder * 8), id = u16(names, folder * 8 + 4); names[at] !== 0; ) {
      const name = Buffer.from(names.subarray(at + 1, at + 1 + (names[at] & 0x7f))).toString("latin1");
      const isFolder = names[at] > 0x7f;
      at += 1 + name.length + (isFolder ? 2 : 0);
      if (isFolder) visit(u16(names, at - 2) - 0xf000, `${prefix}${name}/`);
      else files[prefix + name] = byId[id++];
    }
  };
  visit(0, "");
  return {
    files,
    byId,
    offsets: byId.map((_, id) => u32(fat, id * 8)),
    arm9: part(0x20, 0x2c),
    arm7: part(0x30, 0x3c),
    y9: part(0x50, 0x54),
    banner: rom.slice(u32(rom, 0x68), u32(rom, 0x68) + 0x840),
    signature: rom.slice(u32(rom, 0x80), u32(rom, 0x80) + 0x88),
    isSealed: u16(rom, 0x15e) === modbus(rom.subarray(0, 0x15e)),
  };
}

export function u8File(tree) {
  const nodes = [];
  const visit = (name, value, parent) => {
    const node = { name, value, parent };
    const index = nodes.push(node) - 1;
    if (!(value instanceof Uint8Array)) for (const entry of Object.entries(value)) visit(...entry, index);
    node.end = nodes.length;
  };
  visit("", tree, 0);
  const names = nodes.map(({ name }) => `${name}\0`);
  const tableSize = nodes.length * 12 + names.join("").length;
  const fields = {
    0: [4, 0x55aa382d, 0x20, tableSize, up(0x20 + tableSize, 0x20)],
    [0x20 + nodes.length * 12]: names.join(""),
  };
  let end = 0x20 + tableSize;
  for (const [index, { value, parent, end: next }] of nodes.entries()) {
    const nameOffset = names.slice(0, index).join("").length;
    const isFile = value instanceof Uint8Array;
    fields[0x20 + index * 12] = isFile
      ? [4, nameOffset, up(end, 0x20), value.length]
      : [4, 0x01000000 + nameOffset, parent, next];
    if (!isFile) continue;
    fields[up(end, 0x20)] = value;
    end = up(end, 0x20) + value.length;
  }
  return struct("BE", fields);
}

/** Its RomFS has top.txt, and sound/chime.swav. */
export function nroFile() {
  const none = 0xffffffff;
  const folders = struct(
    "LE",
    { 0: [4, 0, none, 0x18, 0, none, 0], 24: [4, 0, none, none, 0x28, none, 5], 48: "sound" },
    0x38,
  );
  const files = struct("LE", {
    0: [4, 0, none, 0, 0, 3, 0, none, 7],
    32: "top.txt",
    40: [4, 0x18, none, 0x10, 0, chime().length, 0, none, 10],
    72: "chime.swav",
  });
  const wide = (...values) => [4, ...values.flatMap((value) => [value, 0])];
  const romfs = struct("LE", {
    0: wide(0x50, 0x50, 0, 0x50, folders.length, 0x90, 0, 0x90, files.length, 0x100),
    80: folders,
    144: files,
    256: "top",
    272: chime(),
  });
  const nacp = struct("LE", { 0: "Demo", 512: "Nobody", 12384: "1.2.3" }, 0x4000);
  return struct("LE", {
    16: "NRO0",
    24: [4, 0xc0, 0, 0, 0x90, 0x90, 0x10, 0xa0, 0x20, 0x1000],
    64: [1, 0xab, 0xcd, 0xef, 0x01],
    144: "read only data..",
    192: "ASET",
    200: wide(0, 0, 0x38 + romfs.length, nacp.length, 0x38, romfs.length),
    248: join(romfs, nacp),
  });
}

/** `size` bytes, of which those from `free` on are 0xFF. */
export function gbaFile(fields = {}, { size = 0x1000, free = 0x800 } = {}) {
  const blank = new Uint8Array(size).fill(0xff, free);
  blank.set([0x2e, 0, 0, 0xea]);
  const rom = patched(blank, "LE", { 160: "TEST GAME\0\0\0ATSE01\x96", 188: [1, 1], ...fields });
  return patched(rom, "LE", { 189: [1, -(0x19 + rom.subarray(0xa0, 0xbd).reduce((a, b) => a + b)) & 0xff] });
}
