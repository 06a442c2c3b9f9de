import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { bytesSource } from "../../src/core/byte-source.ts";
import { InflateSource } from "../../src/rom/inflate-source.ts";
import { compressYaz0, Narc, replaceEntry, toBytes } from "../../src/rom-api.ts";
import { noise, openAmong } from "../support/audio.ts";
import { patched, struct } from "../support/reference.ts";
import { bytesAt, chime, dsRomFile, join, narcFile, nroFile, pathsBelow, saved, text, u8File, u32 } from "./images.ts";

const TREE = { "a.txt": text("hello"), "chime.swav": chime(), sub: { "odd.bin": noise(33) } };
const PATHS = ["a.txt", "chime.swav", "sub/odd.bin"];

describe("NARC", () => {
  test.each([
    ["big", "\xfe\xff\0\x01"],
    ["little", "\xff\xfe\x01\0"],
  ])("reads, changes and builds one whose mark and version are %s-endian", async (byteOrder, start) => {
    const bytes = narcFile(TREE, { start });
    expect(await pathsBelow((await openAmong({ a: bytes })).item)).toEqual(PATHS);
    const narc = await Narc.open(bytes);
    expect(await saved(narc)).toEqual(bytes);
    narc.set("a.txt", noise(41));
    expect(await saved(narc)).toEqual(narcFile({ ...TREE, "a.txt": noise(41) }, { start }));
    const made = Object.assign(new Narc(), { byteOrder });
    for (const path of narc.paths()) made.set(path, narc.get(path));
    expect(await saved(made)).toEqual(await saved(narc));
  });

  test("adds and removes named files", async () => {
    const narc = await Narc.open(narcFile(TREE));
    narc.remove("a.txt");
    narc.set("b", text("b"));
    narc.set("sub/more/c", text("c"));
    const tree = { "chime.swav": chime(), b: text("b"), sub: { "odd.bin": noise(33), more: { c: text("c") } } };
    expect(await saved(narc)).toEqual(narcFile(tree));
  });

  test("files with no names keep their numbers", async () => {
    const bytes = narcFile([text("a"), text("b"), chime(), text("d")]);
    const { item } = await openAmong({ a: bytes });
    expect(await pathsBelow(item)).toEqual(["0000", "0001", "0002", "0003"]);
    expect((await item.track()).path).toBe("a/0002");
    const narc = await Narc.open(bytes);
    narc.remove("0003");
    narc.remove(0);
    narc.set("0004", text("e"));
    expect(await saved(narc)).toEqual(narcFile([text(""), text("b"), chime(), text(""), text("e")]));
    expect(() => narc.set("0002.swav", chime())).toThrow(/numbers and no names/);
  });

  test("keeps its packer's alignment and padding", async () => {
    const habits = { alignment: 0x20, padding: 0 };
    const narc = await Narc.open(narcFile(TREE, habits));
    narc.set(0, noise(70));
    expect(await saved(narc)).toEqual(narcFile({ ...TREE, "a.txt": noise(70) }, habits));
  });

  test("an entry that ends before it starts does not hide the others, and can be replaced", async () => {
    const { item } = await openAmong({ a: patched(narcFile(TREE), "LE", { 28: [4, 9, 2] }) });
    await expect(bytesAt(item, "a.txt")).rejects.toThrow(/ends before it starts/);
    expect(await bytesAt(item, "sub/odd.bin")).toEqual(noise(33));
    expect(await toBytes(await replaceEntry(await item.open("a.txt"), text("hello")))).toEqual(narcFile(TREE));
  });
});

describe("U8", () => {
  test("is read through Yaz0, without its folder called dot", async () => {
    const { item } = await openAmong({ "a.szs": compressYaz0(u8File({ ".": { ...TREE, z: text("z") } })) });
    expect(await pathsBelow(item)).toEqual([...PATHS, "z"]);
    expect(await bytesAt(item, "sub/odd.bin")).toEqual(noise(33));
  });

  test("has its files replaced", async () => {
    const { item } = await openAmong({ "a.arc": u8File(TREE) }, "a.arc/a.txt");
    expect(await toBytes(await replaceEntry(item, noise(100)))).toEqual(u8File({ ...TREE, "a.txt": noise(100) }));
  });

  test("a folder that ends before itself is no cycle", async () => {
    const { item } = await openAmong({ "a.arc": patched(u8File(TREE), "BE", { 76: [4, 0] }) });
    expect(await pathsBelow(item)).toEqual(["a.txt", "chime.swav", "odd.bin"]);
  });
});

