import { describe, expect, test } from "vitest";
import { bytesSource } from "../../src/core/byte-source.ts";
import { openFile } from "../../src/node/open-file.ts";
import { openAmong } from "../support/audio.ts";
import { sandbox } from "../support/cli.ts";
import { byTxth, clip, failure, hear, joined, longs, MONO, WHOLE, words } from "./support.ts";

const AUDIO = words(1, 2, 3, 4);
const GENH = joined("GENH", longs(1, 2, 11025, -1, 2, 4, 0x24, 0x24), words(5, 6));
const at = (rate) => `${MONO}sample_rate = ${rate}${WHOLE}`;
const rateOf = async (files, options) => (await hear(files, options)).descriptor.sampleRate;

describe("the TXTH of a file", () => {
  test("is found by name, then by extension, then for the folder, in any letter case", async () => {
    const folder = { "a.bin": AUDIO, ".TXTH": at(3) };
    expect(await rateOf(folder)).toBe(3);
    expect(await rateOf({ ...folder, ".BIN.txth": at(2) })).toBe(2);
    expect(await rateOf({ ...folder, ".bin.txth": at(2), "A.bin.txth": at(1) })).toBe(1);
  });

  test("gives way to a known header, unless it is given outright", async () => {
    const files = { "a.genh": GENH, ".txth": at(3) };
    expect(await rateOf(files)).toBe(11025);
    const txth = { name: "given", source: bytesSource(new TextEncoder().encode(at(4))) };
    expect(await rateOf(files, { txth })).toBe(4);
  });

  test("is named in the error when Notepad has added .txt", async () => {
    const error = await failure(hear({ "a.bin": AUDIO, ".bin.txth.txt": at(1) }));
    expect(error.message).toContain('saved as ".bin.txth.txt", as Notepad does: rename it to ".bin.txth"');
    expect(await rateOf({ "a.bin": GENH, ".txth.txt": at(1) })).toBe(11025);
    const table = await failure(byTxth("name_table = *", AUDIO, { files: { ".names.txt.txt": "" } }));
    expect(table.message).toContain('rename it to ".names.txt"');
  });

  test("joins a left and a right file", async () => {
    const { pcm } = await hear({ "aL.bin": words(1, 2), "aR.bin": words(3, 4), ".txth": at(1) });
    expect(pcm).toEqual([1, 3, 2, 4]);
  });
});

describe("header and body", () => {
  test.each(["*.HDR", "a.hdr", ".txtm"])("may be apart, with the header given as %s", async (name) => {
    const files = { "a.hdr": longs(77), ".txtm": "b.bin: none\nA.bin: a.hdr, more" };
    const text = `header_file = ${name}\n${at("@0")}header_file = null\nloop_end = @2$2`;
    const { pcm, descriptor } = await byTxth(text, AUDIO, { files });
    expect(pcm).toEqual([1, 2, 3, 4]);
    expect(descriptor).toMatchObject({ sampleRate: 77, loop: { end: 2 } });
  });

  test("may be named by a TXTH that is opened itself, across folders and with backslashes", async () => {
    const box = sandbox({ "set/song.txth": `body_file = ..\\Data\\BIG.dat\n${at("@0$2 + 9")}`, "data/big.dat": AUDIO });
    const track = await (await openFile(box.path("set/song.txth"))).track();
    expect(track.descriptor).toMatchObject({ sampleRate: 10, samples: 4 });
  });
});

describe("a walk through a folder", () => {
  const exported = async (files) => {
    const { item } = await openAmong(files, "");
    const names = [];
    for await (const track of item.tracks()) if (!track.sound.sameAs) names.push(track.path);
    return names;
  };
  const PAIRS = { "a.hdr": longs(50), "a.bdy": AUDIO, "b.hdr": longs(60), "b.bdy": words(0, 0, 0) };

  test("passes over TXTH files and what else lies beside the audio", async () => {
    const files = {
      "a.bin": AUDIO,
      ".txth": at(1),
      ".x.txth": "body_file = *.y",
      "!tags.m3u": "a.bin",
      "read.txt": "hi",
    };
    expect(await exported({ ...files, "b.bin": AUDIO, "b.bin.txth": at("@0$1") })).toEqual(["a.bin", "b.bin"]);
  });

  test("passes over files that fail an id check", async () => {
    const text = `id_value = 1\nid_check = @0$1\n${at(1)}`;
    expect(await exported({ "a.bin": AUDIO, "b.bin": words(2), ".txth": text })).toEqual(["a.bin"]);
  });

  test("takes a TXTH with a body once", async () => {
    const text = `body_file = big.dat\n${at(1)}`;
    expect(await exported({ "big.dat": AUDIO, "big.dat.txth": text })).toEqual(["big.dat"]);
    expect(await exported({ "big.dat": AUDIO, "song.txth": text })).toEqual(["song.txth"]);
  });

  test.each([
    ["header_file = *.hdr", ["a.bdy", "b.bdy"]],
    ["body_file = *.bdy", ["a.hdr", "b.hdr"]],
    ["header_file = *.hdr\nbody_file = *.bdy", ["a.bdy", "b.bdy"]],
  ])("takes each pair once under %j", async (lines, names) => {
    expect(await exported({ ...PAIRS, ".txth": `${lines}\n${at("@0")}` })).toEqual(names);
  });
});

