import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { encodeHca } from "../../../codecs/hca/encoder.ts";
import { noise } from "../../support/audio.ts";
import { hcaFile } from "../../support/cri.ts";
import { compare, peer, romwave } from "../measure.ts";

const SECONDS = 600;
const RATE = 48000;
const LOOP_FRAMES = 64;
/** CRI's layouts for stereo: the bytes of a frame, then the total, base and stereo bands and the bands a group. */
const QUALITIES = { high: [682, 128, 128, 0, 0], lowest: [256, 128, 32, 32, 8] };

/** Tones over noise that falls with frequency, so that the bands take a range of resolutions. */
function music(seed) {
  let low = 0;
  return Int16Array.from(noise(LOOP_FRAMES * 1024, seed), (byte, n) => {
    low = low * 0.95 + (byte - 128) * 8;
    return low + 5000 * Math.sin(n * 0.03 * seed) + 2000 * Math.sin(n * 0.41);
  });
}

/** Decodes ten minutes of stereo. A file of one frame shows what each program takes to start. */
export default async (folder) => {
  const audio = { pcm: [music(1), music(2)], samples: LOOP_FRAMES * 1024, sampleRate: RATE };
  for (const [quality, [frameBytes, ...bands]] of Object.entries(QUALITIES)) {
    const [totalBands, baseBands, stereoBands, bandsPerGroup] = bands;
    const layout = { totalBands, baseBands, stereoBands, bandsPerGroup, tracks: 1, channelConfig: 0 };
    const [plane] = encodeHca(audio, { ...layout, frameBytes, frames: LOOP_FRAMES, cipher: 0, delay: 0 }).planes;
    const frameAt = (_, n) => plane.subarray((n % LOOP_FRAMES) * frameBytes).subarray(0, frameBytes);
    for (const [name, length] of Object.entries({ "long.hca": (SECONDS * RATE) / 1024, "short.hca": 1 })) {
      writeFileSync(join(folder, name), hcaFile(Array.from({ length }, frameAt), { channels: 2, rate: RATE, bands }));
    }
    const times = compare(
      `HCA, ${SECONDS} s of stereo at quality "${quality}"`,
      {
        vgmstream: peer("vgmstream-cli", "-p", "long.hca"),
        romwave: romwave("-p", "long.hca"),
        "vgmstream, one frame": peer("vgmstream-cli", "-p", "short.hca"),
        "romwave, one frame": romwave("-p", "short.hca"),
      },
      { cwd: folder },
    );
    if (!times.vgmstream) continue;
    const decoding = (program) => times[program].ms - times[`${program}, one frame`].ms;
    console.log(
      `  start-up aside, ${(decoding("vgmstream") / decoding("romwave")).toFixed(2)} times vgmstream's speed`,
    );
  }
};
