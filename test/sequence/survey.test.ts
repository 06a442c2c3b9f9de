import { expect, test } from "vitest";
import { openAmong } from "../support/audio.ts";
import {
  END,
  FRAME,
  jump,
  label,
  note,
  on,
  PROGRAM,
  RATE,
  rest,
  sdatOf,
  set,
  TICK_A_FRAME,
  tracks,
  when,
} from "./support.ts";

/** The length and loop in ticks, where a tick is a frame. */
async function shapeOf(events) {
  const { item, warnings } = await openAmong({ "a.sdat": await sdatOf(events) }, "a.sdat/seq/SONG");
  const { samples, loop } = (await item.track()).descriptor;
  const ticks = (sample) => Math.round(sample / RATE / FRAME) - 1;
  return { ticks: ticks(samples), loop: loop && [ticks(loop.start), ticks(loop.end)], warnings };
}
const forever = (name, ...events) => [label(name), ...events, jump(name)];

test.each([
  ["a jump back", [note(60, 30), ...forever("a", note(60, 40), note(62, 60))], [30, 130]],
  ["a loop with no count", [note(60, 30), set("loopStart", 0), note(60, 100), { type: "loopEnd" }], [30, 130]],
  [
    "a jump back after a jump forward",
    [jump("b"), label("a"), note(60, 10), label("b"), note(60, 20), jump("a")],
    [0, 30],
  ],
  [
    "a loop after a repeat under a condition",
    [label("a"), note(60, 10), on("add", 0, 1), on("less", 0, 2), when(jump("a")), ...forever("b", note(60, 50))],
    [30, 80],
  ],
  ["a loop whose counter only the game reads", forever("a", on("add", 0, 1), note(60, 50)), [0, 50]],
  [
    "a loop that sets a variable halfway",
    forever("a", note(60, 20), on("set", 0, 5), on("equal", 0, 4), when(END), note(60, 30)),
    [0, 50],
  ],
  [
    "passes that take turns",
    forever("a", on("multiply", 0, -1), set("transpose", { variable: 0 }), note(60, 50)),
    [0, 100],
  ],
  [
    "a first pass that differs",
    forever("a", on("equal", 0, -1), rest(5), when(set("transpose", 3)), on("set", 0, 0), note(60, 45)),
    [6, 56],
  ],
  [
    "a loop with random pitches",
    forever("a", on("randomise", 0, 100), set("bend", { variable: 0 }), note(60, 50)),
    [0, 50],
  ],
  ["a tied note that is held by an idle loop", [set("tie", 1), note(60, 10), ...forever("a", rest(48))], [10, 58]],
])("%s", async (_, events, loop) => {
  expect(await shapeOf([TICK_A_FRAME, ...events])).toEqual({ ticks: loop[1], loop, warnings: [] });
});

// The fastest release takes two frames.
test.each([
  ["a forward jump", [note(60, 10), jump("a"), note(60, 99), label("a"), note(60, 20)], 32],
  [
    "a jump back to what has not been played",
    [jump("b"), label("a"), note(60, 10), END, label("b"), note(60, 20), jump("a")],
    32,
  ],
  [
    "an address revisited under a condition",
    [label("a"), note(60, 10), on("add", 0, 1), on("less", 0, 4), when(jump("a"))],
    52,
  ],
  ["an effect that idles once it has played", [note(60, 10), ...forever("a", rest(48))], 12],
  ["a wait that never ends", [note(60, 10), rest({ variable: 0 }), note()], 12],
  ["a sequence with nothing in it", [], 1],
])("%s is no loop", async (_, events, ticks) => {
  expect(await shapeOf([TICK_A_FRAME, ...events])).toEqual({ ticks, loop: undefined, warnings: [] });
});

test("a repeat that chance will end is no loop", async () => {
  const { ticks, loop } = await shapeOf([
    TICK_A_FRAME,
    label("a"),
    note(60, 10),
    on("randomise", 0, 30),
    on("greater", 0, 0),
    when(jump("a")),
  ]);
  expect([ticks > 40, ticks % 10, loop]).toEqual([true, 2, undefined]);
});

test("a loop with a rare variation is long enough to play it", async () => {
  const pass = [note(60, 10), on("randomise", 0, 30), on("equal", 0, 0), when(note(72, 7))];
  const { loop } = await shapeOf([TICK_A_FRAME, ...forever("a", ...pass)]);
  expect([loop[1] > 40, loop[1] % 10]).toEqual([true, 7]);
});

test("tracks of different lengths loop where all agree", async () => {
  const events = tracks(
    [TICK_A_FRAME, ...forever("a", note(60, 40))],
    [rest(25), ...forever("b", note(60, 60))],
    [note(60, 10)],
  );
  expect(await shapeOf(events)).toEqual({ ticks: 145, loop: [25, 145], warnings: [] });
});

test("a track that waits for a wave to end is not taken as idle", async () => {
  const events = tracks(
    [TICK_A_FRAME, ...forever("a", rest(2))],
    [set("program", PROGRAM.blip), ...forever("b", note(60, 0))],
  );
  expect((await shapeOf(events)).loop).toEqual([0, 22]);
});

test("tracks that never fall into step take the longest loop", async () => {
  const events = tracks([TICK_A_FRAME, ...forever("a", note(60, 3071))], forever("b", note(60, 3072)));
  expect(await shapeOf(events)).toEqual({ ticks: 3072, loop: [0, 3072], warnings: [expect.stringMatching(/longest/)] });
  const random = forever("b", note(60, { random: [10, 90] }), rest(1));
  expect((await shapeOf(tracks([TICK_A_FRAME, ...forever("a", note(60, 500))], random))).loop).toEqual([0, 500]);
});

test("the loop starts where the tempo has become what it will be", async () => {
  const { loop } = await shapeOf(forever("a", note(60, 10), TICK_A_FRAME, note(60, 30)));
  expect(loop).toEqual([20, 60]);
});

test.each([
  ["a note of length 0 on a looped wave", [note(60, 0)]],
  ["a tempo of 0", [set("tempo", 0), note()]],
])("%s holds for ever, as a loop", async (_, events) => {
  const { loop, warnings } = await shapeOf(events);
  expect([loop[1] - loop[0], warnings]).toEqual([384, []]);
});

test("a sequence that never settles stops at the limit", async () => {
  const counting = forever("a", on("add", 0, 1), set("bend", { variable: 0 }), note(60, 48));
  const { ticks, loop, warnings } = await shapeOf(counting);
  expect([Math.round(ticks * FRAME), loop, warnings]).toEqual([
    1200,
    undefined,
    [expect.stringMatching(/limit of 1,200 seconds/)],
  ]);
});
