import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { noise } from "../../support/audio.ts";
import { compare, peer, romwave } from "../measure.ts";

const SAMPLES = 5 * 60 * 48000;
/** One codec of each family, with its settings and about how many bits a sample takes. */
const CODECS = {
  MSADPCM: ["frame_size=0x400", 5],
  XBOX: ["", 5],
  XA: ["", 5],
  HEVAG: ["", 5],
  AICA: ["", 4],
  PCM24LE: ["", 24],
};

/** Five minutes of stereo noise in the less common codecs of TXTH. */
export default async function codecs(folder) {
  for (const [codec, [settings, bits]] of Object.entries(CODECS)) {
    const bytes = noise((SAMPLES * 2 * bits) / 8);
    // Flags that would silence the frames.
    if (codec === "HEVAG") for (let at = 1; at < bytes.length; at += 16) bytes[at] = 0;
    const path = join(folder, "noise.bin");
    writeFileSync(path, bytes);
    writeFileSync(
      `${path}.txth`,
      `codec=${codec}\nchannels=2\nsample_rate=48000\n${settings}\nnum_samples=${SAMPLES}\n`,
    );
    compare(codec, { "vgmstream-cli": peer("vgmstream-cli", "-O", path), romwave: romwave("-O", path) }, { runs: 3 });
  }
}
