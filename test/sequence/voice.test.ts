import { describe, expect, test } from "vitest";
import {
  CLOCK,
  decibels,
  FLAT,
  FRAME,
  frequency,
  note,
  PROGRAM,
  RATE,
  render,
  rest,
  SHAPE,
  SINE_HZ,
  semitones,
  set,
  sineWave,
  TICK_A_FRAME,
  tone,
} from "./support.ts";

const sine = (...events) => render([TICK_A_FRAME, set("program", PROGRAM.sine), ...events]);
const flat = (...events) => render([TICK_A_FRAME, ...events]);
/** Semitones above the root during the frame of a tick. */
const pitchAt = ({ left }, tick) => semitones(frequency(left, (tick + 1) * FRAME, (tick + 2) * FRAME));

describe("pitch", () => {
  test.each([
    [60, 512],
    [72, 256],
    [48, 1024],
    [67, 341],
    [59, 542],
  ])("key %i divides the clock by the whole number %i", async (key, timer) => {
    const { left } = await sine(note(key, 100));
    expect(frequency(left, 0.05, 0.5)).toBeCloseTo(CLOCK / timer / 64, 2);
  });

  test("transpose and bend add up, and a bend reaches a note that is playing", async () => {
    const { left } = await sine(
      set("noteWait", 0),
      set("transpose", -12),
      note(60, 200),
      rest(100),
      set("bendRange", 12),
      set("bend", -64),
      rest(100),
    );
    expect(semitones(frequency(left, 0.05, 0.5))).toBeCloseTo(-12, 2);
    expect(semitones(frequency(left, 0.55, 1))).toBeCloseTo(-18, 2);
  });

  test("a sweep runs over the note's length", async () => {
    const played = await sine(set("sweep", 12 * 64), note(60, 100));
    for (const tick of [10, 25, 50, 75]) expect(pitchAt(played, tick)).toBeCloseTo(12 * (1 - tick / 100), 1);
  });

  test("portamento glides from the last key, for time squared times distance over 2,048 frames", async () => {
    const played = await sine(note(72, 10), set("portamento", 1), set("portamentoTime", 8), note(60, 100));
    expect([10, 22, 34, 60].map((tick) => Math.round(pitchAt(played, tick)) + 0)).toEqual([12, 6, 0, 0]);
    expect(pitchAt(await sine(set("portamentoKey", 67), note(60, 70)), 30)).toBeCloseTo(4, 1);
  });

  test("vibrato waits out its delay, then swings by depth times range, once in 512 / speed frames", async () => {
    const settings = { modulationDepth: 127, modulationRange: 2, modulationSpeed: 8, modulationDelay: 20 };
    const played = await sine(...Object.entries(settings).map(([type, value]) => set(type, value)), note(60, 200));
    const swing = (2 * 127 * 127) / 128 / 128;
    for (const [tick, pitch] of [
      [15, 0],
      [36, swing],
      [52, 0],
      [68, -swing],
      [100, swing],
    ]) {
      expect(pitchAt(played, tick)).toBeCloseTo(pitch, 1);
    }
  });

  test.each([8000, 44100, 96000])("pitch and length stay the same at %i Hz", async (sampleRate) => {
    const { left } = await render([set("program", PROGRAM.sine), note(60, 96)], { play: { sampleRate } });
    expect(frequency(left, 0.05, 0.9, sampleRate)).toBeCloseTo(SINE_HZ, 1);
    expect(left.length).toBe(Math.ceil((1 + 192 + 2) * FRAME * sampleRate));
  });
});

