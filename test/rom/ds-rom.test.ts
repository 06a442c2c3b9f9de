import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BaseSource } from "../../src/core/byte-source.ts";
import { open } from "../../src/index.ts";
import { compressBlz, DsRom, replaceEntry, toBytes } from "../../src/rom-api.ts";
import { noise, openAmong } from "../support/audio.ts";
import { patched, struct } from "../support/reference.ts";
import {
  bannerFile,
  bytesAt,
  chime,
  dsRomFile,
  join,
  modbus,
  NITRO_FOOTER,
  pathsBelow,
  readDsRom,
  SIGNATURE,
  saved,
  sealed,
  text,
  u16,
  u32,
} from "./images.ts";

const TREE = {
  "a.bin": noise(700, 5),
  sound: { "chime.swav": chime(), "empty.bin": text("") },
  z: { "last.txt": text("last") },
};
const FILES = {
  "a.bin": TREE["a.bin"],
  "sound/chime.swav": chime(),
  "sound/empty.bin": text(""),
  "z/last.txt": text("last"),
};
const CODE = text("overlay ".repeat(50));
const OVERLAYS = [{ bytes: compressBlz(CODE), size: CODE.length }, { bytes: noise(64, 6) }];
const ROM = dsRomFile(TREE, { overlays: OVERLAYS });

/** A program of three sections, with the SDK's settings at 0x900. */
const PROGRAM = struct("LE", {
  2304: [4, 0x02005030, 0x02005048, 0x02005000, 0, 0, 0, 0, 0xdec00621, 0x2106c0de],
  20480: noise(0x30),
  20528: [4, 0x01ff8000, 0x20, 0, 0x027e0000, 0x10, 0x40],
});

