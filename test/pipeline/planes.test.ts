import fc from "fast-check";
import { expect, test } from "vitest";
import { pcm16be, pcm16le, pcm16leUnsigned } from "../../codecs/pcm.ts";
import { bytesSource } from "../../src/core/byte-source.ts";
import { openSource } from "../../src/pipeline/sound-source.ts";
import { noise } from "../support/audio.ts";

const CODECS = [
  [pcm16le, (bytes, at) => bytes.readInt16LE(at)],
  [pcm16be, (bytes, at) => bytes.readInt16BE(at)],
  [pcm16leUnsigned, (bytes, at) => bytes.readUInt16LE(at) - 0x8000],
];

test("16-bit PCM comes out as stored, at any interleave and length, with the kernel and without", async () => {
  const property = fc.asyncProperty(
    fc.constantFrom(...CODECS),
    fc.integer({ min: 1, max: 4 }),
    fc.constantFrom(2, 4, 6, 16, 126, 128, 0x2000, 0x40000),
    fc.array(fc.oneof(fc.nat(40), fc.nat(20_000)), { minLength: 1, maxLength: 3 }),
    async ([codec, sampleAt], channels, interleave, runs) => {
      const samples = runs.reduce((sum, count) => sum + count, 0);
      const bytes = Buffer.from(noise(3 + (samples * 2 + interleave) * channels, samples));
      const layout = { kind: "interleaved", offset: 3, interleave };
      const sound = { descriptor: { codec: codec.name, channels, samples, layout }, sources: [bytesSource(bytes)] };
      const source = await openSource(sound, { codecs: [codec] });
      const pcm = new Int16Array(samples * channels);
      let done = 0;
      for (const count of runs) {
        await source.read(pcm.subarray(done, done + count * channels));
        done += count * channels;
      }
      source.close();
      const wrong = pcm.findIndex((sample, n) => {
        const at = Math.floor(n / channels) * 2;
        const block = Math.floor(at / interleave) * channels + (n % channels);
        return sample !== sampleAt(bytes, 3 + block * interleave + (at % interleave));
      });
      expect(wrong).toBe(-1);
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 100 });
});
