import { parseMidi } from "midi-file";
import { expect, test } from "vitest";
import { jump, label, note, PROGRAM, render, rest, set, tracks } from "./support.ts";

const midiOf = async (events) => (await render(events, { play: { lengthSeconds: 0 } })).track.toMidi();

/** Each track's messages as lines of text, with their ticks from the start. */
async function listed(events) {
  return parseMidi(await midiOf(events)).tracks.map((track) => {
    let tick = 0;
    return track.map(({ deltaTime, meta: _, type, ...fields }) => {
      tick += deltaTime;
      return [tick, type, ...Object.values(fields)].join(" ");
    });
  });
}

test("one note makes these bytes", async () => {
  const file = `4d546864 00000006 0001 0002 0030
    4d54726b 0000000b 00ff510307a120 30ff2f00
    4d54726b 00000017 00ff0307547261636b2030 00903c64 30803c00 00ff2f00`;
  expect(Buffer.from(await midiOf([note(60, 48, 100)])).toString("hex")).toBe(file.replace(/\s/g, ""));
});

test("a looped sequence has one pass, with markers, tempo and controllers", async () => {
  const lead = [
    set("tempo", 150),
    set("program", PROGRAM.sine),
    set("transpose", 2),
    note(60, 24),
    label("a"),
    set("bend", -64),
    note(64, 96),
    jump("a"),
  ];
  const bass = [set("volume", 90), set("bendRange", 12), rest(24), label("b"), note(36, 48, 80), jump("b")];
  expect(await listed(tracks(lead, bass))).toEqual([
    ["0 setTempo 400000", "24 marker loopStart", "120 marker loopEnd", "120 endOfTrack"],
    [
      "0 trackName Track 0",
      "0 controller 0 0 0",
      "0 programChange 0 1",
      "0 noteOn 0 62 127",
      "24 noteOff 0 62 0",
      "24 pitchBend 0 -4096",
      "24 noteOn 0 66 127",
      "120 noteOff 0 66 0",
      "120 endOfTrack",
    ],
    [
      "0 trackName Track 1",
      "0 controller 1 7 90",
      "0 controller 1 101 0",
      "0 controller 1 100 0",
      "0 controller 1 6 12",
      "24 noteOn 1 36 80",
      "72 noteOff 1 36 0",
      "72 noteOn 1 36 80",
      "120 noteOff 1 36 0",
      "120 endOfTrack",
    ],
  ]);
});

test("a note ends at the next on its key, at the next tied note, or with its track", async () => {
  const events = [
    set("noteWait", 0),
    note(60, 99),
    rest(5),
    note(60, 5),
    rest(5),
    set("tie", 1),
    note(62, 1),
    rest(5),
    note(64, 1),
    rest(5),
  ];
  const [, part] = await listed(tracks(events, [rest(50)]));
  expect(part.filter((line) => line.includes("noteOff"))).toEqual([
    "5 noteOff 0 60 0",
    "10 noteOff 0 60 0",
    "15 noteOff 0 62 0",
    "20 noteOff 0 64 0",
  ]);
});

test("a note of length 0 ends when its track goes on", async () => {
  const [, part] = await listed([set("program", PROGRAM.blip), note(60, 0), note(62, 48)]);
  expect(part).toContain("11 noteOff 0 60 0");
});

test("track 9 keeps off General MIDI's drum channel", async () => {
  const [, part] = await listed(tracks(...Array(9).fill([]), [note()]));
  expect(part.slice(0, 2)).toEqual(["0 trackName Track 9", "0 noteOn 15 60 127"]);
});
