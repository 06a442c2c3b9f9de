import { cpSync, existsSync, mkdirSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { compressLz10, compressLz11, decompressLz } from "../../src/rom-api.ts";
import { noise, openAmong } from "../support/audio.ts";
import { sandbox } from "../support/cli.ts";
import { smallSdat, swarFile, wave } from "../support/files.ts";
import { patched } from "../support/reference.ts";
import { bytesAt, chime, dsRomFile, join, lzLiterals, narcFile, readDsRom, text, u8File, u32 } from "./images.ts";

const TREE = { "a.txt": text("hello"), sub: { "chime.swav": chime(), "empty.bin": text("") } };
const GAME = { "pack.lz": lzLiterals(narcFile({ "sound.sdat": smallSdat().bytes })), ...TREE };

/** A sandbox in which `name` has been extracted to x. */
function extracted(name, bytes) {
  const box = sandbox({ [name]: bytes });
  expect(box.run(["extract", name, "-o", "x"]).status).toBe(0);
  const pack = () => box.run(["pack", "x", "-o", "out"]);
  const editManifest = (change) => {
    const manifest = JSON.parse(Buffer.from(box.read("x/romwave.json")).toString());
    change(manifest);
    box.write("x/romwave.json", JSON.stringify(manifest));
  };
  return { ...box, pack, editManifest };
}

describe("extract, then pack", () => {
  test.each([
    ["a.nds", dsRomFile(GAME, { overlays: [{ bytes: noise(40) }], dsi: 0x80000, chip: 0x100000 })],
    ["a.narc.lz", lzLiterals(narcFile(TREE))],
    ["a.sdat", join(smallSdat().bytes, text("tail"))],
    ["a.swar", swarFile([wave(0, noise(16)), undefined, wave(2, noise(32))])],
    ["a.arc", u8File(TREE)],
    ["pack.bin", join(noise(33), chime(), noise(9))],
  ])("gives %s back byte for byte", (name, bytes) => {
    const box = extracted(name, bytes);
    expect(box.pack().stderr).toBe("out: 0 changed, 0 added, 0 removed\n");
    expect(Buffer.compare(box.read("out"), bytes)).toBe(0);
  });

  test("takes in the files that were edited, added and removed, and no litter", () => {
    const box = extracted("a.nds", dsRomFile({ ...GAME, CON: { old: text("1") } }));
    expect(box.read("x/data/pack.lz")).toEqual(GAME["pack.lz"]);
    box.write("x/data/sub/chime.swav", chime(4000));
    box.write("x/data/_CON/new", "2");
    box.write("x/data/more/b.txt", "b");
    box.write("x/data/.DS_Store", "litter");
    box.write("x/.git/HEAD", "litter");
    rmSync(box.path("x/data/a.txt"));
    rmSync(box.path("x/data/pack.lz"));
    expect(box.pack().stderr).toBe("out: 1 changed, 2 added, 2 removed\n");
    const { files, isSealed } = readDsRom(box.read("out"));
    expect(isSealed).toBe(true);
    expect(files).toEqual({
      "sub/chime.swav": chime(4000),
      "sub/empty.bin": text(""),
      "CON/old": text("1"),
      "CON/new": text("2"),
      "more/b.txt": text("b"),
    });
  });

  test("compresses a compressed container again", () => {
    const box = extracted("a.lz", lzLiterals(narcFile(TREE), 0x11));
    box.write("x/a.txt", "changed");
    box.pack();
    expect(box.read("out")[0]).toBe(0x11);
    expect(decompressLz(box.read("out"))).toEqual(narcFile({ ...TREE, "a.txt": text("changed") }));
  });

  test("edits the waves of a SWAR", () => {
    const box = extracted("a.swar", swarFile([wave(0, noise(16)), wave(0, noise(32))]));
    box.write("x/0000", chime(40));
    box.write("x/0003", chime(8));
    box.pack();
    expect(box.read("out")).toEqual(
      swarFile([chime(40).subarray(0x18), wave(0, noise(32)), undefined, chime(8).subarray(0x18)]),
    );
  });

  test("hostile names stay inside the folder, and come back as they were", () => {
    const names = ["../../escape", "CON", "romwave.json", "ROMWAVE.BIN", "x", "X"];
    const tree = Object.fromEntries(names.map((name) => [name, text(name)]));
    const box = extracted("a.narc", narcFile(tree));
    const safe = [
      ".._.._escape",
      "ROMWAVE (2).BIN",
      "X (2)",
      "_CON",
      "romwave (2).json",
      "romwave.bin",
      "romwave.json",
      "x",
    ];
    expect(box.files()).toEqual(["a.narc", ...safe.map((name) => `x/${name}`)]);
    box.write("x/romwave (2).json", "new");
    box.pack();
    expect(box.read("out")).toEqual(narcFile({ ...tree, "romwave.json": text("new") }));
  });

  test("a folder that was stored with a manifest of version 1 still packs", () => {
    const box = sandbox();
    cpSync(new URL("version-1", import.meta.url), box.path("x"), { recursive: true });
    const tree = { "a.bin": text("one"), sub: { "b.bin": text("two") } };
    box.run(["pack", "x", "-o", "same"]);
    expect(box.read("same")).toEqual(narcFile(tree, { alignment: 0x10 }));
    box.write("x/a.bin", noise(20));
    box.run(["pack", "x", "-o", "changed"]);
    expect(box.read("changed")).toEqual(narcFile({ ...tree, "a.bin": noise(20) }, { alignment: 0x10 }));
  });
});

describe("extract", () => {
  test("a damaged entry is reported, and the others are written", () => {
    const rom = dsRomFile(TREE);
    const box = sandbox({ "a.nds": patched(rom, "LE", { [u32(rom, 0x48) + 4]: [4, 0x1000000] }) });
    const { status, stderr } = box.run(["extract", "a.nds", "-o", "x"]);
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/a\.nds\/data\/a\.txt: truncated.*\n.*1 more could not be read/),
    ]);
    expect(box.files("x/data")).toEqual(["sub/chime.swav", "sub/empty.bin"]);
  });

  test("fills an empty folder, and refuses one that has anything in it", () => {
    const box = sandbox({ "a.narc": narcFile({ "a.narc": text("inner") }) });
    expect(box.run(["extract", "a.narc", "-o", "."]).stderr).toMatch(/not empty/);
    expect(box.run(["extract", "a.narc", "-o", "a.narc"]).stderr).toMatch(/in the way/);
    mkdirSync(box.path("x"));
    box.run(["extract", "a.narc", "-o", "x"]);
    expect(readdirSync(box.path("x")).sort()).toEqual(["a.narc", "romwave.bin", "romwave.json"]);
  });

  test("a failure leaves nothing behind", () => {
    const box = sandbox({
      "a.zip": patched(zipSync({ a: new Uint8Array(500) }), "LE", { 31: [4, -1] }),
      "b.swav": chime(),
    });
    expect(box.run(["extract", "a.zip", "-o", "deep/x"])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/damaged/),
    });
    expect(box.run(["extract", "b.swav", "-o", "x"]).stderr).toMatch(/no ROM or archive/);
    expect(readdirSync(box.folder).sort()).toEqual(["a.zip", "b.swav"]);
  });

  test("entries that share their bytes cannot fill the disk", () => {
    const count = 400;
    const narc = narcFile([noise(1 << 20), ...Array(count).fill(text(""))]);
    const box = sandbox({
      a: patched(narc, "LE", {
        36: [
          4,
          ...Array(count)
            .fill([0, 1 << 20])
            .flat(),
        ],
      }),
    });
    expect(box.run(["extract", "a", "-o", "x"]).stderr).toMatch(/limit: its entries come to/);
    expect(box.files()).toEqual(["a"]);
  });

  test("takes a ZIP, a folder inside a container, or one compressed file; those do not pack", () => {
    const box = sandbox({
      "a.zip": zipSync({ "game.nds": dsRomFile({ ...TREE, "t.txt.lz": lzLiterals(text("plain")) }) }),
    });
    for (const [n, path] of ["a.zip", "a.zip/game.nds/data/sub", "a.zip/game.nds/data/t.txt.lz"].entries())
      box.run(["extract", path, "-o", `${n}`]);
    expect(box.files()).toEqual(["0/game.nds", "1/chime.swav", "1/empty.bin", "2/t.txt", "a.zip"]);
    expect(box.read("2/t.txt")).toEqual(text("plain"));
    expect(box.run(["pack", "0", "-o", "b.zip"])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/no romwave.json.*ZIP/),
    });
  });
});

