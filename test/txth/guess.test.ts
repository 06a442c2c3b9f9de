import { readFileSync } from "node:fs";
import { deflateSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { designPredictors } from "../../codecs/dsp-predictors.ts";
import { BaseSource } from "../../src/core/byte-source.ts";
import { guessTxth } from "../../src/txth-api.ts";
import { examine } from "../../txth/guess/guess.ts";
import { decode, noise, openAmong } from "../support/audio.ts";
import { inBlocks, interleaved, struct } from "../support/reference.ts";
import { blockIma, ENCODERS, imaNibbles, msAdpcm, music } from "./guess-support.ts";

const SAMPLES = 28_672;
const TUNE = [0, 1].map((channel) => music(SAMPLES, channel));
const join = (...parts) => new Uint8Array(Buffer.concat(parts));
const junk = (size) => struct("little", { 0: noise(Math.min(size, 12), 5) }, size);
const coded = (codec, channels, block) => {
  const planes = channels.map((pcm) => ENCODERS[codec](pcm));
  return block ? inBlocks(planes, block) : planes[0];
};

async function guess(files) {
  const opened = await Promise.all(Object.keys(files).map((name) => openAmong(files, name)));
  return guessTxth(opened.map(({ item }) => item));
}

/** Opens the bytes with the TXTH, and checks that what comes out is the music that went in. */
async function expectSound(bytes, txth, channels, leastDecibels = 20) {
  const { pcm, warnings } = await decode({ "a.bin": bytes, "a.bin.txth": txth });
  const wanted = interleaved(channels);
  let [signal, error] = [0, 1];
  for (let n = 0; n < Math.min(pcm.length, wanted.length); n++) {
    signal += wanted[n] ** 2;
    error += (wanted[n] - pcm[n]) ** 2;
  }
  expect(warnings).toEqual([]);
  expect(pcm.length / wanted.length).toBeCloseTo(1, 1);
  expect(10 * Math.log10(signal / error)).toBeGreaterThan(leastDecibels);
}

describe("the codec and the layout", () => {
  test.each([
    ["PCM16LE", 1, 0, 0],
    ["PCM16BE", 2, 2, 0x2c],
    ["PCM16LE_U", 2, 0x700, 0x40],
    ["PCM8", 2, 1, 0x800],
    ["PCM8_U", 2, 0x1000, 0x20],
    ["PSX", 1, 0, 0x30],
    ["PSX", 2, 0x10, 0],
    ["PSX", 2, 0x800, 0x800],
    ["IMA", 2, 0x400, 0x40],
    ["DVI_IMA", 2, 4, 0x80],
  ])("%s, %i channels, interleave %i, from %i", async (codec, channels, interleave, startOffset) => {
    const tune = TUNE.slice(0, channels);
    const bytes = join(junk(startOffset), coded(codec, tune, interleave));
    const [best] = await guess({ "a.bin": bytes });
    expect(best).toMatchObject({ codec, channels, interleave, startOffset, isRateDefault: true });
    expect(best.notes).toEqual([expect.stringContaining("only a default")]);
    await expectSound(bytes, best.txth, tune);
  });

  test.each([
    ["MSADPCM", 1, 0x200, (tune) => msAdpcm(tune, 0x200)],
    ["MSADPCM", 2, 0x8c, (tune) => msAdpcm(tune, 0x8c)],
    ["MS_IMA", 2, 0x400, (tune) => blockIma(tune, 0x400)],
    ["XBOX", 2, 0, (tune) => blockIma(tune, 0x48, true)],
    [
      "IMA",
      2,
      0,
      ([left, right]) =>
        imaNibbles(right).reduce(
          (all, code, n) => all.fill(all[n] | (code << 4), n, n + 1),
          Uint8Array.from(imaNibbles(left)),
        ),
    ],
  ])("%s with %i channels in frames of %i", async (codec, channels, interleave, encode) => {
    const tune = TUNE.slice(0, channels);
    const bytes = join(junk(0x40), encode(tune));
    const [best] = await guess({ "a.bin": bytes });
    expect(best).toMatchObject({ codec, channels, interleave, startOffset: 0x40 });
    await expectSound(bytes, best.txth, tune);
  });

  test.each([
    ["identical channels", [TUNE[0], TUNE[0]], 2, "interleave = 0x2\n"],
    ["four channels", [...TUNE, music(SAMPLES, 0, 2), music(SAMPLES, 1, 3)], 0x800, "channels = 4"],
    [
      "one channel after the other",
      [TUNE[0], TUNE[0].map((sample, n) => sample * 0.6 + TUNE[1][n] * 0.2)],
      SAMPLES * 2,
      "interleave = half_size",
    ],
  ])("%s", async (_, tune, block, line) => {
    const bytes = coded("PCM16LE", tune, block);
    const [best] = await guess({ "a.bin": bytes });
    expect(best.txth).toContain(line);
    await expectSound(bytes, best.txth, tune, 90);
  });

  test.each([
    ["PCM8", 0x100],
    ["IMA", 0x80],
  ])("quiet, identical channels of %s in blocks of %i", async (codec, interleave) => {
    const quiet = TUNE[0].map((sample) => sample / 8);
    const [best] = await guess({ "a.bin": coded(codec, [quiet, quiet], interleave) });
    expect(best).toMatchObject({ codec, channels: 2, interleave });
  });

  test("stereo frames with rests between the notes", async () => {
    const hiss = noise(SAMPLES, 9);
    const staccato = TUNE[0].map((sample, n) => (n % 4000 < 1800 ? sample : -Number(n % 32 > 3 && hiss[n] < 100)));
    const [best] = await guess({ "a.bin": join(junk(0x40), blockIma([staccato, staccato], 0x48, true)) });
    expect(best).toMatchObject({ codec: "XBOX", channels: 2, startOffset: 0x40 });
  });

  test("short last blocks", async () => {
    const tune = TUNE.map((pcm) => pcm.subarray(0, 20_000));
    const planes = tune.map(ENCODERS.PCM16LE);
    const bytes = join(
      inBlocks(
        planes.map((plane) => plane.subarray(0, 0x9000)),
        0x1000,
      ),
      ...planes.map((plane) => plane.subarray(0x9000)),
    );
    const [best] = await guess({ "a.bin": bytes });
    await expectSound(bytes, best.txth, tune, 90);
  });
});

describe("DSP", () => {
  const tables = TUNE.map(designPredictors);
  const body = inBlocks(
    TUNE.map((pcm, n) => ENCODERS.NGC_DSP(pcm, tables[n])),
    0x800,
  );
  const table = (n, codec) => ENCODERS[codec](Int16Array.from(tables[n]));

  test.each([
    ["BE", 0x1c, 0x60],
    ["LE", 0x10, 0x20],
  ])("finds %s coefficients at %i, %i apart", async (order, offset, spacing) => {
    const [left, right] = [0, 1].map((n) => table(n, `PCM16${order}`));
    const bytes = join(struct("big", { 0: "SND0", [offset]: left, [offset + spacing]: right }, 0xc0), body);
    const [best] = await guess({ "a.bin": bytes });
    expect(best).toMatchObject({ codec: "NGC_DSP", channels: 2, interleave: 0x800, startOffset: 0xc0 });
    expect(best.txth).toContain(
      `coef_offset = 0x${offset.toString(16)}\ncoef_spacing = 0x${spacing.toString(16)}\ncoef_endianness = ${order}\n`,
    );
    await expectSound(bytes, best.txth, TUNE, 30);
  });

  test("says so when there are none, and still opens", async () => {
    const [best] = await guess({ "a.bin": body });
    expect(best.codec).toBe("NGC_DSP");
    expect(best.notes).toContainEqual(expect.stringContaining("no DSP coefficients"));
    expect((await decode({ "a.bin": body, "a.bin.txth": best.txth })).warnings).toEqual([]);
  });
});

describe("the header", () => {
  const file = (rate, tune, trailer = 0) => {
    const body = coded("PCM16BE", tune, 0x100);
    const header = Buffer.alloc(0x20);
    header.write("SND0");
    header.writeUInt32BE(rate, 0x04);
    header.writeUInt16BE(tune.length, 0x08);
    header.writeUInt32BE(body.length, 0x0c);
    return join(header, body, new Uint8Array(trailer));
  };

  test("gives the rate, and a length that leaves out the padding", async () => {
    const bytes = file(32_000, TUNE, 0x1e0);
    const [best] = await guess({ "a.bin": bytes });
    expect(best).toMatchObject({ sampleRate: 32_000, isRateDefault: false, notes: [] });
    expect(best.txth).toContain("sample_rate = @0x4:BE\n");
    expect(best.txth).toContain("data_size = @0xc:BE\n");
    await expectSound(bytes, best.txth, TUNE, 90);
  });

  test("of several files shows where the channels are, and one TXTH opens them all", async () => {
    const files = { "a.bin": file(32_000, TUNE), "b.bin": file(22_050, [TUNE[1]]) };
    const [best] = await guess({ ...files, "c.bin": noise(9000) });
    expect(best.files).toEqual(["a.bin", "b.bin"]);
    expect(best.txth).toContain("channels = @0x8:BE$2\n");
    await expectSound(files["a.bin"], best.txth, TUNE, 90);
    await expectSound(files["b.bin"], best.txth, [TUNE[1]], 90);
  });

  test("files that differ with no field for it get a guess each", async () => {
    const guesses = await guess({ "a.bin": coded("PCM8", TUNE, 1), "b.bin": coded("PCM8", [TUNE[0]], 0) });
    const bestFor = (name) => guesses.find(({ files }) => files.includes(name));
    expect([bestFor("a.bin").channels, bestFor("b.bin").channels]).toEqual([2, 1]);
  });
});

describe("what is not audio", () => {
  const text = new Uint8Array(readFileSync(new URL("../../docs/txth.md", import.meta.url)));
  const shade = (x, y, colour) => 90 + 60 * Math.sin(x / 31 + colour) * Math.cos(y / 23) + y / 4;

  test.each([
    ["nothing", new Uint8Array(0)],
    ["a few bytes", noise(300)],
    ["zeros", new Uint8Array(50_000)],
    ["noise", noise(100_000)],
    ["text", text],
    ["UTF-16 text", new Uint8Array(Buffer.from(Buffer.from(text).toString(), "utf16le"))],
    ["code", new Uint8Array(readFileSync(new URL("../../txth/keys.ts", import.meta.url)))],
    ["a zip", zipSync({ "a.txt": text })],
    ["deflated audio", deflateSync(ENCODERS.PCM16LE(TUNE[0]))],
    ["a grey picture", Uint8Array.from({ length: 1 << 16 }, (_, n) => shade(n & 255, n >> 8, 0))],
    ["a colour picture", Uint8Array.from({ length: 3 << 16 }, (_, n) => shade((n / 3) & 255, (n / 3) >> 8, n % 3))],
  ])("%s", async (_, bytes) => {
    expect(await guess({ "a.bin": bytes })).toEqual([]);
  });
});

test("reads a few megabytes of a file of any size", async () => {
  const loop = coded("PCM16LE", TUNE, 0x800);
  let read = 0;
  class Endless extends BaseSource {
    fetch(offset, length) {
      read += length;
      return new Uint8Array(length).map((_, n) => loop[(offset + n) % loop.length]);
    }
  }
  const [best] = await examine("a.bin", new Endless(2 ** 31));
  expect(best).toMatchObject({ coding: { codec: "PCM16LE" }, planes: 2, block: 0x800 });
  expect(read).toBeLessThan(6 << 20);
});
