import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { genhSong, song } from "../inputs.ts";
import { compare, peer, romwave } from "../measure.ts";
import { atLeast, checkSamePcm } from "../targets.ts";

const SECONDS = 600;
/** By title: the extension, the maker of a file, and how many times vgmstream's speed is the target. */
const CODECS = {
  "DSP ADPCM": ["brstm", song, 3.5],
  "PS-ADPCM": ["genh", (seconds) => genhSong(seconds, "psx"), 1],
  "IMA ADPCM": ["genh", (seconds) => genhSong(seconds, "ima"), 1],
  "PCM16, little-endian": ["genh", (seconds) => genhSong(seconds, "pcm16"), 1],
  "PCM16, big-endian": ["brstm", (seconds) => song(seconds, "pcm16"), 1],
};

/** Decodes on one thread and writes nothing. A short file gives the start-up to take off, that of the kernel too. */
export default async function decoding(folder) {
  for (const [title, [extension, make, target]] of Object.entries(CODECS)) {
    const [long, short] = [`long.${extension}`, `short.${extension}`];
    writeFileSync(join(folder, long), make(SECONDS));
    writeFileSync(join(folder, short), make(1));
    const vgmstream = peer("vgmstream-cli", "-i");
    const commands = {
      romwave: romwave("-i", "-O", long),
      "romwave, start-up": romwave("-i", "-O", short),
      "vgmstream-cli": vgmstream?.concat("-O", long),
      "vgmstream-cli, start-up": vgmstream?.concat("-O", short),
    };
    const times = compare(`${title}, ${SECONDS} s of stereo, decoding only`, commands, { cwd: folder, runs: 9 });
    if (!vgmstream) continue;
    checkSamePcm(folder, romwave("-i", long), vgmstream.concat(long));
    const net = (program) => times[program].ms - times[`${program}, start-up`].ms;
    atLeast(`${title} on one thread, against vgmstream-cli`, net("vgmstream-cli") / net("romwave"), target);
  }
}
