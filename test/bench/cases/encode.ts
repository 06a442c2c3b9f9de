import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { music, wavOf } from "../../encode/support.ts";
import { compare, peer, romwave } from "../measure.ts";

const RATE = 44100;

/** Five minutes of stereo from WAV to BRSTM, beside OpenRevolution's converter; then the other costly paths. */
export default async (folder) => {
  writeFileSync(join(folder, "in.wav"), wavOf(music(300 * RATE, 2, { sampleRate: RATE })));
  const encode = (...args) => romwave("encode", "in.wav", "-o", ...args);
  const commands = {
    "romwave, DSP": encode("out.brstm"),
    "OpenRevolution, DSP": peer("brstm_converter", "in.wav", "-o", "peer.brstm"),
    "romwave, DSP at 32,000 Hz": encode("out.brstm", "--rate", "32000"),
    "romwave, IMA": encode("out.strm"),
  };
  compare("Encoding 5 minutes of stereo", commands, { cwd: folder, runs: 3 });
};
