import { expect, test } from "vitest";
import { ByteReader, readRange } from "../../src/core/byte-reader.ts";
import { blobSource, bytesSource, joinSources } from "../../src/core/byte-source.ts";
import { ByteWriter } from "../../src/core/byte-writer.ts";

const ten = Uint8Array.from({ length: 10 }, (_, n) => n);

test.each([
  ["memory", bytesSource(ten)],
  ["a Blob", blobSource(new Blob([ten]))],
  ["joined parts", joinSources([ten.slice(0, 4), new Uint8Array(0), bytesSource(ten).slice(4)])],
])("a slice of %s cannot reach outside its parent", async (_, source) => {
  const slice = source.slice(2, 6).slice(1);
  expect([...(await slice.read(0, 5))]).toEqual([3, 4, 5, 6, 7]);
  await expect(slice.read(1, 5)).rejects.toMatchObject({ code: "truncated" });
  await expect(slice.read(-1, 1)).rejects.toMatchObject({ code: "malformed" });
  expect(() => slice.slice(3, 3)).toThrow(/truncated/);
});

test("a reader follows a byte-order mark", () => {
  const read = (...bytes) => new ByteReader(Uint8Array.from(bytes)).byMark(0).u24(2);
  expect([read(0xfe, 0xff, 1, 2, 3), read(0xff, 0xfe, 1, 2, 3)]).toEqual([0x010203, 0x030201]);
  expect(() => read(1, 2, 3, 4, 5)).toThrow("0x0102 is no byte-order mark");
});

test("a field out of range is reported at its place in the file", async () => {
  const [middle, end] = [await readRange(bytesSource(ten), 2, 4), await readRange(bytesSource(ten), 6, 4)];
  expect(() => middle.at(1).u32(0)).toThrow(expect.objectContaining({ code: "malformed", offset: 3 }));
  expect(() => end.u16(3)).toThrow(expect.objectContaining({ code: "truncated", offset: 9 }));
});

test("a writer grows, aligns and patches", () => {
  const writer = new ByteWriter("big").ascii("AB").u16(0).u8(-1).align(8, 0xee).at(300).u32(1);
  const bytes = writer.patch(2, (late) => late.u16(writer.length)).finish();
  expect([...bytes.slice(0, 9), bytes.length]).toEqual([65, 66, 1, 48, 255, 0xee, 0xee, 0xee, 0, 304]);
});