describe("level", () => {
  test("a full note in the centre gives each side half", async () => {
    const { at, right } = await flat(note());
    expect([at(5), at(5, right)]).toEqual([FLAT / 2, FLAT / 2]);
  });

  test.each([
    [0, [FLAT, 0]],
    [32, [FLAT * 0.75, FLAT * 0.25]],
    [127, [0, FLAT]],
  ])("pan %i is linear", async (pan, sides) => {
    const { at, right } = await flat(set("pan", pan), note());
    expect([at(5), at(5, right)]).toEqual(sides);
  });

  test("velocity and the three volumes go by their square, and the archive's volume in proportion", async () => {
    // 40 log(64 / 127) is -11.9 dB, which the hardware makes 65 / 128 / 2.
    for (const type of ["volume", "expression", "mainVolume"])
      expect((await flat(set(type, 64), note())).at(5)).toBe(65 * 32);
    expect((await flat(note(60, 48, 64))).at(5)).toBe(65 * 32);
    expect((await render([TICK_A_FRAME, note()], { settings: { volume: 64 } })).at(5)).toBe(64 * 64);
    expect((await flat(set("volume", 0), note())).at(5)).toBe(0);
  });

  test("modulation moves the volume by up to 6 dB, or the pan", async () => {
    const swung = (target) => flat(set("modulationTarget", target), set("modulationDepth", 127), note());
    expect(decibels((await swung(1)).at(24))).toBeCloseTo(-6, 0);
    const { at, right } = await swung(2);
    expect([at(8), at(8, right), at(24, right)]).toEqual([0, FLAT, 0]);
  });
});

describe("envelope", () => {
  test("an attack of 100 keeps 155 / 256 of the attenuation each frame", async () => {
    const { at } = await flat(set("attack", 100), note());
    for (const tick of [1, 2, 4, 6]) expect(decibels(at(tick))).toBeCloseTo(-72.3 * (155 / 256) ** (tick + 1), 0);
    expect(at(30)).toBe(FLAT / 2);
  });

  test("a decay of 96 falls 0.2 dB a frame to the sustain level", async () => {
    const { at } = await render([TICK_A_FRAME, note(60, 200)], { bank: [tone(0, { decay: 96, sustain: 64 })] });
    for (const tick of [10, 30, 50]) expect(decibels(at(tick))).toBeCloseTo(-0.2 * tick, 0);
    expect([at(60), at(190)]).toEqual([65 * 32, 65 * 32]);
  });

  test("a release of 120 falls 1 dB a frame, and rings out to -72.3 dB after the track's end", async () => {
    const { at, left } = await flat(set("release", 120), note(60, 10));
    expect(at(9)).toBe(FLAT / 2);
    for (const frames of [1, 10, 30]) expect(decibels(at(9 + frames))).toBeCloseTo(-frames, 0);
    expect(left.length).toBe(Math.ceil((1 + 10 + 73) * FRAME * RATE));
  });

  test("a release of 255 makes a note ignore its length", async () => {
    const { at } = await render([TICK_A_FRAME, note(60, 2), rest(40)], { bank: [tone(2, { release: 255 })] });
    expect([at(18), at(21)]).toEqual([FLAT / 2, 0]);
  });
});