describe("reading", () => {
  test("lists the files that ndstool unpacks, and the header's facts", async () => {
    const { item, warnings } = await openAmong({ "game.nds": ROM });
    expect(await pathsBelow(item)).toEqual([
      ...["header.bin", "arm9.bin", "arm7.bin", "y9.bin", "banner.bin"],
      ...Object.keys(FILES).map((path) => `data/${path}`),
      ...["overlay/overlay_0000.bin", "overlay/overlay_0001.bin"],
    ]);
    expect(await item.details()).toMatchObject({
      title: "TEST GAME",
      gameCode: "ATSE",
      bannerTitle: "Test game / Nobody",
    });
    expect(await bytesAt(item, "arm9.bin")).toEqual(join(noise(0x4100, 2), NITRO_FOOTER));
    expect((await (await item.open("overlay/overlay_0000.bin")).info()).compression).toEqual(["BLZ"]);
    expect(warnings).toEqual([]);
  });

  test("is known by its checksum under any name, and its header alone is not a ROM", async () => {
    const { item } = await openAmong({ "dump.bin": ROM });
    expect((await item.info()).format).toBe("NDS");
    expect((await (await item.open("header.bin")).info()).type).toBe("other");
    await expect(DsRom.open(noise(0x1000))).rejects.toThrow(/not a DS ROM/);
  });

  test("gives files by path and by number, and overlays compressed or not", async () => {
    const rom = await DsRom.open(new Blob([ROM]));
    expect(rom.paths().slice(1, 4)).toEqual(["overlay/overlay_0001.bin", "data/a.bin", "data/sound/chime.swav"]);
    expect(await toBytes(rom.get(3))).toEqual(await toBytes(rom.get("data/sound/chime.swav")));
    const overlays = await rom.overlays();
    expect(overlays).toMatchObject([
      { address: 0x02100000, size: 400, isCompressed: true },
      { fileId: 1, isCompressed: false },
    ]);
    expect(await Promise.all(overlays.map((overlay) => rom.overlayCode(overlay)))).toEqual([CODE, noise(64, 6)]);
    expect(await rom.overlays("arm7")).toEqual([]);
    expect(() => rom.get("data/nothing")).toThrow(/no file "data\/nothing"/);
  });

  test.each([false, true])("finds a program's sections (compressed: %s)", async (isCompressed) => {
    const rom = await DsRom.open(dsRomFile({}, { arm9: isCompressed ? compressBlz(PROGRAM, 0x4000) : PROGRAM }));
    expect(await rom.program("arm9")).toMatchObject({
      isCompressed,
      entryPoint: 0x02000800,
      sections: [
        { address: 0x02000000, data: PROGRAM.subarray(0, 0x5000) },
        { address: 0x01ff8000, data: noise(0x20), bssSize: 0 },
        { address: 0x027e0000, data: noise(0x30).subarray(0x20), bssSize: 0x40 },
      ],
    });
    expect((await rom.program("arm7")).sections).toEqual([{ address: 0x02380000, data: noise(0x123, 3), bssSize: 0 }]);
  });

  test("decodes Shift-JIS names, and makes dangerous ones safe", async () => {
    const names = ["\x83\x65\x81\x5b\x83\x7d.strm", "../x", "..", "CON", "a\x1b[2Jb", "same", "SAME"];
    const { item } = await openAmong({
      "a.nds": dsRomFile(Object.fromEntries(names.map((name) => [name, text(name)]))),
    });
    expect(await pathsBelow(await item.open("data"))).toEqual([
      "テーマ.strm",
      ".._x",
      "__",
      "_CON",
      "a_[2Jb",
      "same",
      "SAME (2)",
    ]);
  });

  test("an entry past the end, or a cycle of folders, does not hide the others", async () => {
    const names = u32(ROM, 0x40);
    const subfolder = Buffer.from(ROM).indexOf("\x81z", names, "latin1") + 2;
    const bad = patched(ROM, "LE", { [u32(ROM, 0x48) + 2 * 8 + 4]: [4, 0x7fffffff], [subfolder]: [2, 0xf000] });
    const { item, warnings } = await openAmong({ "a.nds": bad });
    await expect(bytesAt(item, "data/a.bin")).rejects.toThrow(/a\.nds\/data\/a\.bin: truncated/);
    expect((await item.track()).path).toBe("a.nds/data/sound/chime.swav");
    expect(await bytesAt(item, "data/0005")).toEqual(text("last"));
    expect(warnings).toEqual([expect.stringMatching(/"z" .*cycle/)]);
    const rom = await DsRom.open(bad);
    expect(() => rom.set("data/new", text("x"))).toThrow(/names are damaged/);
    rom.set("data/sound/empty.bin", text("x"));
    await expect(rom.save()).rejects.toThrow(/truncated/);
  });

  test("refuses folders nested without end", async () => {
    const deep = Array(100)
      .fill(0)
      .reduce((tree) => ({ d: tree }), {});
    await expect(DsRom.open(dsRomFile(deep))).rejects.toThrow(/limit: 65 folders/);
  });

  test("a ROM with no audio says what was there", async () => {
    const { item } = await openAmong({
      "a.nds": dsRomFile({ a: text("RGCN...."), b: text("RGCN...."), "c.mod": noise(99) }),
    });
    await expect(item.track()).rejects.toThrow(/no known audio in the 7 files examined: 4 \.bin, 2 NCGR, 1 \.mod/);
  });

  test("listing and editing read little of a large ROM", async () => {
    const start = patched(ROM, "LE", { [u32(ROM, 0x48) + 5 * 8]: [4, 0x100000, 0x20000000], 128: [4, 0x20000000] });
    let read = 0;
    class Large extends BaseSource {
      fetch(offset, length) {
        read += length;
        return struct("LE", { 0: start.subarray(offset, offset + length) }, length);
      }
    }
    const item = await open(new Large(0x20000000), { name: "big.nds" });
    expect(await pathsBelow(item)).toHaveLength(11);
    const copy = await replaceEntry(await item.open("data/a.bin"), noise(2000));
    expect(copy.size).toBeGreaterThan(0x20000000);
    expect(read).toBeLessThan(0x20000);
  });
});

