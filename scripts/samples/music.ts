import type { SequenceArchive, SequenceEvent } from "../../src/sequence/index.ts";
import { DRUMS, PROGRAMS } from "./instruments.ts";
import { keyOf, notesOf } from "./notation.ts";

/** Ticks in an eighth note. */
const EIGHTH = 24;

const MELODY = `B4 D5 G5:3 F#5 G5 A5 | F#5:3 D5 A4:3 - | G4 B4 E5:3 D5 E5 G5 | D5:3 B4 F#4:3 -
  E4 G4 C5:2 E5:2 D5 C5 | B4:2 D5:2 G5:3 - | A5 G5 E5:2 C5:2 B4 C5 | A4:6 -:2
  E5:3 E5 G5:2 E5 G5 | A5:3 F#5 D5:3 - | D5:3 D5 F#5:2 A5 F#5 | G5:3 F#5 E5:3 -
  C5 E5 A5:3 G5 E5 C5 | D5:2 F#5 G5 A5:2 F#5:2 | G5:6 -:2 | -:4 A4 C5 B4 A4`;
/** One chord a bar: the bass's root, then the keys' three notes. */
const CHORDS = {
  G: "G2 G3 B3 D4",
  D: "D2 F#3 A3 D4",
  Em: "E2 G3 B3 E4",
  Bm: "B1 F#3 B3 D4",
  C: "C2 G3 C4 E4",
  Am: "A1 A3 C4 E4",
  D7: "D2 F#3 A3 C4",
} as const;
const LEAD_IN: readonly Chord[] = ["G", "D7"];
const CHANGES: readonly Chord[] = [
  "G",
  "D",
  "Em",
  "Bm",
  "C",
  "G",
  "Am",
  "D",
  "C",
  "D",
  "Bm",
  "Em",
  "Am",
  "D7",
  "G",
  "D7",
];

type Chord = keyof typeof CHORDS;

const note = (key: number, velocity: number, length: number): SequenceEvent => ({
  type: "note",
  key,
  velocity,
  length,
});
const rest = (eighths: number): SequenceEvent => ({ type: "rest", value: eighths * EIGHTH });

function melody(): SequenceEvent[] {
  return notesOf(MELODY).flatMap(({ key, start, length }) => [
    ...(key === undefined ? [] : [note(key, start % 2 === 0 ? 112 : 102, length * EIGHTH - 3)]),
    rest(length),
  ]);
}

/** Each chord in the rhythm of three, three and two eighths. */
function harmony(chord: Chord): SequenceEvent[] {
  const keys = CHORDS[chord].split(" ").slice(1).map(keyOf);
  return [3, 3, 2].flatMap((length, n) => [
    ...keys.map((key) => note(key, 96 - 6 * n, length * EIGHTH - 8)),
    rest(length),
  ]);
}

function bass(chord: Chord): SequenceEvent[] {
  const root = keyOf(CHORDS[chord].split(" ")[0]);
  const steps = [0, 7, 12, 7];
  return [3, 1, 2, 2].flatMap((length, n) => [
    note(root + steps[n], n === 0 ? 116 : 100, length * EIGHTH - 6),
    rest(length),
  ]);
}

/** Seven bars of the beat, and one that ends in a fill. */
function drums(): SequenceEvent[] {
  const eighths = (pattern: string): SequenceEvent[] =>
    [...pattern].flatMap((hit, n) => [
      note(DRUMS.hat, n % 2 === 0 ? 72 : 54, EIGHTH),
      ...(hit === "." ? [] : [note(hit === "k" ? DRUMS.kick : DRUMS.snare, hit === "k" ? 120 : 100, EIGHTH)]),
      rest(1),
    ]);
  return [{ type: "loopStart", value: 7 }, ...eighths("k.sk.ks."), { type: "loopEnd" }, ...eighths("k.sk.sss")];
}

/** SEQ_TITLE: two bars that lead in, then sixteen in G major that loop. */
export function title(): SequenceEvent[] {
  const vibrato: SequenceEvent[] = [
    { type: "modulationDepth", value: 18 },
    { type: "modulationSpeed", value: 14 },
    { type: "modulationDelay", value: 50 },
  ];
  const parts = [
    { program: PROGRAMS.flute, volume: 100, pan: 72, intro: [...vibrato, rest(16)], loop: melody() },
    { program: PROGRAMS.keys, volume: 82, pan: 44, intro: LEAD_IN.flatMap(harmony), loop: CHANGES.flatMap(harmony) },
    { program: PROGRAMS.bass, volume: 92, pan: 64, intro: LEAD_IN.flatMap(bass), loop: CHANGES.flatMap(bass) },
    { program: PROGRAMS.drums, volume: 96, pan: 64, intro: [rest(16)], loop: drums() },
  ];
  return [
    { type: "allocateTracks", value: 2 ** parts.length - 1 },
    ...[1, 2, 3].map((track): SequenceEvent => ({ type: "openTrack", track, target: `track ${track}` })),
    { type: "tempo", value: 126 },
    ...parts.flatMap(({ program, volume, pan, intro, loop }, track): SequenceEvent[] => [
      { type: "label", name: `track ${track}` },
      { type: "noteWait", value: 0 },
      { type: "program", value: program },
      { type: "volume", value: volume },
      { type: "pan", value: pan },
      ...intro,
      { type: "label", name: `loop ${track}` },
      ...loop,
      { type: "jump", target: `loop ${track}` },
    ]),
  ];
}

/** The archive SE, whose one effect is a coin: three quick notes on a square wave. */
export function effects(): SequenceArchive {
  return {
    effects: [{ start: "coin", bank: 0, volume: 100, channelPriority: 96, playerPriority: 64, player: 1 }],
    events: [
      { type: "label", name: "coin" },
      { type: "program", value: PROGRAMS.square },
      note(keyOf("G5"), 90, 4),
      note(keyOf("D6"), 90, 4),
      note(keyOf("G6"), 100, 40),
      { type: "end" },
    ],
  };
}