describe("NRO", () => {
  test("has segments, titles and a RomFS", async () => {
    const { item } = await openAmong({ "a.nro": nroFile() });
    const paths = ["text.bin", "rodata.bin", "data.bin", "control.nacp", "romfs/top.txt", "romfs/sound/chime.swav"];
    expect(await pathsBelow(item)).toEqual(paths);
    expect(await item.details()).toMatchObject({
      title: "Demo",
      version: "1.2.3",
      buildId: "abcdef01",
      bssSize: 0x1000,
    });
    expect(await bytesAt(item, "rodata.bin")).toEqual(text("read only data.."));
    expect((await item.track()).path).toBe("a.nro/romfs/sound/chime.swav");
    await expect(replaceEntry(await item.open("romfs/top.txt"), text(""))).rejects.toThrow(/one entry of this NRO/);
  });

  test("needs no assets, and survives a cycle in them", async () => {
    expect(await pathsBelow((await openAmong({ "a.nro": nroFile().subarray(0, 0xc0) })).item)).toHaveLength(3);
    const { item, warnings } = await openAmong({ "a.nro": patched(nroFile(), "LE", { [248 + 80 + 24 + 8]: [4, 0] }) });
    expect(await pathsBelow(await item.open("romfs"))).toEqual(["top.txt", "sound/chime.swav"]);
    expect(warnings).toEqual([expect.stringMatching(/cycle/)]);
  });
});

