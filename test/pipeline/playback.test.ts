import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { collect, decode, openAmong } from "../support/audio.ts";
import { brstmFile, dspAudio, dspFile, genhFile, idspFile } from "../support/files.ts";
import { decodeDsp, dspChannel, struct } from "../support/reference.ts";

/** Ten samples at 1,000 Hz, worth 1,000 to 10,000, that loop from the fourth to before the eighth. */
function tenSamples(loopStart = 3) {
  const data = struct("LE", { 0: [2, ...Array.from({ length: 10 }, (_, n) => (n + 1) * 1000)] });
  return {
    "a.genh": genhFile({ codec: 4, channels: 1, rate: 1000, loopStart, samples: 7, more: { 64: [4, 10] }, data }),
  };
}

const trackOf = async (files) => (await openAmong(files)).item.track();

describe("the timeline", () => {
  test.each([
    [{ ignoreLoop: true }, [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]],
    [{ fadeSeconds: 0 }, [1, 2, 3, 4, 5, 6, 7, 4, 5, 6, 7]],
    [{ loops: 1.5, fadeSeconds: 0 }, [1, 2, 3, 4, 5, 6, 7, 4, 5]],
    [{ loops: 0, fadeSeconds: 0 }, [1, 2, 3]],
    [{ loops: 2.9, outro: true }, [1, 2, 3, 4, 5, 6, 7, 4, 5, 6, 7, 8, 9, 10]],
    [{ loops: 1, fadeSeconds: 0.004 }, [1, 2, 3, 4, 5, 6, 7, 4, 3.75, 3, 1.75]],
    [{ loops: 1, fadeSeconds: 0.002, fadeDelaySeconds: 0.001 }, [1, 2, 3, 4, 5, 6, 7, 4, 5, 3]],
    [{ loops: 1.2, fadeSeconds: 0, forceLoop: "always" }, [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 1, 2]],
    [{ loops: 1, fadeSeconds: 0, forceLoop: "if-missing" }, [1, 2, 3, 4, 5, 6, 7]],
    [{ fadeSeconds: 0, startSample: 8 }, [5, 6, 7]],
    [{ loops: Infinity, startSample: 1001, lengthSeconds: 0.005 }, [6, 7, 4, 5, 6]],
  ])("%o", async (play, expected) => {
    const audio = (await trackOf(tenSamples())).stream(play);
    expect(audio.samples).toBe(expected.length);
    expect([...(await collect(audio))]).toEqual(expected.map((value) => value * 1000));
  });

  test("is two loops and ten seconds of fade by default", async () => {
    expect((await trackOf(tenSamples())).play().samples).toBe(11 + 10_000);
  });

  test("neither loops nor fades a track with no loop, unless made to", async () => {
    const track = await trackOf(tenSamples(-1));
    expect([track.play().samples, track.play({ forceLoop: "if-missing", fadeSeconds: 0 }).samples]).toEqual([10, 20]);
  });

  test.each([
    { loops: -1 },
    { fadeSeconds: Number.NaN },
    { startSample: 1e6 },
    { sampleRate: 5 },
    { channels: [] },
    { chunkSamples: 0 },
  ])("refuses %o", async (play) => {
    const track = await trackOf(tenSamples());
    expect(() => track.stream(play)).toThrow(expect.objectContaining({ code: "option" }));
  });
});

describe("a loop in mid-frame", () => {
  const channel = dspChannel(100);
  const play = { loops: 3, fadeSeconds: 0 };
  const first = decodeDsp(channel, 0, 93);

  test("restores the history in most formats", async () => {
    const { pcm } = await decode({ "a.idsp": idspFile({ channels: [channel] }, { loop: [17, 93] }) }, { play });
    expect([...pcm]).toEqual([...first, ...first.slice(17), ...first.slice(17)]);
  });

  test("carries it across the seam in plain DSP", async () => {
    const second = decodeDsp(channel, 17, 93, [first[92], first[91]]);
    const third = decodeDsp(channel, 17, 93, [second[75], second[74]]);
    expect(second).not.toEqual(first.slice(17));
    expect([...(await decode({ "a.dsp": dspFile(channel, { loop: [17, 93] }) }, { play })).pcm]).toEqual([
      ...first,
      ...second,
      ...third,
    ]);
  });
});

