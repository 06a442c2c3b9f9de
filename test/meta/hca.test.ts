import { describe, expect, it } from "vitest";
import { decipherTable } from "../../codecs/hca/cipher.ts";
import { encode } from "../../src/encode/index.ts";
import { decode, noise } from "../support/audio.ts";
import { hcaFile, hcaFrame, randomHca, sealed } from "../support/cri.ts";

const TWICE = { loops: 2, fadeSeconds: 0 };
const FRAME_BYTES = 1800;
const pcmOf = async (bytes, options) => (await decode({ "a.hca": bytes }, options)).pcm;

describe("HCA", () => {
  // The expected samples are vgmstream's for the same bytes. It works in single precision, so they may be 1 away.
  it.each([
    [
      "version 1.1, with the threshold of hearing",
      { version: 0x101, rate: 22050 },
      [-347, -260, -127, 720, -588, -497, 0, 0, 0, 338, 483, -419],
    ],
    [
      "version 1.3, with shared bands",
      { version: 0x103, ath: 0, channels: 2, bands: [100, 60, 40, 0], seconds: [1] },
      [-69, 268, -720, -125, 639, -49, -410, -171, 557, 39, 469, -101],
    ],
    [
      "version 2, with six channels and copied bands",
      { channels: 6, config: 3, bands: [121, 43, 42, 5], seconds: [1, 5] },
      [33, 0, -91, 280, 9, 847, -352, -112, -529, -603, 57, 317],
    ],
    [
      "version 3, with everything",
      { version: 0x300, channels: 2, resolutions: [0, 12], bands: [128, 41, 20, 17], seconds: [1] },
      [-259, 1830, 118, 183, 431, -1962, 176, 74, 236, -132, 1, -194],
    ],
    [
      "version 3, whose noise runs on through a loop",
      { version: 0x300, resolutions: [0, 15], loop: [1, 3, 128, 100] },
      [510, 349, -51, 355, 0, -323, -487, -493, -501, 0, 0, 281],
    ],
  ])("decodes %s", async (_, fields, expected) => {
    const pcm = await pcmOf(randomHca(fields), { play: TWICE });
    const errors = expected.map((sample, n) => Math.abs(pcm[Math.floor(((n + 1) * pcm.length) / 13) + n] - sample));
    expect(Math.max(...errors)).toBeLessThanOrEqual(1);
  });

  it("drops the delay and the padding, and counts the loop without them", async () => {
    const bytes = randomHca({ delay: 1100, padding: 50, loop: [1, 2, 200, 24] });
    const { pcm, descriptor } = await decode({ "a.hca": bytes }, { play: TWICE });
    const whole = await pcmOf(randomHca({}));
    expect(descriptor).toMatchObject({ samples: 4096 - 1150, loop: { start: 124, end: 1948 } });
    expect([...pcm]).toEqual([...whole.subarray(1100, 3048), ...whole.subarray(1224, 3048)]);
  });

  it.each([{}, { version: 0x300, resolutions: [0, 15] }])("seeks to what reading gives, in %o", async (fields) => {
    const bytes = randomHca({ ...fields, frames: 6 });
    expect(await pcmOf(bytes, { play: { startSample: 4100 } })).toEqual((await pcmOf(bytes)).subarray(4100));
  });

  it.each([
    [{ version: 0x400 }, /unknown HCA version 4/],
    [{ cipher: 2 }, /unknown HCA cipher 2/],
    [{ midSide: 1 }, /unsupported: .*mid-side/],
    [{ bands: [129, 128, 0, 0] }, /do not fit a total of 129/],
    [{ version: 0x101, bands: [10, 20, 1, 0] }, /do not fit a total of 10/],
    [{ resolutions: [1, 16] }, /resolutions run from 1 to 16/],
    [{ tracks: 2 }, /more tracks/],
    [{ channels: 0 }, /0 channels/],
  ])("refuses %o", async (fields, message) => {
    await expect(pcmOf(hcaFile([hcaFrame([], new Uint8Array(16))], fields))).rejects.toThrow(message);
  });
});

