import fc from "fast-check";
import { expect, test } from "vitest";
import { DspDecoder, dspCodec } from "../../codecs/dsp.ts";
import { bytesSource } from "../../src/core/byte-source.ts";
import { Looper } from "../../src/pipeline/looper.ts";
import { openSource } from "../../src/pipeline/sound-source.ts";
import { noise } from "../support/audio.ts";

/** Each sample tells its position and pass; passes from `settlesAt` on are all the same. */
class Counter {
  position = 0;
  pass = 0;
  decoded = 0;

  constructor(settlesAt) {
    this.settlesAt = settlesAt;
    this.evolves = settlesAt > 0;
  }
  valueAt(position, pass) {
    return (position + 100 * Math.min(pass, this.settlesAt)) % 30000;
  }
  async read(out) {
    for (let at = 0; at < out.length; at += 2) out.fill(this.valueAt(this.position++, this.pass), at, at + 2);
    this.decoded += out.length / 2;
  }
  async seek(sample) {
    if (sample < this.position) this.pass = 0;
    this.position = sample;
  }
  mark() {
    this.marked = this.position;
  }
  rewind() {
    this.position = this.marked;
    this.pass++;
  }
  hasSettled() {
    return this.pass > this.settlesAt;
  }
  close() {}
}

test("any reads and seeks give the samples of plain looping", async () => {
  const step = fc.record({ seek: fc.option(fc.nat(300), { freq: 2 }), read: fc.nat(70) });
  const shape = fc.record({
    start: fc.integer({ min: 1, max: 9 }),
    length: fc.integer({ min: 1, max: 20 }),
    jumps: fc.constantFrom(0, 1, 2, 3, 7, Infinity),
    settlesAt: fc.constantFrom(0, 1, 3, Infinity),
  });
  const property = fc.asyncProperty(shape, fc.array(step), async ({ start, length, jumps, settlesAt }, steps) => {
    const source = new Counter(settlesAt);
    const looper = new Looper(source, 2, { start, end: start + length }, jumps);
    let position = 0;
    for (const { seek, read } of steps) {
      position = seek ?? position;
      if (seek !== null) await looper.seek(seek);
      const out = new Int16Array(read * 2);
      await looper.read(out);
      const expected = out.map((_, at) => {
        const sample = position + (at >> 1);
        const pass = Math.max(0, Math.min(jumps, Math.floor((sample - start) / length)));
        return source.valueAt(sample - pass * length, pass);
      });
      expect(out).toEqual(expected);
      position += read;
    }
    looper.close();
  });
  await fc.assert(property, { seed: 6, numRuns: 500 });
});

test.each([
  [0, 5 + 3],
  [2, 5 + 3 * 3],
])("a loop whose passes are the same from pass %i on is decoded no further", async (settlesAt, decoded) => {
  const source = new Counter(settlesAt);
  await new Looper(source, 2, { start: 5, end: 8 }, Infinity).read(new Int16Array(100_000));
  expect(source.decoded).toBe(decoded);
});

test("DSP that carries its history over the seam is replayed only once it has settled", async () => {
  const frames = noise(16).map((byte, at) => (at % 8 === 0 ? 0x03 : byte));
  const channelSetup = [{ coefs: Array(8).fill([1900, 0]).flat() }];
  const layout = { kind: "flat", offset: 0 };
  const descriptor = { codec: "dsp", channels: 1, samples: 28, layout, channelSetup, carriesHistory: true };
  const source = await openSource({ descriptor, sources: [bytesSource(frames)] }, { codecs: [dspCodec] });
  const looper = new Looper(source, 1, { start: 0, end: 28 }, Infinity);
  const [expected, actual] = [new Int16Array(28 * 50), new Int16Array(28 * 50)];
  const decoder = new DspDecoder(descriptor);
  for (let at = 0; at < expected.length; at += 28) decoder.decode([frames], 0, expected.subarray(at, at + 28));
  expect(expected.subarray(28, 56)).not.toEqual(expected.subarray(56, 84));
  for (const start of [0, 0, 30, 1000]) {
    await looper.seek(start);
    await looper.read(actual.subarray(start));
    expect(actual).toEqual(expected);
  }
});

test("a far seek does not go through the passes that have settled", async () => {
  const source = new Counter(2);
  await new Looper(source, 2, { start: 5, end: 8 }, Infinity).seek(1e6);
  expect(source.pass).toBeLessThan(5);
});

test("a loop past the memory bound is decoded each time", async () => {
  const source = Object.assign(new Counter(0), { isQuick: true });
  const end = (1 << 19) + 1;
  await new Looper(source, 2, { start: 0, end }, Infinity).read(new Int16Array((end + 10) * 2));
  expect(source.decoded).toBe(end + 10);
});
