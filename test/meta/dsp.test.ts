import { describe, expect, test } from "vitest";
import { decode, noise } from "../support/audio.ts";
import { dspAudio, dspFile, dspHeader, idspFile, multiDspFile } from "../support/files.ts";
import { decodeDsp, dspChannel, interleaved, patched, struct } from "../support/reference.ts";

const stereo = dspAudio(2, 1000);
const [left, right] = stereo.channels;
const mono = Int16Array.from(decodeDsp(left));

describe("DSP", () => {
  test("decodes a frame as worked out on paper, clamping included", async () => {
    // Predictor 1 adds the previous sample; the scale is 2^12, and the residuals are 1, 7, -8, -8, -1.
    const channel = { bytes: Uint8Array.of(0x1c, 0x17, 0x88, 0xf0, 0, 0, 0, 0), coefs: left.coefs, samples: 5 };
    const { pcm } = await decode({ "a.dsp": dspFile(channel, { history: [10, 0] }) });
    expect([...pcm]).toEqual([4106, 32767, -1, -32768, -32768]);
  });

  test.each([
    ["a.dsp", dspFile(left)],
    ["a.adpcm", dspFile(left, { order: "LE" })],
    ["no-extension", dspFile(left)],
    ["garbage.dsp", patched(dspFile(left), "BE", { 74: [2, 2, 0x20, 0xcccc] })],
  ])("decodes %s", async (name, bytes) => {
    expect((await decode({ [name]: bytes })).pcm).toEqual(mono);
  });

  test.each([
    ["a.adpcm", true],
    ["a.dsp", false],
  ])("little-endian %s carries history over the loop: %s", async (name, carries) => {
    expect((await decode({ [name]: dspFile(left, { order: "LE" }) })).descriptor.carriesHistory).toBe(carries);
  });

  test("decodes several channels with a short last block", async () => {
    expect((await decode({ "a.dsp": multiDspFile(stereo) })).pcm).toEqual(stereo.pcm);
  });

  test("warns of a stale first predictor, and clamps a loop end past the last sample", async () => {
    const { pcm, descriptor, warnings } = await decode({
      "a.dsp": patched(dspFile(left, { loop: [5, 1020] }), "BE", { 62: [2, 0x7f] }),
    });
    expect(pcm).toEqual(mono);
    expect(descriptor.loop).toEqual({ start: 5, end: 1000 });
    expect(warnings).toHaveLength(2);
  });

  test("does not play as mono a file with a second header at 0x10000, until a TXTH takes over", async () => {
    const bytes = struct("BE", { 0: dspFile(left), 65536: dspHeader(right), 65632: right.bytes });
    await expect(decode({ "a.dsp": bytes })).rejects.toMatchObject({
      code: "unsupported",
      offset: 0x10000,
      hint: expect.stringContaining("TXTH"),
    });
    const txth =
      "codec = NGC_DSP\nchannels = 2\nsample_rate = @8:BE\nnum_samples = @0:BE\ninterleave = 0x10000\nstart_offset = 0x60\ncoef_offset = 0x1c\ncoef_spacing = 0x10000\ncoef_endianness = BE";
    expect((await decode({ "a.dsp": bytes, ".dsp.txth": txth })).pcm).toEqual(stereo.pcm);
  });

  test("does not take noise for DSP", async () => {
    await expect(decode({ "a.dsp": noise(4096) })).rejects.toMatchObject({ code: "unrecognised" });
  });
});

describe("left and right files", () => {
  test.each([
    ["song_L.dsp", "song_R.dsp"],
    ["songleft.dsp", "songright.dsp"],
    ["song_0.dsp", "song_1.dsp"],
  ])("%s and %s are one stream, whichever is opened", async (a, b) => {
    const files = { [a]: dspFile(left), [b]: dspFile(right) };
    for (const path of [a, b]) expect((await decode(files, { path })).pcm).toEqual(stereo.pcm);
  });

  test("are paired when their loops differ a little", async () => {
    const files = {
      "aL.dsp": dspFile(left, { rate: 22050, loop: [100, 990] }),
      "aR.dsp": dspFile(right, { rate: 22050, loop: [104, 994] }),
    };
    expect((await decode(files)).descriptor).toMatchObject({ channels: 2, loop: { start: 100, end: 990 } });
  });

  test.each([
    ["another rate", dspFile(right, { rate: 48000 })],
    ["another length", dspFile(dspChannel(500))],
    ["damage", dspFile(right).slice(0, 0x70)],
  ])("stay apart when the other has %s", async (_, other) => {
    expect((await decode({ "aL.dsp": dspFile(left), "aR.dsp": other })).pcm).toEqual(mono);
  });
});

describe("IDSP", () => {
  test.each([0x10, 0x200, 0, 2])("decodes with an interleave of %i", async (interleave) => {
    expect((await decode({ "a.idsp": idspFile(stereo, { interleave }) })).pcm).toEqual(stereo.pcm);
  });

  test("decodes with all-zero coefficients and a wrong loop predictor", async () => {
    const channels = stereo.channels.map((channel) => ({ ...channel, coefs: Array(16).fill(0) }));
    const bytes = patched(idspFile({ channels }, { loop: [140, 1000] }), "BE", { 132: [2, 0x7f] });
    expect((await decode({ "a.idsp": bytes })).pcm).toEqual(interleaved(channels.map((channel) => decodeDsp(channel))));
  });

  test.each([0x10, 0])("pads data that was cut at the loop's end, with an interleave of %i", async (interleave) => {
    const channels = stereo.channels.map((channel) => ({ ...channel, bytes: channel.bytes.slice(0, 320) }));
    const { pcm, warnings } = await decode({ "a.idsp": idspFile({ channels }, { interleave, loop: [0, 560] }) });
    expect(pcm).toEqual(interleaved(channels.map((channel) => decodeDsp(channel))));
    expect(warnings).toEqual([expect.stringContaining("padded")]);
  });

  test.each([
    ["Traveller's Tales", [4, 2, 0xd2, 0x8000]],
    ["Inevitable", [4, 0x9000, 32000, 2]],
    ["Next Level", [4, 0x6b40, 0x9000, 50000]],
  ])("names the variant of %s", async (maker, fields) => {
    const bytes = struct("BE", { 0: "IDSP", 4: fields }, 0x200);
    await expect(decode({ "a.idsp": bytes })).rejects.toMatchObject({
      code: "unsupported",
      detail: expect.stringContaining(maker),
    });
  });
});
