import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  compressBlz,
  compressLz10,
  compressLz11,
  compressYaz0,
  decompressBlz,
  decompressLz,
  decompressYaz0,
} from "../../src/rom-api.ts";
import { noise, openAmong } from "../support/audio.ts";
import { struct } from "../support/reference.ts";
import { chime, join, lzLiterals, NITRO_FOOTER, narcFile, text, u32 } from "./images.ts";

/** Runs and repeats of a few values, so that matches of every form turn up. */
const compressible = fc
  .array(fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 9, max: 3 }), fc.constantFrom(1, 1, 2, 9, 70, 400)), {
    maxLength: 12,
  })
  .map((runs) => join(...runs.flatMap(([bytes, times]) => Array(times).fill(bytes))));

describe("streams worked out from the formats' descriptions", () => {
  test("LZ10 copies from within its own output", () => {
    expect(decompressLz(text("\x10\x0a\0\0\x20ab\x40\x01c"))).toEqual(text("ababababac"));
  });

  test("LZ11 has three forms of match, and a long form of its size", () => {
    const items = "\x70a\x20\x00\x00\x10\x00\x10\x00\x20\x00";
    const size = 1 + 3 + 0x12 + 0x113;
    expect(decompressLz(join(struct("LE", { 0: [4, 0x11 + size * 256] }), text(items)))).toEqual(
      text("a".repeat(size)),
    );
    expect(decompressLz(join(struct("LE", { 0: [4, 0x11, size] }), text(items)))).toHaveLength(size);
  });

  test("Yaz0 flags its literals, and has a third byte for long matches", () => {
    const stream = struct("BE", { 0: "Yaz0", 4: [4, 26], 16: "\xc8ab\x20\x01\x00\x00\x01c" });
    expect(decompressYaz0(stream)).toEqual(text(`ababab${"b".repeat(19)}c`));
  });

  test("the backward LZ keeps its plain start, and the footer of an ARM9 program", () => {
    const stream = join(text("head\x00\xf0\x00\xf0abc\x18"), struct("LE", { 0: [4, 0x08000010, 23] }));
    const code = text(`head${"abc".repeat(13)}`);
    expect(decompressBlz(stream)).toEqual(code);
    expect(decompressBlz(join(stream, NITRO_FOOTER))).toEqual(join(code, NITRO_FOOTER));
  });
});

describe("compressors", () => {
  test.each([
    ["LZ10", compressLz10, decompressLz],
    ["LZ11", compressLz11, decompressLz],
    ["Yaz0", compressYaz0, decompressYaz0],
    ["BLZ", compressBlz, decompressBlz],
  ])("%s gives back what it was given", (_, compress, decompress) => {
    const holds = (data) => Buffer.compare(decompress(compress(data)), data) === 0;
    fc.assert(fc.property(compressible, holds), { seed: 4, numRuns: 60 });
    const far = noise(0x1002);
    for (const data of [
      new Uint8Array(),
      noise(500),
      new Uint8Array(70_000),
      join(far, far),
      join(far.subarray(2), far),
    ])
      expect(holds(data)).toBe(true);
  });

  test("LZ10 is as short as any stream can be that is safe for video memory", () => {
    const shortest = (data) => {
      const bits = Array(data.length + 1).fill(0);
      for (let at = data.length - 1; at >= 0; at--) {
        bits[at] = 9 + bits[at + 1];
        for (let back = 2; back <= at; back++)
          for (let n = 1; n <= 18 && at + n <= data.length && data[at + n - 1] === data[at + n - 1 - back]; n++)
            if (n >= 3) bits[at] = Math.min(bits[at], 17 + bits[at + n]);
      }
      return 4 + Math.ceil(bits[0] / 8);
    };
    const inputs = fc.uint8Array({ max: 2, maxLength: 300, size: "max" });
    fc.assert(
      fc.property(inputs, (data) => compressLz10(data).length === shortest(data)),
      { seed: 5, numRuns: 80 },
    );
    expect(compressLz10(new Uint8Array(20))).toEqual(text("\x10\x14\0\0\x20\0\0\xf0\x01"));
  });

  test("the backward LZ decompresses in place, as the console does it", () => {
    const inPlace = (packed) => {
      const memory = join(packed, new Uint8Array(u32(packed, packed.length - 4)));
      const start = packed.length - (u32(packed, packed.length - 8) & 0xffffff);
      for (let from = packed.length - packed.at(-5), to = memory.length; from > start; ) {
        const flags = memory[--from];
        for (let bit = 0x80; bit > 0 && from > start; bit >>= 1) {
          const first = memory[--from];
          const back = flags & bit ? (((first & 15) << 8) | memory[--from]) + 3 : 0;
          for (let n = back ? (first >> 4) + 3 : 1; n > 0; n--, to--)
            memory[to - 1] = back ? memory[to - 1 + back] : first;
        }
      }
      return memory;
    };
    const holds = (data, seed) => {
      const code = join(noise(seed, seed), data, noise(seed, 7), new Uint8Array(200));
      return Buffer.compare(inPlace(compressBlz(code)), code) === 0;
    };
    fc.assert(fc.property(compressible, fc.integer({ min: 0, max: 300 }), holds), { seed: 6, numRuns: 60 });
  });

  test("the backward LZ leaves the start alone when asked, and data that would grow", () => {
    const packed = compressBlz(new Uint8Array(0x5000).fill(7), 0x4000);
    expect(packed.subarray(0, 0x4000).every((byte) => byte === 7)).toBe(true);
    expect(packed.length).toBeLessThan(0x4300);
    expect(compressBlz(noise(100))).toEqual(noise(100));
  });
});

