import { describe, expect, test } from "vitest";
import { writeSbnk, writeSseq } from "../../src/sequence/index.ts";
import {
  BANK,
  END,
  FLAT,
  FRAME,
  frequency,
  jump,
  label,
  note,
  on,
  PROGRAM,
  RATE,
  render,
  rest,
  semitones,
  set,
  TICK_A_FRAME,
  tone,
  tracks,
  WAVES,
  when,
} from "./support.ts";

const data = (...bytes) => ({ type: "data", bytes: Uint8Array.from(bytes) });
const call = (target) => ({ type: "call", target });
const [LOOP_END, RETURN] = [{ type: "loopEnd" }, { type: "return" }];
const BEEP = [note(60, 2), rest(2)];

/** The frames in which sound starts. */
const onsets = ({ left }) =>
  [...left.keys()].filter((i) => left[i] !== 0 && left[i - 1] === 0).map((i) => Math.floor(i / RATE / FRAME));
const beeps = async (events) => onsets(await render([TICK_A_FRAME, ...events])).map((frame) => frame - 1);

describe("timing", () => {
  test("a beat at tempo 120 takes 96 frames, and at 90 takes 128", async () => {
    const beat = [note(60, 24), rest(24)];
    expect(onsets(await render([...beat, ...beat, set("tempo", 90), ...beat, ...beat]))).toEqual([1, 97, 193, 321]);
  });

  test("a fast tempo runs several ticks in a frame", async () => {
    expect(onsets(await render([set("tempo", 960), note(60, 8), rest(40), note(60, 8)]))).toEqual([1, 13]);
  });

  test("without note wait, notes sound together", async () => {
    const { at } = await render([TICK_A_FRAME, set("noteWait", 0), note(60, 10), note(64, 20), rest(30)]);
    expect([at(9), at(11), at(19), at(21)]).toEqual([FLAT, FLAT / 2, FLAT / 2, 0]);
  });

  test("a note of length 0 waits until the driver sees that its wave has ended", async () => {
    expect(await beeps([set("program", PROGRAM.blip), note(60, 0), note(60, 0)])).toEqual([0, 22]);
  });

  test("tied notes change the pitch of one voice, with no new attack", async () => {
    const tied = [
      TICK_A_FRAME,
      set("attack", 100),
      set("tie", 1),
      note(60, 40),
      note(72, 40),
      rest(20),
      set("tie", 0),
      rest(20),
    ];
    const { at } = await render(tied);
    expect([at(39), at(40), at(99), at(101)]).toEqual([FLAT / 2, FLAT / 2, FLAT / 2, 0]);
    expect(semitones(frequency((await render([set("program", PROGRAM.sine), ...tied])).left, 0.25, 0.5))).toBeCloseTo(
      12,
      2,
    );
  });

  test("a muted track keeps time, and mode 3 stops its notes at once", async () => {
    expect(await beeps([set("mute", 1), ...BEEP, set("mute", 0), ...BEEP])).toEqual([4]);
    const held = (mode) =>
      render([TICK_A_FRAME, set("release", 100), set("noteWait", 0), note(), rest(5), set("mute", mode), rest(20)]);
    const levels = await Promise.all([1, 2, 3].map(async (mode) => (await held(mode)).at(15) / (FLAT / 2)));
    expect(levels).toEqual([1, expect.closeTo(0.75, 1), 0]);
  });
});

