import { expect, test } from "vitest";
import { encodeWav, toAudioData, toWav } from "../../src/index.ts";
import { wavHeader, wavSamples } from "../../src/output/wav.ts";
import { collect, decode, readWav } from "../support/audio.ts";
import { brstmFile, dspAudio } from "../support/files.ts";

const hex = (bytes) => Buffer.from(bytes).toString("hex");
const spaced = (text) => text.replaceAll(" ", "");

test("the plain header is the canonical 44 bytes", () => {
  expect(hex(wavHeader({ sampleRate: 44100, channels: 2, samples: 10 }))).toBe(
    spaced("52494646 4c000000 57415645 666d7420 10000000 0100 0200 44ac0000 10b10200 0400 1000 64617461 28000000"),
  );
});

test("more than two channels get the extensible header", () => {
  const { chunks } = readWav(wavHeader({ sampleRate: 48000, channels: 6, samples: 0, channelMask: 0x3f }));
  expect(hex(chunks["fmt "])).toBe(
    spaced("feff 0600 80bb0000 00ca0800 0c00 1000 1600 1000 3f000000 01000000 0000 1000 8000 00aa00389b71"),
  );
});

test("the loop's end is inclusive in smpl", () => {
  const { smpl } = readWav(
    wavHeader({ sampleRate: 8000, channels: 1, samples: 0, loop: { start: 5, end: 100 } }, { writeLoop: true }),
  ).chunks;
  expect([smpl.length, smpl.readUInt32LE(28), smpl.readUInt32LE(44), smpl.readUInt32LE(48)]).toEqual([60, 1, 5, 99]);
});

test("past 4 GiB it is RF64, and not before", () => {
  const header = (samples) => Buffer.from(wavHeader({ sampleRate: 48000, channels: 2, samples }));
  expect(header(2 ** 30 - 10).toString("latin1", 0, 4)).toBe("RIFF");
  const large = header(2 ** 30);
  expect(large.toString("latin1", 0, 16)).toBe("RF64\xff\xff\xff\xffWAVEds64");
  expect([20, 28, 36].map((at) => Number(large.readBigUInt64LE(at)))).toEqual([
    large.length + 2 ** 32 - 8,
    2 ** 32,
    2 ** 30,
  ]);
});

test("wider samples hold the same audio", () => {
  const pcm = Int16Array.of(0x1234, 32767);
  expect(hex(wavSamples(pcm, "pcm24"))).toBe(spaced("003412 00ff7f"));
  expect(hex(wavSamples(pcm, "pcm32"))).toBe(spaced("00003412 0000ff7f"));
  expect(new Float32Array(wavSamples(pcm, "float").buffer)[1]).toBe(1);
});

test("data of an odd size is padded, and the RIFF size counts that", async () => {
  const { track } = await decode({ "a.brstm": brstmFile(dspAudio(1, 5)) });
  const file = Buffer.from(await collect(toWav(track.stream(), { sampleFormat: "pcm24" })));
  expect([file.length, file.readUInt32LE(4), file.readUInt32LE(40)]).toEqual([60, 52, 15]);
});

test("float data goes back to the same 16-bit WAV", async () => {
  const audio = dspAudio(2, 500);
  const { track } = await decode({ "a.brstm": brstmFile(audio) });
  const data = await toAudioData(track.stream({ chunkSamples: 64 }));
  expect(data.channelData[1][100]).toBe(audio.pcm[201] / 32768);
  expect(await encodeWav(data)).toEqual(await collect(toWav(track.stream())));
  expect(readWav(await encodeWav(data, { sampleFormat: "pcm24" })).chunks.data).toEqual(
    Buffer.from(wavSamples(audio.pcm, "pcm24")),
  );
});
