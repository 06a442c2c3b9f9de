import { expect, test, vi } from "vitest";
import { bytesSource } from "../../src/core/byte-source.ts";
import { FileCache } from "../../src/sequence/file-cache.ts";

test("files are parsed once, until newer ones push out the least recently used", async () => {
  const parse = vi.fn((bytes) => bytes[0]);
  const cache = new FileCache(parse, 20);
  const sources = [0, 1, 2].map((id) => bytesSource(new Uint8Array(10).fill(id)));
  for (const id of [0, 1, 0, 2, 0, 1]) expect(await cache.load(sources[id])).toBe(id);
  expect(parse.mock.results.map(({ value }) => value)).toEqual([0, 1, 2, 1]);
});

test("a failure is not kept", async () => {
  const parse = vi.fn(() => "parsed").mockImplementationOnce(() => Promise.reject(new Error("once")));
  const cache = new FileCache(parse, 20);
  const source = bytesSource(new Uint8Array(1));
  await expect(cache.load(source)).rejects.toThrow("once");
  expect(await cache.load(source)).toBe("parsed");
});