describe("damaged HCA", () => {
  const flipped = (offset) => randomHca({}).map((byte, at) => (at === offset ? byte ^ 1 : byte));

  it("names a bad frame, or makes it silence", async () => {
    const bytes = flipped(0x60 + FRAME_BYTES + 9);
    await expect(pcmOf(bytes)).rejects.toThrow(/a\.hca: malformed: a frame fails its checksum, at 0x768 .*--salvage/);
    const { pcm, warnings } = await decode({ "a.hca": bytes }, { salvage: true });
    const whole = await pcmOf(randomHca({}));
    expect(warnings).toEqual([expect.stringContaining("0x768")]);
    expect(pcm.subarray(0, 1024)).toEqual(whole.subarray(0, 1024));
    expect(pcm.subarray(1024, 2048)).toEqual(new Int16Array(1024));
    expect(pcm.subarray(2048 + 128)).toEqual(whole.subarray(2048 + 128));
  });

  it("refuses a scale factor below zero", async () => {
    const frame = hcaFrame(
      [
        [0, 16],
        [2, 3],
        [0, 6],
        [0, 2],
      ],
      new Uint8Array(64),
    );
    await expect(pcmOf(hcaFile([frame]))).rejects.toThrow(/impossible scale, at 0x60/);
  });

  it("checks the header", async () => {
    await expect(pcmOf(flipped(0x50))).rejects.toThrow(/header fails its checksum/);
    expect(await pcmOf(flipped(0x50), { salvage: true })).toEqual(await pcmOf(randomHca({})));
  });

  it("pads a cut last frame, and refuses a longer cut", async () => {
    const { pcm, warnings } = await decode({ "a.hca": randomHca({}).subarray(0, -10) });
    expect(warnings).toEqual([expect.stringContaining("padded")]);
    expect(pcm.subarray(3072)).toEqual(new Int16Array(1024));
    await expect(pcmOf(randomHca({}).subarray(0, -FRAME_BYTES - 10))).rejects.toThrow(/truncated/);
  });
});

describe("encrypted HCA", async () => {
  const KEY = 123456789012345n;
  const audio = { sampleRate: 32000, channels: 1, pcm: Int16Array.from(noise(20_000), (byte) => byte * 20) };
  const plain = await pcmOf(await encode(audio, { format: "hca" }));
  const locked = await encode(audio, { format: "hca", key: String(KEY) });
  const keyBytes = [0, 0, 0x70, 0x48, 0x86, 0x0d, 0xdf, 0x79];

  it("builds the tables that vgmstream decrypts with", () => {
    expect([...decipherTable(1, 0n).subarray(0, 6)]).toEqual([0, 11, 154, 221, 68, 127]);
    expect([...decipherTable(56, KEY).subarray(0, 8)]).toEqual([0, 87, 37, 60, 136, 26, 229, 240]);
  });

  it("needs no key for cipher 1", async () => {
    const bytes = randomHca({ cipher: 1, frames: 1 });
    const frame = bytes.subarray(0x60);
    frame.set(sealed(frame.map((byte) => decipherTable(1, 0n).indexOf(byte))));
    expect(await pcmOf(bytes)).toEqual(await pcmOf(randomHca({ frames: 1 })));
  });

  it.each([
    ["--key, before any file", { ".hcakey": "1" }, String(KEY)],
    ["digits in .hcakey", { ".hcakey": `${KEY}\n` }],
    ["bytes in its own key file", { ".hcakey": "1", "a.hcakey": Uint8Array.from(keyBytes) }],
  ])("opens with %s", async (_, keyFiles, key = undefined) => {
    expect((await decode({ "a.hca": locked, ...keyFiles }, { key })).pcm).toEqual(plain);
  });

  it("mixes in a subkey, typed or from a file", async () => {
    const bytes = await encode(audio, { format: "hca", key: String(BigInt.asUintN(64, KEY * 0x1234edcdn)) });
    expect(await pcmOf(bytes, { key: `${KEY}:0x1234` })).toEqual(plain);
    expect((await decode({ "a.hca": bytes, ".hcakey": Uint8Array.of(...keyBytes, 0x12, 0x34) })).pcm).toEqual(plain);
  });

  it("refuses a missing or unusable key", async () => {
    await expect(pcmOf(locked)).rejects.toThrow(/needs a key.*--key.*\.hcakey/);
    await expect(pcmOf(locked, { key: "18446744073709551616" })).rejects.toThrow(/is not a key for an HCA/);
    await expect(decode({ "a.hca": locked, ".hcakey": "word" })).rejects.toThrow(/\.hcakey does not hold a key/);
  });

  it("refuses every key that is one bit wrong, even when salvaging", async () => {
    const keys = Array.from({ length: 56 }, (_, bit) => KEY ^ (1n << BigInt(bit)));
    for (const key of keys) {
      await expect(pcmOf(locked, { key: String(key), salvage: true })).rejects.toThrow(/key does not decrypt/);
    }
  });
});
