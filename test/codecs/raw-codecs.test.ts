import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { collect, decode, noise } from "../support/audio.ts";
import { noiseUnderTxth } from "./raw-cases.ts";

/** Codec, channels, settings, and the start of the SHA-256 of the samples that `vgmstream-cli -l 3 -F` writes. */
const FROM_VGMSTREAM = [
  ["PCM24LE", 2, "", "b9814eab70a8"],
  ["PCM24BE", 1, "", "87daad0c4e25"],
  ["PCM_FLOAT_LE", 2, "", "595a06d9e974"],
  ["PCM4", 1, "", "e87f22fbe053"],
  ["PCM4", 2, "codec_mode=1", "73145299143a"],
  ["PCM4_U", 2, "", "e26e0abc6373"],
  ["PCM4_U", 1, "codec_mode=1", "aa8ce91a2dda"],
  ["ULAW", 2, "", "b1b9518c549f"],
  ["ALAW", 3, "interleave=0x20", "51b4f455584d"],
  ["SDX2", 1, "", "70ab09fb1a1a"],
  ["SDX2", 2, "interleave=1", "3fdd5f78a0b2"],
  ["DPCM_KCEJ", 2, "", "a08fe288036a"],
  ["PSX", 1, "", "08e9e6368746"],
  ["PSX", 3, "interleave=0x60", "96552db6bfcc"],
  ["PSX", 2, "interleave=0x200 interleave_last=0x100", "275e138dc05a"],
  ["PSX", 2, "interleave=0x100 interleave_first_skip=0x20", "47a03737c2ac"],
  ["PSX_bf", 2, "", "4f05529e119b"],
  ["HEVAG", 2, "interleave=0x30", "6b578b15effc"],
  ["XA", 1, "", "0535c924552a"],
  ["XA", 2, "", "adddcb26d8ed"],
  ["XA_EA", 1, "", "bf06d7d75844"],
  ["XA_EA", 2, "", "35c32019aa6e"],
  ["NGC_DTK", 2, "", "acae28460fb8"],
  ["EAXA", 1, "", "cd4bec5833a7"],
  ["EAXA", 2, "", "3ecb88c942dd"],
  ["ASF", 1, "", "2addffde96c0"],
  ["ASF", 2, "", "e889e103e62e"],
  ["MSADPCM", 1, "interleave=0x46", "b8a20d6a8920"],
  ["MSADPCM", 2, "frame_size=0x100", "42a8db50ec1f"],
  ["MSADPCM", 2, "frame_size=0x30 interleave=0x90", "799e38fdfc6b"],
  ["IMA_HV", 1, "", "67cdd23fe52f"],
  ["IMA_HV", 2, "interleave=3", "7fbd22f34eb1"],
  ["IMA_SNDS", 1, "", "49d74f7d8e58"],
  ["IMA_SNDS", 2, "", "15b505ddec35"],
  ["MS_IMA", 1, "frame_size=0x25", "8aed5b0c4728"],
  ["MS_IMA", 3, "interleave=0x60", "51e6fe3d0e46"],
  ["MS_IMA", 2, "frame_size=0x30 interleave=0x90", "5c6efa8965bd"],
  ["XBOX", 1, "", "1772af76203f"],
  ["XBOX", 2, "", "eaa221f4d5b9"],
  ["XBOX", 4, "interleave=0x48", "cd583ba9e57f"],
  ["XBOX", 3, "codec_mode=1 interleave=0x6c", "ace2cd3155e7"],
  ["XBOX_SABER", 2, "", "909b59ee1bb1"],
  ["XBOX_SABER", 4, "", "039942d626ec"],
  ["APPLE_IMA4", 2, "interleave=0x22", "f459f7133011"],
  ["AICA", 1, "", "7d3cf1f9a001"],
  ["AICA", 2, "", "aba8513e4b1b"],
  ["AICA", 2, "interleave=0x10", "de36ba06c374"],
  ["YMZ", 1, "", "9df4c930a5a3"],
  ["YMZ", 2, "", "75b640a94e80"],
  ["CP_YM", 1, "", "2def32b2da7e"],
  ["CP_YM", 2, "", "74e70f7ba28d"],
  ["OKI16", 1, "", "40b72ec9e0e6"],
  ["OKI16", 2, "", "316a0c5ddeb2"],
  ["OKI4S", 1, "", "ccd55007bd70"],
  ["OKI4S", 2, "", "ac8e24ee7a23"],
  ["PCFX", 1, "", "32b2006c6143"],
  ["PCFX", 2, "codec_mode=1 interleave=0x80", "47ce9774cce6"],
  ["PCFX", 1, "codec_mode=2", "32b2006c6143"],
  ["PCFX", 1, "codec_mode=3", "c0ae30b71afc"],
  ["TGC", 1, "", "9fb4b2e6aaf3"],
];

