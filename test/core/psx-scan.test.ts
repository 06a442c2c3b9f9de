import { expect, test } from "vitest";
import { bytesSource } from "../../src/core/byte-source.ts";
import { findPsxLoop, findPsxPadding } from "../../src/core/psx-scan.ts";

const frame = (flag, fill = 0x12, header = 0x14) => [header, flag, ...Array(14).fill(fill)];
const ZEROS = frame(0, 0, 0);

function scanned(frames, channels = 1, interleave = 16) {
  const bytes = Uint8Array.from([1, 2, 3, ...frames.flat()]);
  return [bytesSource(bytes), { offset: 3, size: bytes.length - 3, channels, interleave }];
}

test.each([
  ["both ends", [0, 6, 2, 3, 7], { start: 28, end: 112 }],
  ["no end", [0, 6, 2, 1], undefined],
  ["no start", [0, 2, 3], undefined],
  ["an end that a start follows", [6, 3, 6, 3], { start: 0, end: 112 }],
])("loop flags with %s", async (_, flags, loop) => {
  expect(await findPsxLoop(...scanned(flags.map((flag) => frame(flag))))).toEqual(loop);
});

test("only the first channel's flags count, however far in they lie", async () => {
  const frames = Array.from({ length: 12_000 }, (_, n) => frame(n % 4 >= 2 ? 3 : 0));
  frames[4097] = frame(6);
  frames[11_000] = frame(3);
  expect(await findPsxLoop(...scanned(frames, 2, 32))).toEqual({ start: 2049 * 28, end: 5501 * 28 });
});

test("padding is frames of zeros, or on request any silent ones", async () => {
  const data = scanned([frame(0), frame(2, 0, 0x0c), frame(7), frame(0, 0x77), ZEROS, ZEROS]);
  expect(await findPsxPadding(...data, false)).toBe(32);
  expect(await findPsxPadding(...data, true)).toBe(80);
});

test("the first channel's padding stands for all, across blocks", async () => {
  const frames = Array.from({ length: 12_000 }, (_, n) => (n === 0 || n % 4 >= 2 ? frame(0) : ZEROS));
  expect(await findPsxPadding(...scanned(frames, 2, 32), false)).toBe(5999 * 32);
});