describe("waves", () => {
  /** The values that a wave goes through, played slowly and hard left with no interpolation. */
  async function steps(wave) {
    const { left } = await render([set("pan", 0), note()], {
      bank: [tone(0)],
      waves: [{ timer: 4096, ...wave }],
      play: { interpolation: "none" },
    });
    return [...left.filter((sample, i) => i > 0 && sample !== left[i - 1])];
  }

  test("PCM8 is signed, and loops from a word", async () => {
    const data = Int8Array.of(1, 2, 3, 4, -5, 6, -128, 127);
    expect((await steps({ type: 0, data, loopWord: 1 })).slice(0, 13)).toEqual(
      [1, 2, 3, 4, -5, 6, -128, 127, -5, 6, -128, 127, -5].map((value) => value * 256),
    );
  });

  test("a wave with no loop plays once", async () => {
    expect(await steps({ data: Int16Array.of(1000, -2000, 3000, -4000) })).toEqual([1000, -2000, 3000, -4000, 0]);
  });

  test("IMA starts from its header, which counts in the loop's start, and repeats each pass exactly", async () => {
    // At step 7 a nibble of 1 adds 1, 2 adds 3 and 3 adds 4.
    const data = Uint8Array.of(100, 0, 0, 0, 0x11, 0x11, 0x11, 0x11, 0x32, 0x11, 0x11, 0x11);
    const loop = [111, 115, 116, 117, 118, 119, 120, 121];
    expect((await steps({ type: 2, data, loopWord: 2 })).slice(0, 24)).toEqual([
      101,
      102,
      103,
      104,
      105,
      106,
      107,
      108,
      ...loop,
      ...loop,
    ]);
  });

  test.each([0, 3, 6, 7])("a square wave of duty %i needs no wave archive", async (duty) => {
    const bank = [{ type: "square", duty, ...SHAPE }];
    const { left, warnings } = await render([note(69, 96)], { bank, waves: null });
    const high = left.filter((sample) => sample > 0).length / left.filter((sample) => sample !== 0).length;
    expect(high).toBeCloseTo(((duty + 1) % 8) / 8, 2);
    // 8006 / 2^(9/12) is 4760.
    if (duty < 7) expect(frequency(left, 0.05, 0.95)).toBeCloseTo(CLOCK / 4760 / 8, 1);
    expect(warnings).toEqual([]);
  });

  test("noise comes from a 15-bit shift register", async () => {
    const { left } = await render([set("program", PROGRAM.noise), note()]);
    const bits = Array.from({ length: 31 }, (_, n) =>
      left[Math.round((FRAME + ((n + 1.5) * 8006) / CLOCK) * RATE)] > 0 ? "+" : "-",
    );
    // From 0x7FFF, worked by the rule "shift right, and on a carry go low and XOR with 0x6000".
    expect(bits.join("").slice(0, 27)).toBe("--------------+++++++++++++");
    expect(bits.slice(27)).toContain("-");
  });

  test("each interpolation is purer than the last, across the loop's seam too", async () => {
    const waves = [{ data: sineWave(1, 8), timer: 2000, loopWord: 0 }];
    const errors = [];
    for (const interpolation of ["none", "linear", "sinc"]) {
      const { left } = await render([set("pan", 0), note()], { bank: [tone(0)], waves, play: { interpolation } });
      const ideal = (i) => 16384 * Math.sin((2 * Math.PI * (((i / RATE - FRAME) * CLOCK) / 2000 - 3)) / 8);
      errors.push(Math.max(...Array.from({ length: 4000 }, (_, i) => Math.abs(left[1000 + i] - ideal(1000 + i)))));
    }
    // A straight line misses a sine of 8 samples by up to 7%.
    expect(errors[0]).toBeGreaterThan(10_000);
    expect(errors[1] / 16384).toBeCloseTo(0.07, 2);
    expect(errors[2]).toBeLessThan(16);
  });

  test("sinc removes what a raised pitch puts above half the rate", async () => {
    const waves = [{ data: sineWave(1, 4), loopWord: 0 }];
    const peak = async (interpolation) =>
      Math.max(
        ...(await render([note(79)], { bank: [tone(0)], waves, play: { interpolation } })).left.slice(1000, 5000),
      );
    expect(await peak("linear")).toBeGreaterThan(6000);
    expect(await peak("sinc")).toBeLessThan(30);
  });
});

test("drum sets and splits pick a tone by key", async () => {
  const [left, right] = [tone(0, { pan: 0 }), tone(0, { pan: 127 })];
  const bank = [
    { type: "drums", lowKey: 36, tones: [left, right] },
    {
      type: "split",
      regions: [
        { highKey: 59, tone: right },
        { highKey: 100, tone: left },
      ],
    },
  ];
  const keys = (...list) => list.map((key) => note(key, 10));
  const played = await render([TICK_A_FRAME, ...keys(36, 37, 38), set("program", 1), ...keys(59, 60, 101)], { bank });
  const sides = [5, 15, 25, 35, 45, 55].map((tick) => (played.at(tick) - played.at(tick, played.right)) / FLAT);
  expect(sides).toEqual([1, -1, 0, -1, 1, 0]);
  expect(played.warnings).toEqual([
    expect.stringMatching(/key 38 .* instrument 0/),
    expect.stringMatching(/key 101 .* instrument 1/),
  ]);
});
