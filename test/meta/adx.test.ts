import { describe, expect, it } from "vitest";
import { adxFilters, adxMasks } from "../../codecs/adx.ts";
import { decode } from "../support/audio.ts";
import { adxFile, adxFrames } from "../support/cri.ts";

const frame = (word, ...nibbles) => Uint8Array.of(word >> 8, word, ...nibbles, ...Array(16 - nibbles.length).fill(0));
const start = async (data, fields) => [...(await decode({ "a.adx": adxFile(data, fields) })).pcm.subarray(0, 4)];

describe("ADX", () => {
  it("makes its filter from the cutoff", () => {
    expect(adxFilters({ coding: "linear", cutoff: 500 }, 44100)).toEqual([[7334, -3283]]);
  });

  // Worked out from the filter above: 700, then -100 + (7334 * 700 >> 12), and so on.
  it.each([
    ["linear", frame(99, 0x7f), {}, [700, 1153, 1503, 1767]],
    ["version 3, which rounds twice", frame(99, 0x7f), { version: 3 }, [700, 1153, 1502, 1764]],
    ["exponential", frame(4, 0x10), { coding: 4 }, [256, 458, 614, 732]],
    ["fixed, with filter 1", frame(0x2000 + 99, 0x70), { coding: 2 }, [700, 656, 615, 576]],
    ["version 4's history", frame(0), { history: [1000, 2000] }, [187, -467, -987, -1393]],
    ["the end mark, which adds nothing", frame(0x8001, 0x77), {}, [0, 0, 0, 0]],
    ["clipping", frame(0x1fff, 0x77, 0x88), {}, [32767, 32767, -32768, -32768]],
  ])("decodes %s", async (_, data, fields, expected) => {
    expect(await start(data, fields)).toEqual(expected);
  });

  it.each([3, 4])("loops in version %i, from the history at the loop's start", async (version) => {
    const files = { "a.adx": adxFile(adxFrames(30), { version, channels: 3, loop: { start: 45, end: 300 } }) };
    const { pcm } = await decode(files, { play: { loops: 2, fadeSeconds: 0 } });
    expect(pcm.length).toBe(555 * 3);
    expect(pcm.subarray(300 * 3)).toEqual(pcm.subarray(45 * 3, 300 * 3));
  });

  it("takes no loop from version 5, nor from a block of volumes", async () => {
    const loop = { start: 1, end: 20 };
    const withVolumes = adxFile(adxFrames(1), { loop });
    withVolumes.set(new TextEncoder().encode("AINF"), 0x24);
    for (const bytes of [adxFile(adxFrames(1), { version: 5, loop }), withVolumes]) {
      expect((await decode({ "a.adx": bytes })).descriptor.loop).toBeUndefined();
    }
  });

  it("measures a file that was written to a pipe", async () => {
    const { descriptor, warnings } = await decode({ "a.adx": adxFile(adxFrames(3), { samples: 0 }) });
    expect(descriptor.samples).toBe(96);
    expect(warnings).toEqual([expect.stringContaining("no length")]);
  });

  it.each([
    [{ coding: 0x11 }, /unsupported: this is AHX/],
    [{ version: 6 }, /unknown ADX version 6/],
    [{ frameBytes: 2, samples: 32 }, /frame size is 2/],
    [{ channels: 0, samples: 32 }, /0 channels/],
    [{ samples: 3200 }, /truncated/],
  ])("refuses %o", async (fields, message) => {
    await expect(start(adxFrames(1), fields)).rejects.toThrow(message);
  });
});

describe("encrypted ADX", () => {
  const plain = adxFrames(200);
  plain.fill(0, 18, 54);
  const locked = (encryption, [first, multiplier, increment]) => {
    const data = plain.slice();
    for (let at = 0, mask = first; at < data.length; at += 18, mask = (mask * multiplier + increment) % 0x8000) {
      if (at !== 18 && at !== 36) data.set([data[at] ^ (mask >> 8), data[at + 1] ^ mask], at);
    }
    return adxFile(data, { channels: 2, encryption });
  };
  // vgmstream derives these from the string "romwave" and from the code 123456789012345.
  const type8 = locked(8, [20261, 20357, 21737]);
  const type9 = locked(9, [2320, 24797, 16113]);

  it.each([
    ["a key string", type8, {}, "romwave"],
    ["three numbers", type8, {}, "0x4f25, 20357, 21737"],
    ["a key code", type9, {}, "123456789012345"],
    ["a key code in hex", type9, {}, "0x7048860DDF79"],
    ["a string in .adxkey", type8, { ".adxkey": "romwave\r\n" }],
    [
      "three words in the file's own key file",
      type8,
      { ".adxkey": "x", "a.adxkey": Uint8Array.of(0x4f, 0x25, 0x4f, 0x85, 0x54, 0xe9) },
    ],
    ["a binary code", type9, { ".adxkey": Uint8Array.of(0, 0, 0x70, 0x48, 0x86, 0x0d, 0xdf, 0x79) }],
  ])("opens with %s", async (_, bytes, keyFiles, key = undefined) => {
    const expected = await decode({ "a.adx": adxFile(plain, { channels: 2 }) });
    expect((await decode({ "a.adx": bytes, ...keyFiles }, { key })).pcm).toEqual(expected.pcm);
  });

  it.each([
    [type8, undefined, /needs a key.*--key.*\.adxkey/],
    [type8, "romwavf", /key does not decrypt/],
    [type9, "123456789012346", /key does not decrypt/],
    [type9, "romwave", /"romwave" is not a key for an ADX of type 9/],
  ])("says what is wrong with key %#", async (bytes, key, message) => {
    await expect(decode({ "a.adx": bytes }, { key })).rejects.toThrow(message);
  });

  it("leaps to any frame's mask", () => {
    const key = [20261, 20357, 21737];
    expect(adxMasks(key, 70_001, 9)).toEqual(adxMasks(key, 0, 70_010).subarray(70_001));
  });
});
