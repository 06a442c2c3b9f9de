import { expect, test } from "vitest";
import { encodeString, GbaRom } from "../../src/rom-api.ts";
import { noise, openAmong } from "../support/audio.ts";
import { gbaFile, join, lzLiterals, saved, text, u32 } from "./images.ts";

const TABLE = { characters: { 0: " ", 187: "A", 188: "B", 83: "PK", 202: "P", 64769: "<name>" } };
const PICTURE = lzLiterals(text("sixteen bytes..."));
/** Entries 0 and 1 of the table share a picture; entry 2 has its own. */
const FIELDS = {
  256: [4, 0x08000200, 0, 0x08000200, 1, 0x08000300, 2, 0, 3],
  512: PICTURE,
  768: PICTURE,
  1024: "\xbb\x00\xbc\xff\x53\xca\x07\xbb\xfd\x01\xff",
};
const rom = (fields = {}, options = {}) => GbaRom.open(gbaFile({ ...FIELDS, ...fields }, options));

test("reads the header, as a class and as a container", async () => {
  const header = { title: "TEST GAME", gameCode: "ATSE", makerCode: "01", version: 1 };
  expect((await rom()).header).toEqual(header);
  const { item } = await openAmong({ "dump.bin": gbaFile() });
  expect(await item.details()).toEqual(header);
  await expect(item.track()).rejects.toThrow(/no known audio in this GBA ROM .*searched/);
  await expect(GbaRom.open(noise(0x200))).rejects.toThrow(/not a GBA ROM/);
});

test("follows pointers and tables of them to LZ77 data", async () => {
  const gba = await rom();
  expect(gba.pointerTable(0x100, 4, 8)).toEqual([0x200, 0x200, 0x300, undefined]);
  expect(gba.readLz77(gba.pointerAt(0x110))).toEqual({ data: text("sixteen bytes..."), packedSize: 22 });
  expect(() => gba.pointerAt(0x118)).toThrow(/0x0 does not point into the ROM, at 0x118/);
  expect(() => gba.readLz77(0x100)).toThrow(/starts with 0x10/);
  expect(() => gba.read(0x08000100, 4)).toThrow(/its offset is 0x100/);
});

test("reads and writes strings by the caller's table", async () => {
  const gba = await rom();
  expect(gba.stringTable(0x400, 2, 4, TABLE)).toEqual(["A B", "PKP{07}A"]);
  expect(gba.readString(0x404, TABLE)).toBe("PKP{07}A<name>");
  expect(gba.readString(0x400, { ...TABLE, terminator: 0 })).toBe("A");
  expect(encodeString("PKP{07}A<name>", TABLE)).toEqual(gba.read(0x404, 7));
  expect(() => encodeString("A€", TABLE)).toThrow(/no code for "€"/);
  expect(() => gba.readString(0x800, { ...TABLE, terminator: 0 })).toThrow(/no end/);
});

test("finds aligned free space, clear of the data before it and of what was written", async () => {
  const gba = await rom({ 1280: new Uint8Array(0x40).fill(0xff), 2048: "\x01" });
  expect(gba.findFreeSpace(16)).toBe(0x808);
  expect(gba.findFreeSpace(16, { alignment: 0x100 })).toBe(0x900);
  expect(gba.findFreeSpace(0x3c, { start: 0x480 })).toBe(0x504);
  expect(gba.findFreeSpace(0x3d, { start: 0x480 })).toBe(0x808);
  gba.write(0x808, new Uint8Array(10).fill(0xff));
  expect(gba.findFreeSpace(16)).toBe(0x814);
  expect(() => gba.findFreeSpace(0x2000000)).toThrow(/no free space/);
});

test("repoints an entry, and wipes the old data only once nothing points there", async () => {
  const gba = await rom();
  expect(gba.repoint(0x100, text("first"), { oldSize: 22 })).toEqual({ offset: 0x804, wiped: false });
  expect(gba.read(0x200, 22)).toEqual(PICTURE);
  expect(gba.repoint(0x108, text("second"), { oldSize: 22 })).toEqual({ offset: 0x810, wiped: true });
  const fields = { 256: [4, 0x08000804, 0, 0x08000810, 1, 0x08000300, 2, 0, 3], 2052: "first", 2064: "second" };
  expect(await saved(gba)).toEqual(gbaFile({ ...FIELDS, ...fields, 512: new Uint8Array(22).fill(0xff) }));
});

test.each([
  ["a script's unaligned pointer", { 1537: [4, 0x08000300] }],
  ["a pointer into the middle", { 1536: [4, 0x08000308] }],
])("%s keeps data from being wiped", async (_, fields) => {
  expect((await rom(fields)).repoint(0x110, text("new"), { oldSize: 22 }).wiped).toBe(false);
  expect((await rom()).repoint(0x110, text("new"), { oldSize: 22 }).wiped).toBe(true);
});

test("a trimmed ROM grows, and a changed header gets its checksum; the input stays as it was", async () => {
  const before = gbaFile(FIELDS, { size: 0x800 });
  const gba = await GbaRom.open(before);
  expect(await saved(gba)).toEqual(before);
  gba.write(0xa0, text("BEST"));
  gba.repoint(0x118, text("abcde"));
  const after = await saved(gba);
  expect(after.subarray(0, 0xc0)).toEqual(gbaFile({ 160: "BEST GAME\0\0\0ATSE01\x96" }).subarray(0, 0xc0));
  expect([u32(after, 0x118), after.subarray(0x804)]).toEqual([0x08000804, join(text("abcde"), [255, 255, 255])]);
  expect(before).toEqual(gbaFile(FIELDS, { size: 0x800 }));
});
