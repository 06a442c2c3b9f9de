import { hertz, keyOf, notesOf } from "./notation.ts";
import { type Clip, lowPass, noiseSource, type Overtone, place, sampled, silence, strike, TAU } from "./synthesis.ts";

const RATE = 22050;
// biome-ignore format: a table
const BELL: readonly Overtone[] = [[1, 1, 0.4], [2, 0.3, 0.25], [3, 0.12, 0.15], [4.2, 0.08, 0.07], [5.4, 0.04, 0.04]];
// biome-ignore format: a table
const PIANO: readonly Overtone[] = [
  [1, 1, 0.7], [2.001, 0.5, 0.5], [3.003, 0.25, 0.35], [4.007, 0.14, 0.25], [5.013, 0.07, 0.18], [6.02, 0.04, 0.12],
];

/** Bells one after another, from left to right. */
function bells(line: string, length: number): Float64Array[] {
  const planes = silence(length);
  const notes = notesOf(line);
  for (const [index, { key = 0, start }] of notes.entries()) {
    const at = Math.round(start * 0.09 * RATE);
    place(
      planes,
      strike(RATE, hertz(key), (length - at) / RATE, BELL),
      at,
      1,
      (1.2 * index) / (notes.length - 1) - 0.6,
    );
  }
  return planes;
}

/** Three rising bells, in mono. */
export function chime(): Clip {
  const [left, right] = bells("E5 G#5 B5", RATE);
  return { sampleRate: RATE, planes: [left.map((sample, index) => sample + right[index])] };
}

/** The jingle of a puzzle solved, in stereo. */
export function jingle(length: number): Clip {
  return { sampleRate: RATE, planes: bells("A4 C#5 E5 G#5 A5", length) };
}

/** Eight bars in D major for music box and piano, led in by the last of them. */
export function waltz(): Clip {
  const eighth = 3920;
  const bar = 6 * eighth;
  const melody = notesOf(
    "F#5:3 G5 A5:2 | D6:4 A5:2 | B5:3 A5 G5:2 | F#5:4 D5:2 | E5:3 F#5 G5:2 | B5:2 A5:2 F#5:2 | G5:2 F#5 E5 B4:2 | C#5:2 E5:2 G5:2",
  );
  const chords = "D3 A3 F#4|F#3 A3 D4|G2 B3 D4|B2 B3 F#4|E3 B3 G4|D3 A3 F#4|G2 B3 E4|A2 G3 C#4".split("|");
  // No note rings for longer than a bar after its own, so the music repeats exactly from the second bar on.
  const loop = { start: 2 * 14336, end: 2 * 14336 + 8 * bar };
  const planes = silence(loop.end);
  const play = (key: number, start: number, seconds: number, tone: readonly Overtone[], gain: number, pan: number) => {
    const sound = strike(RATE, hertz(key), seconds, tone);
    for (const at of [start - 7 * bar, start + bar, start + 9 * bar]) if (at >= 0) place(planes, sound, at, gain, pan);
  };
  for (const { key = 0, start, length } of melody) play(key, start * eighth, 0.35 + length * 0.18, BELL, 1, 0.3);
  for (const [index, chord] of chords.entries()) {
    const [bass, ...upper] = chord.split(" ").map(keyOf);
    play(bass, index * bar, 1, PIANO, 0.55, -0.2);
    for (const beat of [1, 2])
      for (const key of upper) play(key, index * bar + beat * 2 * eighth, 0.3, PIANO, 0.2, -0.5);
  }
  return { sampleRate: RATE, planes, loop };
}

/** A breeze and a bird. The noise and the gusts repeat with the loop, so that it has no seam. */
export function ambience(): Clip {
  const rate = 16000;
  const length = 64_000;
  const planes = [1, 2].map((seed) => {
    const white = sampled(rate, length, noiseSource(seed));
    const [rumble, body, soften] = [120, 500, 900].map((cutoff) => lowPass(rate, cutoff));
    const filtered = (): Float64Array => white.map((sample) => soften(body(sample - rumble(sample))));
    // The first pass leaves the filters as they are at the seam.
    filtered();
    return filtered().map((sample, index) => sample * (1 + 0.4 * Math.sin((TAU * index) / length + seed * 0.7)));
  });
  const chirp = (from: number, to: number): Float64Array =>
    sampled(
      rate,
      rate / 10,
      (time) => Math.sin(10 * Math.PI * time) ** 2 * Math.sin(TAU * time * (from + 5 * (to - from) * time)),
    );
  for (const time of [0.7, 0.86, 1.02]) place(planes, chirp(2400, 3300), Math.round(time * rate), 0.3, 0.6);
  for (const time of [2.6, 2.8]) place(planes, chirp(3100, 2300), Math.round(time * rate), 0.18, -0.7);
  return { sampleRate: rate, planes, loop: { start: 0, end: length } };
}