describe("pack refuses", () => {
  test.each([
    [
      "a newer manifest",
      (box) => box.editManifest((m) => Object.assign(m, { version: 2, files: 0 })),
      /version 2.*update romwave/,
    ],
    [
      "a path that climbs out",
      (box) => box.editManifest((m) => Object.assign(m.files[0], { path: "../a.narc" })),
      /does not stay inside/,
    ],
    [
      "an absolute path",
      (box) => box.editManifest((m) => Object.assign(m.files[0], { path: box.path("a.narc") })),
      /does not stay inside/,
    ],
    [
      "a range past the end",
      (box) => box.editManifest((m) => Object.assign(m.rest[0], { size: 1e9 })),
      /"size" cannot be/,
    ],
    ["a record that was taken out", (box) => box.editManifest((m) => m.files.shift()), /account for every byte/],
    ["a manifest that is not JSON", (box) => box.write("x/romwave.json", "{"), /not JSON/],
    [
      "a changed file of the rest",
      (box) => box.write("x/romwave.bin", "x"),
      /romwave.bin: malformed: it has been changed/,
    ],
    [
      "a link that leads out",
      (box) => symlinkSync(box.path("a.narc"), box.path("x/link")),
      /only files inside the folder/,
    ],
  ])("%s", (_, spoil, message) => {
    const box = extracted("a.narc", narcFile(TREE));
    spoil(box);
    expect(box.pack()).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
    expect(existsSync(box.path("out"))).toBe(false);
  });

  test("an output among its own inputs", () => {
    const box = extracted("a.narc", narcFile(TREE));
    expect(box.run(["pack", "x", "-o", "x/a.txt"]).stderr).toMatch(/among the files/);
    expect(box.read("x/a.txt")).toEqual(text("hello"));
  });
});

