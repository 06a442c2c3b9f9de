import { expect, test } from "vitest";
import { nearest, printable, safeName, UniqueNames } from "../../src/core/names.ts";
import { decodeName } from "../../src/core/text.ts";

test.each([
  ["..", "__"],
  ["../a\\b", ".._a_b"],
  ["C:x?", "C_x_"],
  ["nul.txt", "_nul.txt"],
  ["COM1", "_COM1"],
  ["lpt\u00b2.wav", "_lpt\u00b2.wav"],
  ["end. ", "end__"],
  ["", "_"],
  ["\x1b]0;x\x07\u202e", "_]0;x__"],
  ["テーマ.strm", "テーマ.strm"],
  ["曲".repeat(100), "曲".repeat(66)],
])("%j is safe as %j", (name, safe) => {
  expect(safeName(name)).toBe(safe);
});

test("unique names ignore letter case and composition, and never meet a later one", () => {
  const names = new UniqueNames();
  const claimed = ["a.wav", "A.WAV", "a (2).wav", "a.wav", "\u00e9", "e\u0301"].map((name) => names.claim(name));
  expect(claimed).toEqual(["a.wav", "A (2).WAV", "a (2) (2).wav", "a (3).wav", "\u00e9", "e\u0301 (2)"]);
});

test("terminal escapes are taken out of text", () => {
  expect(printable("a\x1b[2J\x9bb")).toBe("a\ufffd[2J\ufffdb");
});

test("only a close word is suggested", () => {
  expect([nearest("sample_rte", ["samples", "sample_rate"]), nearest("zebra", ["sample_rate"])]).toEqual([
    "sample_rate",
    undefined,
  ]);
});

test.each([
  ["e38386e383bce3839e", "テーマ"],
  ["8365815b837d", "テーマ"],
  ["4dfa73696361", "Música"],
])("the bytes %s are the name %s", (hex, name) => {
  expect(decodeName(Buffer.from(hex, "hex"))).toBe(name);
});