describe("however its text files were saved", () => {
  const utf16 = (text) => Buffer.from(text, "utf16le");
  const shiftJis = (text) => Buffer.from(text.replaceAll("音楽", "\x89\xb9\x8a\x79"), "latin1");
  const WAYS = [
    ["with a mark", "é", (text) => `\ufeff${text}`],
    ["with CR LF", "é", (text) => text.replaceAll("\n", "\r\n")],
    ["with CR", "é", (text) => text.replaceAll("\n", "\r")],
    ["with tabs", "é", (text) => text.replaceAll(" ", "\t")],
    ["in UTF-16", "音楽", (text) => utf16(`\ufeff${text}`)],
    ["in UTF-16BE with no mark", "é", (text) => utf16(text).swap16()],
    ["in Windows-1252", "é", (text) => Buffer.from(text, "latin1")],
    ["in Shift-JIS", "音楽", shiftJis],
    ["in UTF-8 with a line in another encoding", "é", (text) => joined(text, "\n#", Uint8Array.of(0xe9))],
    ["in capitals", "é", (text) => text.toUpperCase().replace("#H", "#h").replace("SONG", "Song")],
  ];

  test.each(WAYS)("a set plays the same %s", async (_, word, save) => {
    const { pcm, descriptor, warnings } = await hear({
      "song.txtp": save(`${word}.bin #h 7\nmode = layers\n`),
      [`${word}.bin`]: AUDIO,
      [`${word}.hdr`]: longs(2),
      ".bin.txth": save(`header_file = .txtm\nname_table = *\nstart_offset = @0x00 * name_value\n${at(1)}`),
      ".txtm": save(`${word}.bin : ${word}.hdr\n`),
      ".names.txt": save(`# names\n${word} : 2\n`),
      "!tags.m3u": save("# %TITLE Song\nsong.txtp\n"),
    });
    expect({ pcm, warnings }).toEqual({ pcm: [3, 4], warnings: [] });
    expect(descriptor).toMatchObject({ sampleRate: 7, name: "Song" });
  });
});

describe("a tag file", () => {
  const titleOf = async (name, tags, more) =>
    (await hear({ ...clip("a.bin", [1]), "!tags.m3u": tags, ...more }, { path: name })).track.name;

  test.each([
    ["# %TITLE  One two \nA.BIN", "One two"],
    ["# %TITLE One\nb.bin\na.bin", "a.bin"],
    ["# @TITLE All\n# %ARTIST Someone\nb.bin\na.bin", "All"],
    ["# @title All\n#%title% 100% mine\na.bin", "100% mine"],
    ["# %TITLE Played\na.bin #l 3.0 .txtp\n# %TITLE Plain\na.bin", "Played"],
    ["# $EXACTMATCH\n# %TITLE Played\na.bin #l 3.0 .txtp\n# %TITLE Plain\na.bin", "Plain"],
  ])("%j gives the title %s", async (tags, title) => {
    expect(await titleOf("a.bin", tags)).toBe(title);
  });

  test("gives a TXTP the title of the file that it is named after", async () => {
    expect(await titleOf("a.bin #i.txtp", "# %TITLE One\na.bin", { "a.bin #i.txtp": "" })).toBe("One");
  });

  test("in a code page that is not known gets a warning", async () => {
    const { warnings } = await hear({ ...clip("Я.bin", [1]), "!tags.m3u": joined(Uint8Array.of(0xdf), ".bin") });
    expect(warnings).toEqual([expect.stringMatching(/^1: there is no file .* save the text as UTF-8/)]);
  });
});