describe("replace", () => {
  const PATH = "data/pack.lz/sound.sdat/wavearc/WAVES/0000";

  test("goes through a ROM, compression, a NARC, an SDAT and a SWAR", async () => {
    const box = sandbox({ "a.nds": dsRomFile(GAME), "new.swav": chime(3000) });
    expect(box.run(["replace", `a.nds/${PATH}`, "new.swav", "-o", "b.nds"])).toMatchObject({ status: 0, stderr: "" });
    const [before, after] = await Promise.all(
      ["a.nds", "b.nds"].map(async (name) => (await openAmong({ [name]: box.read(name) })).item),
    );
    expect(await bytesAt(after, PATH)).toEqual(chime(3000));
    for (const path of [
      "data/pack.lz/sound.sdat/wavearc/WAVES/0001",
      "data/pack.lz/sound.sdat/stream/BGM",
      "data/a.txt",
    ])
      expect(await bytesAt(after, path)).toEqual(await bytesAt(before, path));
    expect(readDsRom(box.read("b.nds")).files["pack.lz"].length).toBeLessThan(2000);
    expect(box.read("a.nds")).toEqual(dsRomFile(GAME));
  });

  test.each([
    ["compresses what the entry had compressed", text("new text"), compressLz10(text("new text")), 13],
    ["does not compress twice", lzLiterals(text("new text")), lzLiterals(text("new text")), 13],
    ["keeps the bytes of an entry that is the same", text("old old old"), lzLiterals(text("old old old")), 17],
    ["turns another compression into the entry's", compressLz11(text("new text")), compressLz10(text("new text")), 13],
  ])("%s", async (_, given, stored, size) => {
    const box = sandbox({ a: narcFile({ "t.lz": lzLiterals(text("old old old")) }), new: given });
    box.run(["replace", "a/t.lz", "new", "-o", "b"]);
    expect((await bytesAt((await openAmong({ b: box.read("b") })).item, "t.lz")).subarray(0, size)).toEqual(stored);
  });

  test.each([
    [["a.nds/data/a.txt", "new", "-o", "a.nds"], 1, /will not overwrite an input/],
    [["a.nds/data/a.txt", "new", "-o", "new"], 1, /will not overwrite an input/],
    [["a.nds/data/a.tx", "new", "-o", "b"], 1, /did you mean "a.txt"/],
    [["a.nds/data", "new", "-o", "b"], 1, /is a folder/],
    [["a.nds", "new", "-o", "b"], 1, /not inside a ROM or archive/],
    [["a.nds/data/a.txt", "-o", "b"], 2, /give the file/],
    [["a.nds/data/a.txt", "new"], 2, /with -o/],
  ])("refuses %j", (args, status, message) => {
    const box = sandbox({ "a.nds": dsRomFile(TREE), new: "new" });
    expect(box.run(["replace", ...args])).toMatchObject({ status, stderr: expect.stringMatching(message) });
    expect([box.files(), box.read("a.nds")]).toEqual([["a.nds", "new"], dsRomFile(TREE)]);
  });
});