describe("compressed files", () => {
  const narc = narcFile({ "a.swav": chime(200) });

  test.each([
    ["pack.bin", ["LZ10"], lzLiterals(narc)],
    ["pack.narc", ["LZ11"], lzLiterals(narc, 0x11)],
    ["pack", ["LZ10"], join(text("LZ77"), lzLiterals(narc))],
    ["pack.szs", ["Yaz0"], compressYaz0(narc)],
    ["pack.lz", ["LZ10", "Yaz0"], lzLiterals(compressYaz0(narc))],
    ["code.bin", ["BLZ"], compressBlz(join(narc, new Uint8Array(100)))],
  ])("%s is looked through as %s", async (name, compression, bytes) => {
    const { item } = await openAmong({ [name]: bytes });
    expect(await item.info()).toMatchObject({ format: "NARC", compression, size: bytes.length });
    expect((await (await item.open("a.swav")).track()).descriptor.samples).toBe(200);
  });

  test("a table that only starts like LZ10 is left as it is", async () => {
    for (const bytes of [
      struct("LE", { 0: [4, 0x10010] }, 400),
      struct("LE", { 0: [4, 0x410, 5, 6, 7] }),
      join([16, 0, 2, 0], noise(300)),
    ])
      expect(await (await openAmong({ "table.bin": bytes })).item.info()).toMatchObject({
        type: "other",
        compression: undefined,
      });
  });

  test.each([
    ["a bomb", "a.szs", struct("BE", { 0: "Yaz0", 4: [4, 0xfffffff0] }, 64), /limit: 4,294,967,280 bytes/],
    ["an LZ11 bomb", "a.lz", struct("LE", { 0: [4, 0x11, 0x7fffffff] }, 64), /limit/],
    ["a cut stream", "a.lz", lzLiterals(narc).subarray(0, 100), /truncated: the compressed data ends/],
    ["a copy from nowhere", "a.lz", text("\x10\x20\0\0\x40a\x00\x05"), /before its start/],
    [
      "deep nesting",
      "a.lz",
      Array(20)
        .fill(0)
        .reduce((bytes) => lzLiterals(bytes), narc),
      /limit: 17 layers/,
    ],
  ])("%s is refused", async (_, name, bytes, message) => {
    await expect((await openAmong({ [name]: bytes })).item.info()).rejects.toThrow(message);
  });
});
