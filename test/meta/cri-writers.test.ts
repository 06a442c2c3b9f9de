import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { Unpacker } from "../../codecs/hca/unpacker.ts";
import { encode, optionsLike } from "../../src/encode/index.ts";
import { decode, noise, openAmong } from "../support/audio.ts";

const hasFfmpeg = spawnSync("ffmpeg", ["-version"]).status === 0;

/** A different pair of tones in each channel, over a little noise. */
function music(channels, samples = 6000) {
  const hiss = noise(samples * channels);
  const pcm = Int16Array.from(hiss, (byte, at) => {
    const phase = Math.floor(at / channels) * (1 + (at % channels) / 7);
    return 9000 * Math.sin(phase * 0.05) + 3000 * Math.sin(phase * 0.17) + (byte - 128);
  });
  return { sampleRate: 44100, channels, pcm };
}

function decibels(source, decoded) {
  const energy = (values) => values.reduce((sum, value) => sum + value * value, 0);
  return 10 * Math.log10(energy([...source]) / energy(Array.from(source, (sample, n) => sample - decoded[n])));
}

async function roundTrip(audio, options) {
  const warnings = [];
  const bytes = await encode(audio, { ...options, onWarning: (message) => warnings.push(message) });
  return { ...(await decode({ file: bytes }, { key: options.key })), bytes, warnings };
}

describe("the ADX writer", () => {
  it.each([
    [{}, { coding: "linear", version: 4, frameBytes: 18, encryption: 0 }],
    [{ version: "3" }, { version: 3 }],
    [{ adxType: "exponential" }, { coding: "exponential" }],
    [{ adxType: "fixed" }, { coding: "fixed" }],
    [{ frameSize: 35 }, { frameBytes: 35 }],
    [{ key: "words" }, { encryption: 8 }],
    [{ key: "123456789012" }, { encryption: 9 }],
  ])("writes %o", async (options, expected) => {
    const { pcm, descriptor } = await roundTrip(music(3), { format: "adx", ...options });
    expect(descriptor).toMatchObject({ samples: 6000, channels: 3, codecOptions: expected });
    expect(decibels(music(3).pcm, pcm)).toBeGreaterThan(45);
  });

  it("keeps to the filter that is asked for", async () => {
    const { bytes, descriptor } = await roundTrip(music(1, 320), { format: "adx", filter: 1 });
    expect(Array.from({ length: 10 }, (_, n) => bytes[descriptor.layout.offset + n * 18] >> 5)).toEqual(
      Array(10).fill(1),
    );
  });

  it.each([
    ["3", 1, 1024],
    ["4", 2, 992],
    ["4", 6, 992],
  ])("starts a loop on a sector in version %s with %i channels", async (version, channels, start) => {
    const { bytes, descriptor } = await roundTrip(music(channels), {
      format: "adx",
      version,
      loop: { start: 970, end: 4970 },
    });
    const offset = descriptor.layout.offset + (start / 32) * 18 * channels;
    expect(descriptor.loop).toEqual({ start, end: start + 4000 });
    expect([offset % 0x800, bytes.length % 0x800]).toEqual([0, 0]);
    expect(new DataView(bytes.buffer).getUint32(version === "3" ? 0x20 : 0x24 + channels * 4)).toBe(offset);
  });
});

