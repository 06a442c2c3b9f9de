import { expect, test } from "vitest";
import { decode } from "../support/audio.ts";
import { dspAudio, genhFile, pcmAudio } from "../support/files.ts";
import { inBlocks, patched, struct } from "../support/reference.ts";

const pcm = pcmAudio(2, 64, 16);
const pcmFields = {
  codec: 4,
  channels: 2,
  interleave: 2,
  samples: 64,
  data: inBlocks(
    pcm.channels.map(({ bytes }) => bytes),
    2,
  ),
};

test("the fields that a header of 0x24 bytes lacks are not read from the audio", async () => {
  expect((await decode({ "a.genh": genhFile({ ...pcmFields, headerSize: 0x24, start: 0x24 }) })).pcm).toEqual(pcm.pcm);
});

test("a header size of 0 means 0x800", async () => {
  const bytes = patched(genhFile({ ...pcmFields, start: 0x800 }), "LE", { 28: [4, 0, 0] });
  expect((await decode({ "a.genh": bytes })).pcm).toEqual(pcm.pcm);
});

test("a loop that does not fit is dropped with a warning, as vgmstream drops it", async () => {
  const { descriptor, warnings } = await decode({
    "a.genh": genhFile({ ...pcmFields, loopStart: 3, more: { 64: [4, 60] } }),
  });
  expect(descriptor).toMatchObject({ samples: 60, loop: undefined });
  expect(warnings).toEqual([expect.stringContaining("loop")]);
});

test.each([
  ["8-bit", 5, [0x80, 0x7f], [-32768, 32512]],
  ["unsigned 8-bit", 16, [0x00, 0x81], [-32768, 256]],
  ["big-endian 16-bit", 3, [0x12, 0x34, 0xff, 0xfe], [0x1234, -2]],
  // From step 7, nibble 7 adds 7 + 3 + 1 and moves to step 16; there, nibble 9 takes off 4 + 2.
  ["IMA, low nibble first", 9, [0x97], [11, 5]],
  ["IMA, high nibble first", 7, [0x79], [11, 5]],
])("decodes %s", async (_, codec, data, expected) => {
  const bytes = genhFile({ codec, channels: 1, samples: 2, data: Uint8Array.from(data) });
  expect([...(await decode({ "a.genh": bytes })).pcm]).toEqual(expected);
});

test("stereo IMA with no interleave has a nibble of each channel in a byte", async () => {
  const bytes = genhFile({ codec: 9, channels: 2, interleave: -1, samples: 2, data: Uint8Array.of(0xf7, 0x19) });
  expect([...(await decode({ "a.genh": bytes })).pcm]).toEqual([11, -11, 5, -5]);
});

const half = (coefs, which) => coefs.filter((_, n) => n % 2 === which);

test.each([
  ["big-endian", 2, 8, ([a, b]) => ({ 36: [4, 0x100, 0x140], 256: struct("BE", { 0: [2, ...a], 64: [2, ...b] }) })],
  ["little-endian", 2, 8, ([a, b]) => ({ 36: [4, 0x100, 0x120, 0, 2], 256: [2, ...a, ...b] })],
  ["byte interleave", 2, 2, ([a, b]) => ({ 36: [4, 0x100, 0x120, 1, 2], 256: [2, ...a, ...b] })],
  ["spacing", 3, 16, (all) => ({ 36: [4, 0x100, 0x20, 0, 2], 256: [2, ...all.flat()] })],
  [
    "split",
    2,
    8,
    ([a, b]) => ({
      36: [4, 0x100, 0x110, 0, 3, 0x120, 0x130],
      256: [2, ...half(a, 0), ...half(b, 0), ...half(a, 1), ...half(b, 1)],
    }),
  ],
])("finds DSP coefficients: %s", async (_, channels, interleave, place) => {
  const audio = dspAudio(channels, 280);
  const data = inBlocks(
    audio.channels.map(({ bytes }) => bytes),
    interleave,
  );
  const bytes = genhFile({
    codec: 12,
    channels,
    interleave,
    samples: 280,
    data,
    more: place(audio.channels.map(({ coefs }) => coefs)),
  });
  expect((await decode({ "a.genh": bytes })).pcm).toEqual(audio.pcm);
});
