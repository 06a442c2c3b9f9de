import fc from "fast-check";
import { expect, test } from "vitest";
import { Fade, fadeSerially } from "../../src/pipeline/fade.ts";
import { noise } from "../support/audio.ts";

test("the fade's kernel equals the serial fade, wherever in a read the fade starts and ends", async () => {
  const property = fc.asyncProperty(
    fc.integer({ min: 1, max: 3 }),
    fc.integer({ min: 1, max: 50_000 }),
    fc.nat(3000),
    fc.oneof(fc.integer({ min: 1, max: 60_000 }), fc.integer({ min: 2 ** 24, max: 2 ** 31 - 1 })),
    async (channels, samples, start, length) => {
      const expected = new Int16Array(noise(samples * channels * 2, length).buffer).fill(-32768, 0, 8);
      const actual = expected.slice();
      const fade = new Fade({ read: async () => {} }, channels, start, length);
      const cut = Math.floor(samples / 3) * channels;
      await fade.read(actual.subarray(0, cut));
      await fade.read(actual.subarray(cut));
      fadeSerially(expected.subarray(start * channels), channels, length, length);
      expect(Buffer.from(actual.buffer).equals(Buffer.from(expected.buffer))).toBe(true);
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 100, examples: [[2, 20_000, 0, 20_000]] });
});
