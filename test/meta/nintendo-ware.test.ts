import { describe, expect, test } from "vitest";
import { decode } from "../support/audio.ts";
import { brstmFile, bxstmFile, dspAudio, pcmAudio } from "../support/files.ts";
import { inBlocks, patched, struct } from "../support/reference.ts";

const stereo = dspAudio(2, 1500);

describe("BRSTM", () => {
  test.each([
    ["with a wrong seek table", stereo, {}],
    ["little-endian", stereo, { order: "LE" }],
    ["shorter than one block", dspAudio(2, 100), {}],
    ["of an exact number of blocks", dspAudio(2, 448 * 3), {}],
    ["with unevenly spaced channel records", dspAudio(6, 500), { gap: 8 }],
    ["mono", dspAudio(1, 999), {}],
    ["PCM8", pcmAudio(2, 700, 8), {}],
    ["PCM16", pcmAudio(2, 700, 16, "BE"), {}],
    ["little-endian PCM16", pcmAudio(3, 700, 16), { order: "LE" }],
  ])("decodes %s", async (_, audio, options) => {
    const { pcm, warnings } = await decode({ "a.brstm": brstmFile(audio, options) });
    expect(pcm).toEqual(audio.pcm);
    expect(warnings).toEqual([]);
  });

  test("decodes version 0.1, which has no table of chunks", async () => {
    const [left, right] = stereo.channels;
    const data = inBlocks([left.bytes, right.bytes], 0x100);
    const bytes = struct("BE", {
      0: "RSTM\xfe\xff\0\x01",
      8: [4, 0x100 + data.length],
      12: [2, 0x10],
      16: "HEAD",
      24: [1, 2, 0, 2],
      28: [2, 32000],
      36: [4, 1500, 0x100, 0, 0x100, 0, 0, 0, 0x100],
      72: [2, ...left.coefs],
      120: [2, ...right.coefs],
      256: data,
    });
    expect((await decode({ "a.brstm": bytes })).pcm).toEqual(stereo.pcm);
  });

  test.each([false, true])("uses the track table, short: %s", async (shortTracks) => {
    const audio = dspAudio(3, 200);
    const bytes = brstmFile(audio, { tracks: [[0, 1], [2]], shortTracks });
    const { descriptor, pcm } = await decode({ "a.brstm": bytes }, { play: { track: 1 } });
    expect(descriptor.tracks.map(({ channels }) => channels)).toEqual([[0, 1], [2]]);
    expect(descriptor.tracks[1].volume).toBe(shortTracks ? undefined : 101);
    expect(pcm).toEqual(audio.pcm.filter((_, n) => n % 3 === 2));
  });

  test("drops a track table that names a missing channel", async () => {
    const { descriptor, warnings } = await decode({ "a.brstm": brstmFile(stereo, { tracks: [[0, 9]] }) });
    expect(descriptor.tracks).toBeUndefined();
    expect(warnings).toEqual([expect.stringContaining("track table")]);
  });

  test("accepts trailing padding and a wrong extension, with a warning for each", async () => {
    const bytes = brstmFile(stereo);
    const { pcm, warnings } = await decode({ "a.bin": struct("BE", { 0: bytes }, bytes.length + 100) });
    expect(pcm).toEqual(stereo.pcm);
    expect(warnings).toEqual([expect.stringContaining("size"), "the extension is .bin, but the content is BRSTM"]);
  });

  test("names an unknown codec and where it is", async () => {
    const bytes = patched(brstmFile(stereo), "BE", { 96: [1, 9] });
    await expect(decode({ "a.brstm": bytes })).rejects.toMatchObject({
      code: "unsupported",
      path: "a.brstm",
      offset: 0x60,
      detail: "unknown codec 9",
    });
  });
});

describe("BCSTM and BFSTM", () => {
  test.each([
    ["a.bfstm", stereo, { order: "BE" }],
    ["a.bfstm", stereo, { order: "LE", dataSkip: 0x38 }],
    ["a.bfstm", stereo, { sections: [0x4003, 0x4002, 0x4001, 0x4000] }],
    ["a.bfstm", pcmAudio(2, 300, 16, "BE"), { sections: [0x4000, 0x4002] }],
    ["a.bcstm", dspAudio(6, 700), { magic: "CSTM", order: "LE" }],
    ["a.bcstm", pcmAudio(2, 300, 8), { magic: "CSTM", order: "LE" }],
  ])("decodes %s, case %#", async (name, audio, options) => {
    expect((await decode({ [name]: bxstmFile(audio, options) })).pcm).toEqual(audio.pcm);
  });

  test("reads the loop and the track table", async () => {
    const { descriptor } = await decode({
      "a.bfstm": bxstmFile(dspAudio(3, 90), { loopStart: 7, tracks: [[0], [1, 2]] }),
    });
    expect(descriptor).toMatchObject({
      sampleRate: 48000,
      loop: { start: 7, end: 90 },
      tracks: [{ channels: [0], volume: 127, pan: 64 }, { channels: [1, 2] }],
    });
  });

  test("takes codec 2 without a SEEK magic for Camelot's IMA", async () => {
    const bytes = patched(bxstmFile(dspAudio(1, 4), { magic: "CSTM", order: "LE" }), "LE", { 1024: [1, 0xf7, 0x08] });
    // Steps 7, 16, 34, 31: 15 * 7 / 8, -15 * 16 / 8, -34 / 8 and 31 / 8, each rounded down.
    expect([...(await decode({ "a.bcstm": bytes })).pcm]).toEqual([13, -17, -22, -19]);
  });
});