describe.each([
  ["restored history", { "a.brstm": brstmFile(dspAudio(2, 2000), { loopStart: 333 }) }],
  ["carried history", { "a.dsp": dspFile(dspChannel(2000), { loop: [333, 1501] }) }],
  ["a loop of three samples", { "a.dsp": dspFile(dspChannel(2000), { loop: [1333, 1336] }) }],
])("with %s", (_, files) => {
  const options = fc.record(
    {
      loops: fc.constantFrom(1, 2, 3.3),
      fadeSeconds: fc.constantFrom(0, 0.05),
      outro: fc.boolean(),
      sampleRate: fc.constantFrom(undefined, 44100, 11025),
    },
    { noNullPrototype: true },
  );

  test("the chunk size changes nothing", async () => {
    const track = await trackOf(files);
    const holds = async (play, chunkSamples) => {
      expect(await collect(track.stream({ ...play, chunkSamples }))).toEqual(await collect(track.stream(play)));
    };
    await fc.assert(fc.asyncProperty(options, fc.integer({ min: 5, max: 700 }), holds), { seed: 1, numRuns: 25 });
  });

  test("seeking, in any order, equals reading", async () => {
    const track = await trackOf(files);
    const holds = async (play, stops) => {
      const whole = await collect(track.stream(play));
      const playback = track.play(play);
      for (const [percent, length] of stops) {
        const at = Math.floor((playback.samples * percent) / 100);
        const buffer = new Int16Array(length * playback.channels);
        await playback.seek(at);
        const count = (await playback.read(buffer)) * playback.channels;
        expect(buffer.subarray(0, count)).toEqual(
          whole.subarray(at * playback.channels, (at + length) * playback.channels),
        );
      }
    };
    const stops = fc.array(fc.tuple(fc.noBias(fc.nat(100)), fc.integer({ min: 1, max: 2500 })), {
      minLength: 4,
      maxLength: 8,
    });
    await fc.assert(fc.asyncProperty(options, stops, holds), { seed: 2, numRuns: 30 });
  });
});

test("a loop that is resampled to be stored keeps a smooth seam", async () => {
  // The loop is five whole periods, so at the new rate it must be five whole periods too.
  const tone = (n, length) => 20000 * Math.cos((2 * Math.PI * 5 * n) / length);
  const data = struct("LE", { 0: [2, ...Array.from({ length: 333 }, (_, n) => Math.round(tone(n, 333)))] });
  const files = { "a.genh": genhFile({ codec: 4, channels: 1, rate: 8000, loopStart: 0, samples: 333, data }) };
  const worst = async (seamless) => {
    const { pcm } = await decode(files, { play: { ignoreLoop: true, sampleRate: 11025, seamless } });
    return Math.max(...Array.from(pcm, (value, n) => Math.abs(value - tone(n, pcm.length))));
  };
  expect(await worst(true)).toBeLessThan(4);
  expect(await worst(false)).toBeGreaterThan(1000);
});

describe("channels", () => {
  const audio = dspAudio(3, 20);
  const files = { "a.brstm": brstmFile(audio) };

  test.each([
    [{ channels: [2, 0] }, [2, 0]],
    [{ track: 1 }, [2]],
    [{ mute: [1] }, [0, undefined, 2]],
    [{ solo: [1] }, [undefined, 1, undefined]],
  ])("%o", async (play, map) => {
    const expected = Array.from({ length: 20 }, (_, n) =>
      map.map((channel) => (channel === undefined ? 0 : audio.pcm[n * 3 + channel])),
    );
    expect([...(await decode(files, { play })).pcm]).toEqual(expected.flat());
  });

  test("a missing one is named", async () => {
    await expect(decode(files, { play: { channels: [3] } })).rejects.toThrow("a.brstm: there is no channel 3");
  });
});
