import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { jump, label, note, sdatOf, set, sineWave, tone, tracks } from "../../sequence/support.ts";
import { compare, peer, romwave } from "../measure.ts";

const [RATE, SECONDS] = ["32768", "180"];

/**
 * Sixteen tracks keep all sixteen voices busy, with vibrato. SSEQPlayer is a library, so the peer is a program around
 * it: `sseqplayer SDAT SEQUENCE_NUMBER RATE SECONDS OUT` renders with linear interpolation to 16-bit stereo.
 */
export default async function sequence(folder) {
  const parts = Array.from({ length: 16 }, (_, track) => [
    set("volume", 50),
    set("pan", 8 * track),
    set("modulationDepth", 20),
    label(`loop${track}`),
    ...Array.from({ length: 64 }, (_, n) => note(40 + ((track * 5 + n * 7) % 36), 12, 90 + (n % 30))),
    jump(`loop${track}`),
  ]);
  const contents = {
    bank: [tone(0, { decay: 90, sustain: 90, release: 110 })],
    waves: [{ data: sineWave(100, 64), timer: 760, loopWord: 1600 }],
  };
  writeFileSync(join(folder, "busy.sdat"), await sdatOf(tracks(...parts), contents));
  const ours = (interpolation) =>
    romwave(
      "busy.sdat/seq/SONG",
      "-l",
      "99",
      "--length",
      SECONDS,
      "--rate",
      RATE,
      "--interpolation",
      interpolation,
      "-o",
      "out.wav",
    );
  compare(
    `A sequence of 16 voices, ${SECONDS} s at ${RATE} Hz`,
    {
      "romwave, linear": ours("linear"),
      "SSEQPlayer, linear": peer("sseqplayer", "busy.sdat", "0", RATE, SECONDS, "out.pcm"),
      "romwave, none": ours("none"),
      "romwave, sinc": ours("sinc"),
    },
    { cwd: folder, runs: 3 },
  );
}