describe("flow", () => {
  test("calls and counted loops nest three deep", async () => {
    const events = [set("loopStart", 2), call("phrase"), rest(10), LOOP_END, END];
    const phrase = [label("phrase"), set("loopStart", 3), ...BEEP, LOOP_END, RETURN];
    expect(await beeps([...events, ...phrase])).toEqual([0, 4, 8, 22, 26, 30]);
  });

  test("a return or a loop's end with nothing to go back to is ignored", async () => {
    expect(await beeps([RETURN, LOOP_END, ...BEEP])).toEqual([0]);
  });

  test.each([
    ["add", 7, 5, 12],
    ["subtract", 7, 5, 2],
    ["multiply", 7, 5, 35],
    ["multiply", 0x4001, 4, 4],
    ["divide", -17, -5, 3],
    ["divide", 7, 0, 7],
    ["shift", 7, 2, 28],
    ["shift", 28, -2, 7],
  ])("%s of %i and %i is %i", async (type, first, second, result) => {
    expect(await beeps([on("set", 20, first), on(type, 20, second), rest({ variable: 20 }), ...BEEP])).toEqual([
      result,
    ]);
  });

  test.each([
    ["equal", [4]],
    ["atLeast", [0, 4]],
    ["greater", [0]],
    ["atMost", [4, 8]],
    ["less", [8]],
    ["notEqual", [0, 8]],
  ])("%s compares a variable, which starts at -1", async (type, ticks) => {
    const events = [-2, -1, 0].flatMap((value) => [on(type, 0, value), when(note(60, 2)), rest(4)]);
    expect(await beeps([set("noteWait", 0), ...events])).toEqual(ticks);
  });

  test("random values cover their range, and are the same each time", async () => {
    for (const wait of [[rest({ random: [0, 3] })], [on("randomise", 1, 3), rest({ variable: 1 })]]) {
      const events = [set("loopStart", 40), ...BEEP, ...wait, LOOP_END];
      const ticks = await beeps(events);
      expect(new Set(ticks.slice(1).map((tick, n) => tick - ticks[n] - 4))).toEqual(new Set([0, 1, 2, 3]));
      expect(await beeps(events)).toEqual(ticks);
    }
  });

  test("0xE0 takes 16 bits, and junk after a jump is never run", async () => {
    const { left, warnings } = await render([
      TICK_A_FRAME,
      data(0xe0, 0x10, 0xff),
      jump("on"),
      data(0x94, 0xff, 0xff),
      label("on"),
      ...BEEP,
    ]);
    expect([onsets({ left }), warnings]).toEqual([[1], []]);
  });
});

describe("voices", () => {
  const QUIET = { waves: [{ data: new Int16Array(16).fill(200), loopWord: 0 }] };
  const chord = (count, ...setup) => [
    set("noteWait", 0),
    ...setup,
    ...Array.from({ length: count }, () => note(60, 20)),
    rest(20),
  ];

  test("there are sixteen, or as many as the player's mask allows", async () => {
    expect((await render([TICK_A_FRAME, ...chord(20)], QUIET)).at(5)).toBe(1600);
    expect((await render([TICK_A_FRAME, ...chord(20)], { ...QUIET, channelMask: 0b1011 })).at(5)).toBe(300);
  });

  test("six make square waves and two make noise", async () => {
    const peak = async (program, count, contents) =>
      Math.max(...(await render(chord(count, set("program", program), set("volume", 30)), contents)).left);
    expect(await peak(PROGRAM.square, 9)).toBe(6 * (await peak(PROGRAM.square, 1)));
    expect(await peak(PROGRAM.noise, 9)).toBe(2 * (await peak(PROGRAM.noise, 1)));
    expect(await peak(PROGRAM.square, 1, { channelMask: 0xff })).toBe(0);
  });

  test.each([
    [63, [3200, 0]],
    [64, [3000, 200]],
  ])("a note of priority %i against sixteen of 64", async (priority, sides) => {
    const late = [rest(2), ...chord(1, set("pan", 127), set("priority", priority))];
    const { at, right } = await render(tracks([TICK_A_FRAME, ...chord(16, set("pan", 0))], late), QUIET);
    expect([at(5), at(5, right)]).toEqual(sides);
  });

  test("a released voice is taken first, and then the quietest", async () => {
    const play = (first, second) =>
      render(
        [
          TICK_A_FRAME,
          set("noteWait", 0),
          set("release", 0),
          first,
          second,
          rest(5),
          note(60, 20, 0),
          rest(9),
          set("release", 127),
        ],
        {
          channelMask: 0b11,
          play: { lengthSeconds: 0.1 },
        },
      );
    expect((await play(note(60, 20), note(60, 20, 64))).at(7)).toBe(FLAT / 2);
    expect((await play(note(60, 20, 64), note(60, 2))).at(7)).toBe(65 * 32);
  });
});

