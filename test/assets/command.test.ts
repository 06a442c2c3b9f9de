import { expect, test } from "vitest";
import { compressLz10, decompressLz } from "../../src/rom-api.ts";
import { chime, gbaFile, lzLiterals, narcFile, text } from "../rom/images.ts";
import { noise } from "../support/audio.ts";
import { sandbox } from "../support/cli.ts";
import { bmgFile, COLOURS, look, ncerFile, ncgrFile, nclrFile, rgb, rgbaFile, times, words } from "./support.ts";

const NCGR = ncgrFile(noise(64), { columns: 2, rows: 1 });
const messages = (word) => bmgFile(text(`\0${word}\0`), [1], { encoding: 1 });
const NARC = narcFile({
  "pic.NCGR.lz": compressLz10(NCGR),
  "Pic.nclr": nclrFile(COLOURS),
  "pic.ncer": ncerFile([[[0, 0, 0]], [], [[0, 0, 1]]]),
  "menu.bmg": messages("old"),
});

function folder(files = {}) {
  const box = sandbox({ "a.narc": NARC, ...files });
  const ok = (line) => {
    const result = box.run(line.split(" "));
    expect(result.status, result.stderr).toBe(0);
    return result;
  };
  return { ...box, ok };
}

test("a compressed picture finds its palette, and goes back as the same bytes by either way", () => {
  const { ok, read } = folder();
  ok("asset a.narc/pic.NCGR.lz -o pic.png");
  expect([...look(read("pic.png")).chunks.PLTE]).toEqual(COLOURS.flatMap(rgb));
  ok("asset pic.png -o pic.ncgr");
  ok("replace a.narc/pic.NCGR.lz pic.ncgr -o b.narc");
  ok("replace a.narc/pic.NCGR.lz pic.png -o c.narc");
  expect([read("pic.ncgr"), read("b.narc"), read("c.narc")]).toEqual([NCGR, NARC, NARC]);
});

test("a picture with a new colour goes in after its palette", () => {
  const { ok, run, read } = folder({
    "new.png": rgbaFile(
      16,
      times(128, () => 1),
      [0, 0x7fff],
    ),
  });
  expect(run("replace a.narc/pic.NCGR.lz new.png -o b.narc".split(" "))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("new.png: unsupported: the palette lacks 1 colour"),
  });
  ok("replace a.narc/Pic.nclr new.png -o b.narc");
  ok("replace b.narc/pic.NCGR.lz new.png -o c.narc");
  ok("extract c.narc -o c");
  expect(read("c/Pic.nclr")).toEqual(nclrFile(COLOURS.with(15, 0x7fff)));
  expect(decompressLz(read("c/pic.NCGR.lz"))).toEqual(ncgrFile(new Uint8Array(64).fill(0xff), { columns: 2, rows: 1 }));
});

test("edited messages go in, but not in the place of something else", () => {
  const { ok, run, read, write, files } = folder();
  ok("asset a.narc/menu.bmg -o menu.json");
  write("menu.json", Buffer.from(read("menu.json")).toString().replace('"old"', '"newer"'));
  ok("replace a.narc/menu.bmg menu.json -o b.narc");
  ok("extract b.narc -o b");
  expect(read("b/menu.bmg")).toEqual(messages("newer"));
  expect(run("replace a.narc/pic.ncer menu.json -o c.narc".split(" ")).stderr).toContain(
    "cannot take the place of NCER",
  );
  expect(run("replace a.narc/menu.bmg menu.json --raw --palette-row 1 -o c.narc".split(" ")).stderr).toContain(
    "--palette-row is for converting a picture",
  );
  expect(files()).not.toContain("c.narc");
});

test("cells are numbered files, or one by --cell", () => {
  const { ok, files, read } = folder();
  ok("asset a.narc/pic.ncer -o out/c.png");
  ok("asset a.narc/pic.ncer --cell 2 -o one.png");
  expect([files("out"), read("one.png")]).toEqual([["c_0000.png", "c_0002.png"], read("out/c_0002.png")]);
});

test("a GBA sprite goes out and in through tables", () => {
  const rom = gbaFile({
    264: [4, 0x08000200],
    296: [4, 0x08000300],
    512: lzLiterals(noise(32)),
    768: words(...COLOURS),
  });
  const pixels = times(64, (n) => n % 16);
  const { ok, read } = folder({ "a.gba": rom, "new.png": rgbaFile(8, pixels) });
  const place = "--sprite-table 0x100 --palette-table 0x120 --index 1 --stride 8 --width 8";
  expect(ok(`asset new.png --into a.gba ${place} -o b.gba`).stderr).toMatch(
    /sprite: \d+ bytes written at 0x804, repointed at 0x108/,
  );
  ok(`asset b.gba ${place} -o out.png`);
  expect(look(read("out.png")).pixels).toEqual(pixels);
});

test.each([
  ["a.narc/menu.bmg -o x.png", 2, 'BMG converts to .json, not to "x.png"'],
  ["a.narc/menu.bmg --width 8 -o x.json", 2, "--width does not apply"],
  ["a.narc/pic.NCGR.lz -o x.bmp", 2, "NCGR converts to .png"],
  ["a.narc -o x.png", 1, "romwave list shows the paths inside it"],
  ["a.narc/pic.NCGR.lz --palette a.swav -o x.png", 1, "a.swav: unrecognised: this is not NCLR"],
  ["bad.json -o x.bmg", 1, "bad.json: malformed: version is missing"],
])("refuses %s", (line, status, message) => {
  const { run, files } = folder({ "a.swav": chime(), "bad.json": '{"format": "BMG"}' });
  expect(run(["asset", ...line.split(" ")])).toMatchObject({ status, stderr: expect.stringContaining(message) });
  expect(files()).toEqual(["a.narc", "a.swav", "bad.json"]);
});
