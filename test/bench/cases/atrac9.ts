import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildAt9 } from "../../support/atrac9.ts";
import { compare, peer, romwave } from "../measure.ts";

const SUPERFRAMES_A_MINUTE = Math.round((48000 * 60) / 1024);

/** Ten minutes of stereo at 48 kHz. A file of one superframe gives each program's start-up, to be taken off. */
export default async function atrac9(folder) {
  const streams = {
    "192 kbit/s": { frameBytes: 128 },
    "96 kbit/s with band extension": { frameBytes: 64, extensionModes: [0, 1, 2, 3] },
  };
  writeFileSync(join(folder, "start.at9"), buildAt9({ superframes: 1 }));
  for (const [title, options] of Object.entries(streams)) {
    const file = buildAt9({ ...options, superframes: 10 * SUPERFRAMES_A_MINUTE, distinct: 500, isBusy: true });
    writeFileSync(join(folder, "long.at9"), file);
    const commands = {
      "vgmstream-cli": peer("vgmstream-cli", "-p", "long.at9"),
      romwave: romwave("-p", "long.at9"),
      "vgmstream-cli, start-up": peer("vgmstream-cli", "-p", "start.at9"),
      "romwave, start-up": romwave("-p", "start.at9"),
    };
    const times = compare(`ATRAC9, ${title}, 10 minutes`, commands, { cwd: folder });
    if (!commands["vgmstream-cli"]) continue;
    const net = (program) => times[program].ms - times[`${program}, start-up`].ms;
    console.log(
      `  start-up aside, romwave has ${(net("vgmstream-cli") / net("romwave")).toFixed(2)} times vgmstream's speed`,
    );
  }
}