describe("saving", () => {
  test("an unchanged ROM keeps every byte, a wrong checksum too", async () => {
    const odd = patched(ROM, "LE", { 350: [2, 0x1234] });
    const rom = await DsRom.open(odd);
    rom.set("data/a.bin", noise(700, 5));
    expect(await saved(rom)).toEqual(odd);
  });

  test("a change of the same size touches nothing else", async () => {
    const rom = await DsRom.open(dsRomFile(TREE, { arm9: noise(0x5000) }));
    rom.set("data/a.bin", noise(700, 8));
    expect(await saved(rom)).toEqual(dsRomFile({ ...TREE, "a.bin": noise(700, 8) }, { arm9: noise(0x5000) }));
  });

  test("any run of changes gives the files that were asked for, and keeps the rest", async () => {
    const paths = [...Object.keys(FILES), "b.bin", "sound/new.bin", "new/deep/x"];
    const change = fc.tuple(fc.constantFrom(...paths), fc.option(fc.constantFrom(0, 1, 511, 512, 700, 3000)));
    const holds = async (changes, alignment) => {
      const before = dsRomFile(TREE, { overlays: OVERLAYS, alignment });
      const rom = await DsRom.open(before);
      const files = { ...FILES };
      for (const [path, size] of changes) {
        if (size !== null) files[path] = noise(size, size);
        if (size !== null) rom.set(`data/${path}`, files[path]);
        else if (files[path] && delete files[path]) rom.remove(`data/${path}`);
      }
      const after = readDsRom(await saved(rom));
      const { arm9, arm7, y9, banner } = readDsRom(before);
      expect(after).toMatchObject({ arm9, arm7, y9, banner, signature: SIGNATURE, isSealed: true });
      expect(after.files).toEqual(files);
      expect(after.byId.slice(0, 2)).toEqual(OVERLAYS.map(({ bytes }) => bytes));
      expect(after.offsets.filter((offset, id) => offset % alignment !== 0 && after.byId[id].length > 0)).toEqual([]);
    };
    const runs = fc.asyncProperty(fc.array(change, { maxLength: 6 }), fc.constantFrom(4, 0x200), holds);
    await fc.assert(runs, { seed: 7, numRuns: 40 });
  });

  test("names keep their encoding when a file is added", async () => {
    const rom = await DsRom.open(dsRomFile({ "\x83\x65\x81\x5b": text("a") }));
    rom.set("data/b", text("b"));
    expect(Object.keys(readDsRom(await saved(rom)).files)).toEqual(["\x83\x65\x81\x5b", "b"]);
  });

  test("of two files that share their bytes, only the one asked for changes", async () => {
    const fat = u32(ROM, 0x48);
    const rom = await DsRom.open(patched(ROM, "LE", { [fat + 5 * 8]: ROM.subarray(fat + 16, fat + 24) }));
    rom.set("data/a.bin", text("new"));
    expect(readDsRom(await saved(rom)).files).toMatchObject({ "a.bin": text("new"), "z/last.txt": TREE["a.bin"] });
  });

  test("a ROM padded to its chip stays so, and moves to a larger chip when it must", async () => {
    const rom = await DsRom.open(dsRomFile(TREE, { chip: 0x20000 }));
    rom.set("data/a.bin", noise(5000));
    expect((await rom.save()).size).toBe(0x20000);
    rom.set("data/a.bin", noise(0x20000));
    const bytes = await saved(rom);
    expect([bytes.length, bytes[0x14], bytes.at(-1)]).toEqual([0x40000, 1, 0xff]);
    expect(readDsRom(bytes).signature).toEqual(SIGNATURE);
  });

  test.each([
    [100, 0x80000],
    [5000, 0x80000],
    [0x90000, 0x100000],
  ])("DSi data is kept when a file comes to have %i bytes", async (size, area) => {
    const rom = await DsRom.open(dsRomFile(TREE, { dsi: 0x80000 }));
    rom.set("data/a.bin", noise(size));
    const bytes = await saved(rom);
    expect(bytes.subarray(area)).toEqual(noise(0x3b00, 4));
    expect([0x1c0, 0x1d0, 0x210, 0x220].map((field) => u32(bytes, field) - area)).toEqual([
      0x3000, 0x3800, 0x3b00, 0x3000,
    ]);
    expect([u16(bytes, 0x90), u16(bytes, 0x92)]).toEqual([area / 0x80000, area / 0x80000]);
    expect(Buffer.compare(readDsRom(bytes).files["a.bin"], noise(size))).toBe(0);
  });

  test("a signed DSi ROM warns that its signature is lost", async () => {
    const signed = patched(dsRomFile(TREE, { dsi: 0x80000 }), "LE", { 496: [4, 0x80000, 0x100] });
    const { item, warnings } = await openAmong({ "a.nds": signed }, "a.nds/data/a.bin");
    await replaceEntry(item, text("x"));
    expect(warnings).toEqual([expect.stringMatching(/signature/)]);
  });

  test("a new ARM9 program is compressed like the old, and its settings and checksum follow", async () => {
    const before = dsRomFile(TREE, { arm9: compressBlz(PROGRAM, 0x4000) });
    const program = patched(PROGRAM, "LE", { 4096: "changed", 17000: noise(2000) });
    const { item } = await openAmong({ "a.nds": before }, "a.nds/arm9.bin");
    const bytes = await toBytes(await replaceEntry(item, program));
    const { arm9, files } = readDsRom(bytes);
    expect(arm9.length).toBeLessThan(program.length);
    expect(u32(arm9, 0x914)).toBe(0x02000000 + arm9.length);
    expect(bytes.subarray(0x4000 + arm9.length).subarray(0, 12)).toEqual(NITRO_FOOTER);
    expect(u16(bytes, 0x6c)).toBe(modbus(bytes.subarray(0x4000, 0x8000)));
    expect((await (await DsRom.open(bytes)).program("arm9")).data.subarray(0x918)).toEqual(program.subarray(0x918));
    expect(files).toEqual(FILES);
  });

  test("the secure area's checksum stays that of the encrypted area", async () => {
    const encrypt = (rom) => join(noise(0x800, 11), rom.subarray(0x4800, 0x8000));
    const rom = await DsRom.open(sealed(patched(ROM, "LE", { 108: [2, modbus(encrypt(ROM))] })));
    rom.set("arm9.bin", patched(noise(0x4100, 2), "LE", { 8192: "changed" }));
    const bytes = await saved(rom);
    expect(u16(bytes, 0x6c)).toBe(modbus(encrypt(bytes)));
  });

  test("a program of no bytes keeps its place in the header", async () => {
    const rom = await DsRom.open(patched(ROM, "LE", { 44: [4, 0] }));
    rom.set("data/a.bin", text("new"));
    expect(u32(await saved(rom), 0x20)).toBe(0x4000);
  });

  test("the overlay table follows its overlays", async () => {
    const rom = await DsRom.open(ROM);
    const packed = compressBlz(new Uint8Array(900));
    rom.set("overlay/overlay_0000.bin", noise(40));
    rom.set("overlay/overlay_0001.bin", packed);
    rom.set("overlay/overlay_0002.bin", noise(8));
    rom.set("y9.bin", join(readDsRom(ROM).y9, struct("LE", { 0: [4, 2], 24: [4, 2, 0] })));
    expect(() => rom.set("overlay/overlay_0007.bin", noise(8))).toThrow(/next overlay is overlay_0003.bin/);
    const { y9, byId, files } = readDsRom(await saved(rom));
    const records = [0, 32, 64].map((at) => [8, 24, 28].map((field) => u32(y9, at + field)));
    expect(records).toEqual([
      [40, 0, 0],
      [900, 1, 0x01000000 + packed.length],
      [8, 2, 0],
    ]);
    expect([byId[2], files]).toEqual([noise(8), FILES]);
  });

  test("the header and the banner can be changed, and get their checksums", async () => {
    const rom = await DsRom.open(ROM);
    rom.set("header.bin", patched(ROM.subarray(0, 0x200), "LE", { 30: [1, 3], 64: [4, 1, 2, 3, 4] }));
    rom.set("banner.bin", patched(bannerFile("New"), "LE", { 2: [2, 0] }));
    rom.title = "NEW";
    const bytes = await saved(rom);
    expect([bytes.subarray(0, 13), bytes[30]]).toEqual([text("NEW\0\0\0\0\0\0\0\0\0A"), 3]);
    expect(readDsRom(bytes)).toMatchObject({ files: FILES, banner: bannerFile("New"), isSealed: true });
  });

  test("builds a ROM from nothing", async () => {
    const rom = await DsRom.create();
    for (const [path, bytes] of Object.entries(FILES)) rom.set(`data/${path}`, bytes);
    rom.set("arm9.bin", noise(0x5000));
    rom.set("banner.bin", bannerFile("Made"));
    const bytes = await saved(rom);
    expect(readDsRom(bytes)).toMatchObject({
      files: FILES,
      arm9: noise(0x5000),
      banner: bannerFile("Made"),
      isSealed: true,
    });
    expect((await (await open(bytes)).info()).format).toBe("NDS");
  });

  test.each([
    [(rom) => rom.set("readme.txt", text("")), /files go under data/],
    [(rom) => rom.set("data/a.bin/x", text("")), /"a.bin" is in the way/],
    [(rom) => rom.set("data/sound", text("")), /"sound" is in the way/],
    [(rom) => rom.set(`data/${"n".repeat(128)}`, text("")), /1 to 127 bytes/],
    [(rom) => rom.remove("arm9.bin"), /cannot do without/],
    [(rom) => rom.set("banner.bin", text("short")), /banner.bin has 5 bytes/],
    [(rom) => Object.assign(rom, { gameCode: "TOO LONG" }), /4 ASCII characters/],
  ])("refuses what a ROM cannot hold: %#", async (change, message) => {
    const rom = await DsRom.open(ROM);
    await expect(
      Promise.resolve(rom)
        .then(change)
        .then(() => rom.save()),
    ).rejects.toThrow(message);
  });
});