describe("ZIP", () => {
  const directoryOf = (zip) => u32(zip, zip.length - 6);

  test("holds ROMs and music, deflated or stored", async () => {
    const zip = zipSync({
      "set/game.nds": dsRomFile(TREE),
      "set/曲.swav": [chime(20), { level: 0 }],
      "__MACOSX/set/._曲.swav": noise(9),
      "empty/": new Uint8Array(),
    });
    const { item } = await openAmong({ "a.zip": join(zip, text("trailing bytes")) });
    const paths = [];
    for await (const track of item.tracks()) paths.push(track.path);
    expect(paths).toEqual(["a.zip/set/game.nds/data/chime.swav", "a.zip/set/曲.swav"]);
    await expect(replaceEntry(await item.open("set/game.nds/data/a.txt"), text(""))).rejects.toThrow(
      /romwave extract unpacks/,
    );
  });

  test("names cannot climb out", async () => {
    const { item } = await openAmong({
      "a.zip": zipSync({ "../../x": text("1"), "/etc/y": text("2"), "C:\\w\\z": text("3") }),
    });
    expect(await pathsBelow(item)).toEqual(["__/__/x", "etc/y", "C_/w/z"]);
  });

  test("reads Zip64's sizes and end record", async () => {
    const local = struct("LE", { 0: "PK\x03\x04", 26: [2, 1], 30: "ahi" });
    const record = struct("LE", {
      0: "PK\x01\x02",
      20: [4, -1, -1],
      28: [2, 1, 28],
      42: [4, -1],
      46: "a",
      47: [2, 1, 24],
      51: [4, 2, 0, 2, 0, 0, 0],
    });
    const end = struct(
      "LE",
      {
        0: "PK\x06\x06",
        40: [4, record.length, 0, local.length, 0],
        56: "PK\x06\x07",
        64: [4, local.length + record.length],
        76: "PK\x05\x06",
        88: [4, -1, -1],
      },
      98,
    );
    expect(await bytesAt((await openAmong({ "a.zip": join(local, record, end) })).item, "a")).toEqual(text("hi"));
  });

  test.each([
    ["a password", { 8: [2, 1] }, /needs a password/],
    ["another method", { 10: [2, 14] }, /compressed with LZMA/],
    ["a wrong checksum", { 16: [4, 1] }, /checksum is wrong/],
    ["more data than it says", { 24: [4, 10] }, /does not have the 10 bytes/],
    ["less data than it says", { 24: [4, 5000] }, /does not have the 5,000 bytes/],
    ["a bomb", { 24: [4, 0xf0000000] }, /limit: .*expand over 100 times/],
  ])("an entry with %s is refused, and its sibling is not", async (_, fields, message) => {
    const zip = zipSync({ bad: new Uint8Array(900), good: chime() });
    const moved = Object.entries(fields).map(([offset, value]) => [directoryOf(zip) + Number(offset), value]);
    const { item } = await openAmong({ "a.zip": patched(zip, "LE", Object.fromEntries(moved)) });
    await expect(bytesAt(item, "bad")).rejects.toThrow(message);
    expect(await bytesAt(item, "good")).toEqual(chime());
  });

  test("one that was cut short says so", async () => {
    const { item } = await openAmong({ "a.zip": zipSync({ a: noise(500) }).subarray(0, 300) });
    await expect(item.info()).rejects.toThrow(/truncated: the ZIP's directory is missing/);
  });

  test("a large entry is read in any order, without starting over", async () => {
    const pattern = noise(30_000);
    const data = Buffer.alloc(7 << 20, pattern);
    for (let at = 0; at < data.length; at += 50) data[at] = at >> 9;
    const gzip = gzipSync(data, { level: 1 });
    const packed = bytesSource(gzip.subarray(10, -8));
    let read = 0;
    const counted = {
      size: packed.size,
      release() {},
      read(offset, length) {
        read += length;
        return packed.read(offset, length);
      },
    };
    const source = new InflateSource(counted, data.length, u32(gzip, gzip.length - 8), 1 << 20);
    const isRight = async (offset) =>
      Buffer.compare(await source.read(offset, 99_000), data.subarray(offset, offset + 99_000)) === 0;
    expect(await Promise.all([data.length - 99_000, 5, 3_000_000].map(isRight))).toEqual([true, true, true]);
    read = 0;
    expect(await isRight(5_000_000)).toBe(true);
    expect(read).toBeLessThan(packed.size / 3);
    source.release();
    read = 0;
    expect([await isRight(5_000_000), read]).toEqual([true, 0]);
    expect(await Promise.all([4_900_000, 2_500_000, 0].map(isRight))).toEqual([true, true, true]);
  });
});

describe("bombs", () => {
  async function errorsOf(files) {
    const errors = [];
    const { item } = await openAmong(files);
    for await (const _ of item.tracks({ onError: ({ code }) => errors.push(code) }));
    return errors;
  }

  test("an archive whose entries are all itself is walked only so far", async () => {
    const bytes = u8File(Object.fromEntries(Array.from({ length: 20 }, (_, n) => [`f${n}`, text("")])));
    const nodes = Array.from({ length: 20 }, (_, n) => [0x30 + n * 12, [4, 0, bytes.length]]);
    expect(await errorsOf({ a: patched(bytes, "BE", Object.fromEntries(nodes)) })).toEqual(Array(400).fill("limit"));
  });

  test("ZIPs of ZIPs of ZIPs are walked only so far", async () => {
    const copies = (bytes) =>
      Object.fromEntries(Array.from({ length: 30 }, (_, n) => [`f${n}`, [bytes, { level: 0 }]]));
    const layer = (bytes) => zipSync({ inner: zipSync(copies(bytes)) });
    const errors = await errorsOf({
      a: Array(8)
        .fill(0)
        .reduce(layer, zipSync({ a: text("") })),
    });
    expect(new Set(errors)).toEqual(new Set(["limit"]));
  });

  test("a compressed file that is within the limit of size is refused by its ratio", async () => {
    const bomb = struct("LE", { 0: [4, 0x11, 100 << 20] }, 8000);
    await expect((await openAmong({ "a.lz": bomb })).item.info()).rejects.toThrow(/limit: 13,107 times/);
  });
});