describe("the HCA writer", () => {
  it.each([
    [1, {}, 341, 42],
    [2, { quality: "highest" }, 1024, 48],
    [2, { quality: "middle" }, 512, 36],
    [1, { quality: "low" }, 204, 33],
    [6, { quality: "lowest" }, 768, 30],
    [2, { bitrate: 128_000, quality: "highest" }, 371, 33],
    [2, { bitrate: 20_000, limitBitrate: true }, 185, 28],
    [5, { key: "99" }, 1706, 42],
  ])("writes %i channels with %o", async (channels, options, frameBytes, least) => {
    const { pcm, descriptor } = await roundTrip(music(channels), { format: "hca", ...options });
    expect(descriptor).toMatchObject({ samples: 6000, channels, codecOptions: { frameBytes } });
    expect(decibels(music(channels).pcm, pcm)).toBeGreaterThan(least);
  });

  it.each([0, 1, 896, 1024, 3333])("keeps a loop from %i exact, one block into a sector's frame", async (start) => {
    const { pcm, descriptor } = await roundTrip(music(2), { format: "hca", loop: { start, end: 5120 } });
    const { loop, skipSamples, layout, codecOptions } = descriptor;
    expect(loop).toEqual({ start, end: 5120 });
    expect((layout.offset + ((start + skipSamples - 128) / 1024) * codecOptions.frameBytes) % 0x800).toBe(0);
    expect(decibels(music(2).pcm, pcm)).toBeGreaterThan(42);
  });

  it.each([12_000, 16_000, 60_000])("never overfills a frame at %i bit/s", async (bitrate) => {
    const swell = noise(400, 2);
    const pcm = Int16Array.from(noise(400 * 1024), (byte, n) => (byte - 128) * (swell[n >> 10] >> (n % 3)));
    const { bytes, descriptor } = await roundTrip({ sampleRate: 44100, channels: 2, pcm }, { format: "hca", bitrate });
    const { frameBytes } = descriptor.codecOptions;
    const unpacker = new Unpacker(descriptor.codecOptions, 2, 44100);
    for (let at = descriptor.layout.offset; at < bytes.length; at += frameBytes) {
      expect(unpacker.unpack(bytes, at) && unpacker.endedCleanly()).toBe(true);
    }
  });

  it.each(["high", "lowest"])("keeps the quiet treble over a loud bass at quality %s", async (quality) => {
    const pcm = Int16Array.from(noise(20_000), (byte, n) => 20_000 * Math.sin(n * 0.01) + (byte - 128) * 4);
    const decoded = await roundTrip({ sampleRate: 44100, channels: 1, pcm }, { format: "hca", quality });
    const treble = (x) => x.subarray(2).reduce((sum, sample, n) => sum + (sample - 2 * x[n + 1] + x[n]) ** 2, 0);
    expect(Math.abs(10 * Math.log10(treble(decoded.pcm) / treble(pcm)))).toBeLessThan(2);
  });

  it("lowers a bit rate that is too high", async () => {
    const { descriptor, warnings } = await roundTrip(music(1), { format: "hca", bitrate: 1e6 });
    expect([descriptor.codecOptions.frameBytes, warnings]).toEqual([512, [expect.stringContaining("176,400")]]);
  });
});

describe.each(["adx", "hca"])("writing %s", (format) => {
  const mono = (length, sampleAt) => ({ sampleRate: 32000, channels: 1, pcm: Int16Array.from({ length }, sampleAt) });

  it.each([1, 3000])("keeps %i samples of silence silent", async (length) => {
    expect(
      (
        await roundTrip(
          mono(length, () => 0),
          { format, key: "5" },
        )
      ).pcm,
    ).toEqual(new Int16Array(length));
  });

  it("follows full-scale jumps", async () => {
    const square = mono(4000, (_, n) => (n % 200 < 100 ? 32767 : -32768));
    expect(decibels(square.pcm, (await roundTrip(square, { format })).pcm)).toBeGreaterThan(15);
  });

  it.each([undefined, "123456789012:9"])("matches a file with the key %s", async (key) => {
    const options = format === "adx" ? { frameSize: 20 } : { bitrate: 77_777 };
    const { bytes, track } = await roundTrip(music(2), { format, key, ...options });
    expect(await encode(music(2), await optionsLike(track))).toEqual(bytes);
  });

  it("does not match an encrypted file without its key", async () => {
    const { item } = await openAmong({ file: await encode(music(1), { format, key: "5" }) });
    await expect(optionsLike(await item.track())).rejects.toThrow(/key is needed/);
  });

  it.skipIf(!hasFfmpeg)("gives a file that ffmpeg decodes", async () => {
    const audio = { ...music(2, 20_000), sampleRate: 48000 };
    const { bytes, descriptor } = await roundTrip(audio, { format, ...(format === "adx" && { version: "3" }) });
    const { stdout } = spawnSync("ffmpeg", ["-v", "error", "-f", format, "-i", "-", "-f", "s16le", "-"], {
      input: bytes,
    });
    const pcm = new Int16Array(new Uint8Array(stdout).buffer).subarray((descriptor.skipSamples ?? 0) * 2);
    // ffmpeg takes an ADX's scale to be one less than vgmstream does, and gives an HCA the opposite polarity.
    const source = audio.pcm.subarray(0, 30_000);
    expect(
      Math.max(
        ...[1, -1].map((sign) =>
          decibels(
            source,
            pcm.map((sample) => sample * sign),
          ),
        ),
      ),
    ).toBeGreaterThan(25);
  });
});

it.each([
  [{ format: "adx", version: "5" }, /must be 4 or 3/],
  [{ format: "adx", frameSize: 2 }, /3 to 255 bytes/],
  [{ format: "adx", filter: 4 }, /filter must be 0, 1, 2 or 3/],
  [{ format: "adx", filter: 1, adxType: "linear" }, /only the fixed/],
  [{ format: "adx", key: "x", version: "3" }, /version 4 can be encrypted/],
  [{ format: "hca", bitrate: 128 }, /at least 5,513 bits a second.*not kilobits/],
  [{ format: "hca", quality: "hihg" }, /quality must be/],
  [{ format: "hca", key: "word" }, /not a key/],
  [{ format: "hca", key: "0" }, /does not encrypt/],
])("refuses to write %o", async (options, message) => {
  await expect(encode(music(1), options)).rejects.toThrow(message);
});
