import fc from "fast-check";
import { expect, test } from "vitest";
import { readAsset, writeAsset } from "../../src/assets/index.ts";
import { formatJson, parseJson } from "../../src/assets/json-text.ts";
import { join, text } from "../rom/images.ts";
import { patched } from "../support/reference.ts";
import { bmgFile, hex, longs, words } from "./support.ts";

const throughText = (asset) => writeAsset(parseJson(Buffer.from(formatJson(asset))));

test.each([
  [0, "BE", "00 41 e9 00", "Aé"],
  [1, "LE", "00 80 e9 81 1a05ff0001 7b 00", "€é\x81{ff:0001}{{"],
  [2, "LE", "0000 4230 3dd8 00de 1a00 06 01 0000 fffe 0000", "あ😀{01:0000}\ufeff"],
  [2, "BE", "0000 3042 1a00 001a 05 01 00 d800 0000", "あ\u1a00{01:00}\ud800"],
  [3, "BE", "00 82a0 b1 955c 1c 7f 1a0302 00", "あｱ表\x1c\x7f{02:}"],
  [3, "LE", "00 81e0 8790 eb40 81 20 00", "≒{bytes:8790}{bytes:eb40}{bytes:81} "],
  [4, "LE", "00 e38182 f09f9880 efbbbf ff e3 00", "あ😀\ufeff{bytes:ff}{bytes:e3}"],
])("encoding %i, %s: %s", (encoding, order, pool, expected) => {
  const file = bmgFile(hex(pool), [encoding === 2 ? 2 : 1, 0], { encoding, order });
  const bmg = readAsset(file);
  expect(bmg.messages).toEqual([{ text: expected }, { text: null }]);
  expect(bmg.original).toBeUndefined();
  expect(throughText(bmg)).toEqual(file);
});

test("any bytes in a message are written again as they were", () => {
  const same = (encoding, bytes) => {
    const file = bmgFile(join([0], bytes, [0]), [1], { encoding });
    const { original, ...bmg } = readAsset(file);
    expect(throughText(bmg)).toEqual(file);
  };
  fc.assert(fc.property(fc.constantFrom(1, 3, 4), fc.uint8Array({ min: 0x1b, maxLength: 40 }), same), {
    seed: 2,
    numRuns: 40,
  });
});

const STORED = {
  format: "BMG",
  version: 1,
  encoding: "windows-1252",
  byteOrder: "little",
  reversedTags: false,
  reserved: "000000000000000000000000000000",
  sections: [
    { tag: "INF1", header: "07000000" },
    { tag: "DAT1" },
    { tag: "MID1", header: "100100000000" },
    { tag: "FLI1", data: "0102" },
  ],
  messages: [
    { id: 500, attributes: "aabb", text: "one" },
    { id: 501, attributes: "aabb", text: "" },
  ],
};

test("keeps attributes, ids and other sections, and a last section's missing padding", () => {
  const more = [
    ["MID1", join(words(2, 0x110), longs(0, 500, 501))],
    ["FLI1", hex("0102")],
  ];
  const file = bmgFile(text("\0one\0\0"), [1, 5], { encoding: 1, attributes: [0xaa, 0xbb], more }).slice(0, -22);
  expect(readAsset(file)).toEqual(STORED);
  expect(writeAsset(STORED)).toEqual(file);
});

test("keeps tags that are stored backwards", () => {
  const usual = bmgFile(text("\0a\0"), [1], { encoding: 1 });
  const file = patched(join(text("GSEM1gmb"), usual.subarray(8)), "LE", { 32: "1FNI", 64: "1TAD" });
  const { original, ...bmg } = readAsset(file);
  expect([bmg.messages, writeAsset(bmg)]).toEqual([[{ text: "a" }], file]);
});

test("gives back a layout of its own while nothing is changed, and the usual one after", () => {
  const file = bmgFile(text("ab\0"), [0, 1], { encoding: 1 });
  const bmg = readAsset(file);
  expect(throughText(bmg)).toEqual(file);
  bmg.messages[1].text = "c";
  expect(throughText(bmg)).toEqual(bmgFile(text("\0ab\0c\0"), [1, 4], { encoding: 1 }));
});

test.each([
  [{ text: "a{b" }, "messages[1].text has a { that starts no escape, at character 2"],
  [{ text: "aあ" }, `messages[1].text has "あ", which the file's encoding lacks`],
  [{ text: "\0" }, "messages[1].text has a control character"],
  [{ text: "{bytes:00}" }, "messages[1].text has bytes that would break"],
  [{ text: `{01:${"00".repeat(253)}}` }, "an escape of 256 bytes"],
  [{ text: 5 }, "messages[1].text must be text, not 5"],
  [{ txt: "" }, 'messages[1].txt is not a field here (did you mean "text"?)'],
  [{ attributes: "aa" }, "messages[1].attributes has 1 byte, but must have 2"],
  [{ id: undefined }, "messages[1].id is missing"],
])("refuses the edit %j", (edit, message) => {
  const messages = STORED.messages.with(1, { ...STORED.messages[1], ...edit });
  expect(() => writeAsset({ ...STORED, messages })).toThrow(message);
});

test("refuses a later version, bad JSON, an escape of no length and a file that is cut", () => {
  expect(() => writeAsset({ ...STORED, version: 2 })).toThrow("update romwave");
  expect(() => parseJson(text('{\n"a": 1\n"b": 2}'))).toThrow(/:3: this is not valid JSON/);
  expect(() => readAsset(bmgFile(hex("00 1a 00"), [1], { encoding: 1 }))).toThrow("an escape with a length of 0");
  expect(() => readAsset(bmgFile(new Uint8Array(99), [0]).subarray(0, 0x60))).toThrow("truncated");
});

test("reads JSON that an editor saved as UTF-16", () => {
  expect(parseJson(Buffer.from(`\ufeff${formatJson(STORED)}`, "utf16le"))).toEqual(STORED);
});

test("refuses a small file whose messages share a vast amount of text", () => {
  const escapes = join(...Array(400).fill(join([0x1a, 0xff], new Uint8Array(0xfd))), [0]);
  expect(() => readAsset(bmgFile(escapes, Array(100).fill(0), { encoding: 1 }))).toThrow("text that messages share");
});
