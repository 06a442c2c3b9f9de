import { expect, test } from "vitest";
import { decode, noise } from "../support/audio.ts";
import { brstmFile, dspAudio, genhFile } from "../support/files.ts";

// Four full blocks of 448 samples a channel, then a short one.
const audio = dspAudio(2, 2000);
const whole = brstmFile(audio, { loopStart: 10 });

test("audio that stops within its last block is padded, with a warning", async () => {
  const { pcm, warnings } = await decode({ "a.brstm": whole.slice(0, -100) });
  expect(pcm.length).toBe(4000);
  expect(pcm.slice(0, 448 * 8)).toEqual(audio.pcm.slice(0, 448 * 8));
  expect(warnings).toEqual([expect.stringContaining("padded")]);
});

test("audio that stops sooner is truncated, with the numbers and what to try", async () => {
  await expect(decode({ "a.brstm": whole.slice(0, 0x620 + 0x400) })).rejects.toThrow(
    "a.brstm: truncated: the header promises 2,286 bytes of audio, but 1,024 are there (--salvage decodes those)",
  );
});

test("salvage gives the samples that every channel has, and drops the loop", async () => {
  const { pcm, descriptor } = await decode({ "a.brstm": whole.slice(0, 0x620 + 0x510) }, { salvage: true });
  expect(pcm).toEqual(audio.pcm.slice(0, (448 * 2 + 28) * 2));
  expect(descriptor.loop).toBeUndefined();
});

test.each([
  ["empty", new Uint8Array(0), "unrecognised", /empty/],
  ["unknown", noise(3000), "unrecognised", /txth guess/],
  ["cut in its header", whole.slice(0, 0x50), "truncated", /at 0x/],
  ["of no channels", genhFile({ codec: 5, channels: 0, samples: 1, data: noise(4) }), "malformed", /0 channels/],
  ["of no rate", genhFile({ codec: 5, channels: 1, rate: 0, samples: 1, data: noise(4) }), "malformed", /sample rate/],
  ["of no samples", genhFile({ codec: 5, channels: 1, samples: 0, data: noise(4) }), "malformed", /0 samples/],
])("a file that is %s is refused", async (_, bytes, code, message) => {
  await expect(decode({ file: bytes })).rejects.toMatchObject({
    code,
    path: "file",
    message: expect.stringMatching(message),
  });
});
