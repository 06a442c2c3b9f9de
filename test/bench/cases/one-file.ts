import { cpSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { encode } from "../../../src/encode/index.ts";
import { open } from "../../../src/index.ts";
import { song } from "../inputs.ts";
import { compare, peer, romwave } from "../measure.ts";
import { atLeast, atMost, checkSamePcm } from "../targets.ts";

/** Whole processes on one file, where starting Node counts. */
export default async function oneFile(folder) {
  const options = { cwd: folder, runs: 11, before: () => rmSync(join(folder, "out.wav"), { force: true }) };
  const vgmstream = peer("vgmstream-cli");
  const ffmpeg = peer("ffmpeg", "-nostdin");
  const convert = async (seconds) => {
    // ffmpeg wants the fields that only the real writer fills in.
    const track = await (await open(song(seconds))).track();
    writeFileSync(join(folder, "song.brstm"), await encode(track, { format: "brstm" }));
    const commands = {
      romwave: romwave("-i", "-o", "out.wav", "song.brstm"),
      "vgmstream-cli": vgmstream?.concat("-i", "-o", "out.wav", "song.brstm"),
      ffmpeg: ffmpeg?.concat("-i", "song.brstm", "out.wav"),
    };
    const times = compare(`One BRSTM of ${seconds} s to WAV`, commands, options);
    if (vgmstream) checkSamePcm(folder, romwave("song.brstm"), vgmstream.concat("song.brstm"));
    return times["vgmstream-cli"]?.ratio;
  };
  atLeast("One five-minute file, against vgmstream-cli", await convert(300), 1.4);
  await convert(60);
  await convert(1);

  writeFileSync(join(folder, "empty.cjs"), "");
  // What a user gets whose Node is not the one that made the build.
  cpSync(dirname(romwave()[1]), join(folder, "plain"), {
    recursive: true,
    filter: (path) => !path.endsWith(".bytecode"),
  });
  const commands = {
    "empty Node script": [process.execPath, "empty.cjs"],
    "romwave info": romwave("info", "song.brstm"),
    "the same, with no bytecode": [process.execPath, "plain/cli.js", "info", "song.brstm"],
    "vgmstream-cli -m": vgmstream?.concat("-m", "song.brstm"),
  };
  const times = compare("Describing a small file", commands, { cwd: folder, runs: 31 });
  atMost("info, over an empty Node script", times["romwave info"].ms - times["empty Node script"].ms, 35, " ms");
}