const PLAY = { loops: 3, outro: true };

test.each(FROM_VGMSTREAM)("%s, %i channels %s, loops as in vgmstream", async (codec, channels, settings, hash) => {
  const { pcm, track } = await decode(noiseUnderTxth(codec, channels, settings), { play: PLAY });
  expect(createHash("sha256").update(pcm).digest("hex").slice(0, 12)).toBe(hash);
  const bytesOf = async (options) => Buffer.from((await collect(track.stream({ ...PLAY, ...options }))).buffer);
  expect((await bytesOf({ chunkSamples: 13 })).equals(Buffer.from(pcm.buffer))).toBe(true);
  expect((await bytesOf({ startSample: 777 })).equals(Buffer.from(pcm.slice(777 * channels).buffer))).toBe(true);
});

async function samplesOf(bytes, settings) {
  const txth = `sample_rate=8000 ${settings}${settings.includes("num_samples") ? "" : " num_samples=data_size"}`;
  return [...(await decode({ "a.raw": Uint8Array.from(bytes), "a.raw.txth": txth.replaceAll(" ", "\n") })).pcm];
}

describe("values worked out from the formulas", () => {
  test.each([
    // 7 << 12, then 15/16 of it, then 15/16 of that less 1 << 12.
    ["PSX", [0x10, 0, 0x07, 0x0f], [28672, 26880, 21104]],
    // Flag 7 silences the frame.
    ["PSX", [0x10, 7, 0x07, 0x0f], [0, 0, 0]],
    ["PSX_bf", [0x10, 7, 0x07, 0x0f], [28672, 26880, 21104]],
    // 2 * 10 * 10; an odd byte adds -2 * 3 * 3; an even one starts again.
    ["SDX2", [10, 0xfd, 0xfe], [200, 182, -8]],
    // 15/8 of 127; then 254/256 of that, less 1/8 of the step, which has grown to 304.
    ["AICA", [0x87], [238, 198]],
    ["YMZ", [0x78], [238, 198]],
    ["ULAW", [0xff, 0x00, 0x80], [0, -32124, 32124]],
    ["ALAW", [0xd5, 0x2a, 0xaa], [8, -32256, 32256]],
  ])("%s of %j", async (codec, start, expected) => {
    const bytes = [...start, ...Array(16 - start.length).fill(0)];
    expect((await samplesOf(bytes, `codec=${codec} channels=1`)).slice(0, expected.length)).toEqual(expected);
  });
});

test("a lone plane of XBOX skips the padding at the end of each block", async () => {
  const bytes = noise(0x50 * 4);
  const packed = bytes.filter((_, at) => at % 0x50 < 0x48);
  const padded = await samplesOf(bytes, "codec=XBOX channels=1 interleave=0x50 num_samples=512");
  expect(padded).toEqual(await samplesOf(packed, "codec=XBOX channels=1"));
});

describe("layouts that vgmstream garbles give each channel as it would be alone", () => {
  test.each([
    ["PCM24LE", "", 12],
    ["PCM_FLOAT_LE", "", 12],
    ["PCM4", "", 12],
    ["SDX2", "", 12],
    ["TGC", "", 12],
    ["EAXA", " codec_mode=1", 30],
  ])("%s%s", async (codec, mode, interleave) => {
    const bytes = noise(interleave * 2 * 20);
    const stereo = await samplesOf(bytes, `codec=${codec}${mode} channels=2 interleave=${interleave} num_samples=50`);
    for (const channel of [0, 1]) {
      const own = bytes.filter((_, at) => Math.floor(at / interleave) % 2 === channel);
      const alone = await samplesOf(own, `codec=${codec} channels=1 num_samples=50`);
      expect(stereo.filter((_, at) => at % 2 === channel)).toEqual(alone);
    }
  });
});

test.each([
  ["NGC_DTK", 1, "", "NGC_DTK is stereo, and cannot have 1 channel"],
  ["XA", 3, "", "XA is mono or stereo, and cannot have 3 channels"],
  ["XBOX", 3, "", "cannot have 3 channels"],
  ["PCFX", 2, "", "PCFX with 2 channels needs an interleave"],
  ["MS_IMA", 2, "", "MS_IMA needs a frame size"],
  ["MSADPCM", 2, "frame_size=13", "needs 14 bytes for its headers, but has 13"],
])("%s with %i channels %s is refused", async (codec, channels, settings, message) => {
  const txth = `codec=${codec} channels=${channels} ${settings} num_samples=10`;
  await expect(samplesOf(noise(256), txth)).rejects.toThrow(message);
});