describe("bad input", () => {
  test.each([
    ["a loop with no wait", [label("a"), jump("a")], /track 1 loops with no wait/],
    [
      "a loop with hardly any",
      [label("a"), set("loopStart", 255), set("loopStart", 255), LOOP_END, LOOP_END, rest(1), jump("a")],
      /track 1 loops/,
    ],
    ["a stack overflow", [label("a"), call("a")], /track 1 overflows its stack/],
    ["a jump out of range", [jump(0xabcdef)], /track 1 reaches 0xabcdef/],
    ["a command cut short", [data(0x94)], /track 1 reaches/],
  ])("%s ends that track alone", async (_, events, warning) => {
    const played = await render(tracks([TICK_A_FRAME, ...BEEP, ...BEEP, ...BEEP], events));
    expect(onsets(played)).toEqual([1, 5, 9]);
    expect(played.warnings).toEqual([expect.stringMatching(warning)]);
  });

  test.each([
    [{ bank: [undefined, tone(0)] }, /instrument 0 is missing/],
    [{ bank: [tone(9), tone(0)] }, /wave 9 in slot 0 is missing/],
    [{ bank: [tone(0, { archive: 2 }), tone(0)] }, /archive in slot 2 is missing/],
    [{ bank: [tone(1), tone(0)], waves: [WAVES[0], { ...WAVES[0], type: 7 }] }, /wave 1 .* damaged .*wave type 7/],
    [{ bank: writeSbnk([tone(0), tone(0, { pan: 63 })]).with(0x3e, 0xff) }, /instrument 0 is damaged/],
  ])("a note that cannot be played is skipped, and its time kept (%#)", async (contents, warning) => {
    const played = await render([TICK_A_FRAME, ...BEEP, ...BEEP, set("program", 1), ...BEEP], contents);
    expect(onsets(played)).toEqual([9]);
    expect(played.warnings).toEqual([expect.stringMatching(warning)]);
  });

  test("warnings stop after twenty", async () => {
    const { warnings } = await render(
      Array.from({ length: 50 }, (_, n) => [set("program", BANK.length + n), note(60, 1)]).flat(),
    );
    expect([warnings.length, warnings.at(-1)]).toEqual([21, expect.stringMatching(/more faults/)]);
  });

  test("an unknown command is skipped by its size", async () => {
    const played = await render([TICK_A_FRAME, data(0xdf, 0xff), ...BEEP]);
    expect([onsets(played), played.warnings]).toEqual([[1], [expect.stringMatching(/unknown command 0xdf/)]]);
  });

  test("a track that the mask leaves out does not play; with no mask, all do", async () => {
    const [, ...events] = tracks([], BEEP);
    const masked = await render([set("allocateTracks", 0b101), ...events]);
    expect([masked.descriptor.stems, masked.warnings]).toEqual([
      [],
      [expect.stringMatching(/track 1 .* not allocated/)],
    ]);
    const unmasked = await render(events);
    expect([unmasked.descriptor.stems, unmasked.warnings]).toEqual([
      [1],
      [expect.stringMatching(/without allocating/)],
    ]);
  });

  test("a damaged header or bank is refused", async () => {
    await expect(render(writeSseq([END]).slice(0, 0x1a))).rejects.toMatchObject({ code: "truncated" });
    await expect(render(BEEP, { bank: writeSbnk(BANK).with(0x10, 0) })).rejects.toThrow(
      /bank 0 cannot be read as an SBNK/,
    );
    await expect(render(BEEP, { settings: { bank: 5 } })).rejects.toThrow(/bank 5, which its archive does not have/);
  });
});
