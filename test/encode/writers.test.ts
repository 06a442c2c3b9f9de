import { execFileSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { encode, optionsLike } from "../../src/encode/index.ts";
import { isOnPath, sandbox } from "../support/cli.ts";
import { audioOf, channelOf, music, roundTrip, signalToNoise } from "./support.ts";

const VARIANTS = [
  ...["brstm", "bcstm", "bfstm", "genh"].flatMap((format) =>
    ["dsp", "pcm16", "pcm8"].flatMap((codec) =>
      ["big", "little"].map((byteOrder) => ({ format, codec, byteOrder, blockSize: 64 })),
    ),
  ),
  { format: "brstm", seekTable: "short", trackTable: "short", blockSize: 32 },
  ...["2.0", "2.2", "2.3.1"].map((version) => ({ format: "bcstm", version })),
  ...["0.2", "0.4", "0.6.1"].map((version) => ({ format: "bfstm", version })),
  { format: "dsp", blockSize: 64 },
  { format: "dsp", byteOrder: "little" },
  { format: "idsp" },
  { format: "idsp", blockSize: 0 },
  { format: "hps" },
  ...["ima", "pcm16", "pcm8"].flatMap((codec) => [
    { format: "strm", codec, blockSize: 64 },
    { format: "swav", codec },
  ]),
].map((options) => [Object.values(options).join(" "), options]);

const hex = (text) => Buffer.from(text.replaceAll(/\s/g, ""), "hex");
const words = (file, at, count) => Array.from({ length: count }, (_, n) => file.readInt16BE(at + n * 2));

describe.each(VARIANTS)("%s", (_, options) => {
  const channels = options.format === "swav" || (options.format === "dsp" && options.byteOrder) ? 1 : 2;

  it("holds audio of any length", async () => {
    for (const samples of [1, 15, 112, 113, 224, 1000]) {
      const audio = music(samples, channels);
      const { pcm, descriptor, warnings } = await roundTrip(audio, options);
      expect(warnings).toEqual([]);
      expect(descriptor).toMatchObject({
        format: options.format.toUpperCase(),
        channels,
        sampleRate: 32728,
        loop: undefined,
      });
      // A SWAV's length is in words.
      expect(descriptor.samples - samples).toBeLessThan(options.format === "swav" ? 8 : 1);
      expect(signalToNoise(audio.pcm, pcm)).toBeGreaterThan(options.codec === "pcm16" ? 200 : samples < 1000 ? 12 : 28);
    }
  });

  it("is written again as it was from the options that match it", async () => {
    const { bytes, track } = await roundTrip(music(3000, channels, { loop: { start: 0, end: 3000 } }), options);
    expect(Buffer.from(await encode(track, await optionsLike(track))).equals(bytes)).toBe(true);
  });
});

describe("headers, worked out from the formats' tables", () => {
  const tiny = {
    sampleRate: 32728,
    channels: 1,
    pcm: Int16Array.of(0x100, 0x200, -0x100, 0x7fff),
    loop: { start: 0, end: 4 },
  };

  it("BRSTM", async () => {
    const { file } = await roundTrip(tiny, { format: "brstm", codec: "pcm16" });
    const expected = hex(`
      5253544d feff0100 00000100 00400002 00000040 00000080 00000000 00000000 000000c0 00000040 ${"00".repeat(24)}
      48454144 00000080 01000000 00000018 01000000 0000004c 01000000 00000064
      01010100 7fd80000 00000000 00000004 000000e0 00000001 00002000 00001000 00000008 00000004 00000020 00000000 00000000
      01010000 01010000 00000058 7f400000 00000000 01000000
      01000000 01000000 00000070 01000000 00000000`);
    expect(file.subarray(0, 0xc0)).toEqual(expected);
    expect(file.subarray(0xc0)).toEqual(
      hex(`44415441 00000040 00000018 ${"00".repeat(20)} 01000200 ff007fff ${"00".repeat(24)}`),
    );
  });

  it("STRM", async () => {
    const { file } = await roundTrip(tiny, { format: "strm", codec: "pcm8" });
    expect(file).toEqual(
      hex(`5354524d fffe0001 6c000000 10000200 48454144 50000000 00010100 d87f1000 00000000 04000000 68000000
        01000000 00020000 00020000 04000000 04000000 ${"00".repeat(32)} 44415441 0c000000 0102ff7f`),
    );
  });

  it("SWAV", async () => {
    const { file } = await roundTrip({ ...tiny, loop: { start: 2, end: 4 } }, { format: "swav", codec: "pcm16" });
    expect(file).toEqual(
      hex("53574156 fffe0001 2c000000 10000100 44415441 1c000000 0101d87f 00020100 01000000 00010002 00ffff7f"),
    );
  });

  it("DSP, whose addresses count nibbles and include the last sample", async () => {
    const { file } = await roundTrip(music(50), { format: "dsp", loop: { start: 14, end: 42 } });
    expect(file.subarray(0, 0x1c)).toEqual(hex("00000032 0000003a 00007fd8 00010000 00000012 0000002f 00000002"));
  });

  it.each([
    ["bcstm", "2.0", 0x38, true],
    ["bcstm", "2.1", 0x44, true],
    ["bcstm", "2.3", 0x4c, false],
    ["bfstm", "0.3", 0x44, false],
    ["bfstm", "0.6", 0x50, false],
  ])("%s %s has the fields of its version", async (format, version, infoBytes, hasTracks) => {
    const { file, descriptor } = await roundTrip(music(50), { format, version, byteOrder: "big" });
    expect([...file.subarray(8, 10)].join(".")).toBe(version);
    expect(file.readUInt32BE(hasTracks ? 0x54 : 0x5c)).toBe(0x18 + infoBytes);
    expect(descriptor.tracks !== undefined).toBe(hasTracks);
  });

  it("BRSTM's track table has stereo pairs, or what it is given", async () => {
    const levels = { volume: 127, pan: 64 };
    expect((await roundTrip(music(50, 3), { format: "brstm" })).descriptor.tracks).toEqual([
      { channels: [0, 1], ...levels },
      { channels: [2], ...levels },
    ]);
    const tracks = [{ channels: [2, 0], volume: 90, pan: 10 }];
    const { track } = await roundTrip(music(50, 3), { format: "brstm", tracks });
    expect((await roundTrip(track, { format: "bcstm" })).descriptor.tracks).toEqual(tracks);
    expect((await roundTrip(track, { format: "brstm", trackTable: "short" })).descriptor.tracks).toEqual([
      { channels: [2, 0] },
    ]);
  });
});

describe("what the console restarts from is the decoded audio, not the source", () => {
  const audio = music(2000, 2, { loop: { start: 448, end: 2000 } });
  const historyOf = (pcm, channel, sample) => [1, 2].map((back) => channelOf(pcm, 2, channel)[sample - back] ?? 0);
  const tableOf = (pcm, entries) =>
    Array.from({ length: entries }, (_, block) => [0, 1].map((channel) => historyOf(pcm, channel, block * 112))).flat(
      2,
    );

  it("in BRSTM's loop context and seek table", async () => {
    const { file, pcm, descriptor } = await roundTrip(audio, { format: "brstm", blockSize: 64 });
    expect(tableOf(pcm, 18)).not.toEqual(tableOf(audio.pcm, 18));
    expect(words(file, file.indexOf("ADPC") + 8, 18 * 4)).toEqual(tableOf(pcm, 18));
    for (const channel of [0, 1]) {
      const header = (block) => file[descriptor.layout.offset + block * 128 + channel * 64];
      const expected = [0, header(0), 0, 0, header(4), ...historyOf(pcm, channel, 448)];
      expect(words(file, 0xe8 + channel * 0x38, 7)).toEqual(expected);
    }
  });

  it("in BRSTM's short seek table", async () => {
    const { file, pcm } = await roundTrip(audio, { format: "brstm", blockSize: 64, seekTable: "short" });
    expect(file.readUInt32BE(0x1c)).toBe(8 + 11 * 8);
    expect(words(file, file.indexOf("ADPC") + 8, 11 * 4)).toEqual(tableOf(pcm, 11));
  });

  it("in BFSTM's seek table, which is little-endian in a big-endian file", async () => {
    const { file, pcm } = await roundTrip(audio, { format: "bfstm", blockSize: 64 });
    expect(words(file.subarray(file.indexOf("SEEK") + 8).swap16(), 0, 18 * 4)).toEqual(tableOf(pcm, 18));
  });

  it("in each channel's header of IDSP", async () => {
    const { file, pcm } = await roundTrip(audio, { format: "idsp" });
    for (const channel of [0, 1]) {
      const header = file[0x100 + 16 * 0x20 + channel * 0x10];
      expect(words(file, 0x40 + channel * 0x60 + 0x44, 3)).toEqual([header, ...historyOf(pcm, channel, 448)]);
    }
  });

  it("in the block that HPS loops back to", async () => {
    const { file, pcm, descriptor } = await roundTrip(audio, { format: "hps", loopAlignment: 56 });
    const second = 0x80 + 0x20 + 512;
    expect(descriptor.loop).toEqual(audio.loop);
    expect([file.readUInt32BE(0x88), file.readUInt32BE(second + 8)]).toEqual([second, second]);
    expect(words(file, second + 0x0c, 3)).toEqual([file[second + 0x20], ...historyOf(pcm, 0, 448)]);
  });
});

it("HPS spreads its audio over blocks that fit the game's buffer", async () => {
  const { descriptor } = await roundTrip(
    audioOf(57344 + 100, 2, () => 0),
    { format: "hps" },
  );
  expect(descriptor.layout.blocks.map(({ size }) => size)).toEqual([0x4020, 0x4020]);
});

it("STRM warns of a rate that the DS's timer cannot give", async () => {
  const { notes } = await roundTrip(music(50, 1, { sampleRate: 44100 }), { format: "strm" });
  expect(notes).toEqual(["the DS plays a stream of 44,100 Hz at 43,637 Hz; --rate 43637 keeps the pitch"]);
});

// It misreads PCM in the Nintendo streams, whoever wrote them.
describe.skipIf(!isOnPath("ffmpeg"))("ffmpeg", () => {
  it.each([
    ["brstm", "dsp"],
    ["bcstm", "dsp"],
    ["bfstm", "dsp"],
    ["genh", "dsp"],
    ["genh", "pcm16"],
  ])("decodes %s with %s", async (format, codec) => {
    const { bytes, pcm } = await roundTrip(music(30000, 2), { format, codec });
    const box = sandbox({ [`a.${format}`]: bytes });
    const raw = execFileSync("ffmpeg", ["-v", "error", "-i", box.path(`a.${format}`), "-f", "s16le", "-"]);
    // Its DSP decoder rounds down where the hardware rounds to the nearest.
    expect(signalToNoise(pcm, new Int16Array(new Uint8Array(raw).buffer))).toBeGreaterThan(codec === "dsp" ? 30 : 200);
  });
});
