import fc from "fast-check";
import { expect, test } from "vitest";
import { collect } from "../support/audio.ts";
import { jump, label, note, PROGRAM, render, rest, set, tracks } from "./support.ts";

/** Notes ring across the seam, and no two passes are alike. */
const part = (program, name, ...events) => [
  set("program", program),
  set("volume", 70),
  set("release", 110),
  rest(5),
  label(name),
  ...events,
  jump(name),
];
const SONG = tracks(
  [set("tempo", 173), ...part(PROGRAM.sine, "a", set("bend", { random: [-100, 100] }), note(60, 9), note(67, 9))],
  part(PROGRAM.noise, "b", note(90, 3), rest(3)),
  part(PROGRAM.square, "c", set("pan", 20), note(55, 18)),
);
const PLAY = { loops: 4, fadeSeconds: 0.1 };
const same = (a, b) => Buffer.from(a.buffer).equals(Buffer.from(b.buffer));

test.each([1, 171, 1000])("chunks of %i give the same samples", async (chunkSamples) => {
  const { pcm, track } = await render(SONG, { play: PLAY });
  expect(same(await collect(track.stream({ ...PLAY, chunkSamples })), pcm)).toBe(true);
});

test.each([{}, { sampleRate: 44100, interpolation: "sinc" }, { forceLoop: "always" }])(
  "seeking equals reading, with %o",
  async (options) => {
    const { pcm, track } = await render(SONG, { play: { ...PLAY, ...options } });
    const playback = track.play({ ...PLAY, ...options });
    const out = new Int16Array(600);
    const places = fc.sample(fc.nat(playback.samples - 300), { seed: 1, numRuns: 30 });
    for (const sample of [...places, 0, playback.loop.end, playback.loop.start, playback.loop.end - 1]) {
      await playback.seek(sample);
      await playback.read(out);
      expect(same(out, pcm.slice(2 * sample, 2 * sample + 600))).toBe(true);
    }
  },
);

test("a loop plays on, as the same notes written out do", async () => {
  const setup = [set("tempo", 173), set("program", PROGRAM.sine), set("release", 100)];
  const bar = [note(60, 7), note(64, 10)];
  const looped = await render([...setup, label("a"), ...bar, jump("a")], { play: { loops: 3, fadeSeconds: 0 } });
  const written = await render([...setup, ...bar, ...bar, ...bar, ...bar]);
  expect(same(looped.pcm, written.pcm.slice(0, looped.pcm.length))).toBe(true);
});

test("a forced loop starts the sequence again", async () => {
  const { pcm, track } = await render([set("program", PROGRAM.sine), note(60, 10)]);
  const twice = await collect(track.stream({ forceLoop: "if-missing", fadeSeconds: 0 }));
  expect(same(twice, Int16Array.of(...pcm, ...pcm))).toBe(true);
});

test.each(["none", "linear", "sinc"])(
  "stems add up to the mix exactly, though they steal voices (%s)",
  async (interpolation) => {
    const play = { ...PLAY, interpolation };
    const { pcm, track, descriptor } = await render(SONG, { play, channelMask: 0x4100 });
    expect(descriptor.stems).toEqual([0, 1, 2]);
    const stems = await Promise.all(
      descriptor.stems.map((stem) => collect(track.stream({ ...play, fadeSeconds: 0, solo: [stem] }))),
    );
    expect(stems.every((stem) => stem.some((sample) => sample !== 0))).toBe(true);
    const sum = stems[0].map((sample, i) => sample + stems[1][i] + stems[2][i]);
    expect(same(sum, pcm.slice(0, sum.length))).toBe(true);
    expect(same(await collect(track.stream({ ...play, fadeSeconds: 0, mute: [0, 2] })), stems[1])).toBe(true);
  },
);

test("a loud mix clips", async () => {
  const { left } = await render([set("noteWait", 0), set("pan", 0), note(), note(), note(), rest(10)]);
  expect([Math.min(...left), Math.max(...left)]).toEqual([0, 32767]);
});

test("impossible options are refused", async () => {
  const { track } = await render([note()]);
  expect(() => track.play({ solo: [16] })).toThrow(/no track 16/);
  expect(() => track.play({ interpolation: "cubic" })).toThrow(/none, linear or sinc/);
});
