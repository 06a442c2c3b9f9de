import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { effects, fillFolder, song } from "../inputs.ts";
import { compare, measure, peer, romwave } from "../measure.ts";
import { atLeast, atMost, checkSameWav } from "../targets.ts";

export default async function folders(folder) {
  const lengths = [45, 50, 55, 60, 60, 65, 70, 75];
  const songs = fillFolder(
    join(folder, "songs"),
    100,
    "brstm",
    lengths.map((seconds) => song(seconds)),
  );
  const once = exportAll("100 songs of about a minute, played once", folder, "songs", songs, ["-i"]);
  atLeast("100 songs with -i, against vgmstream-cli", once["vgmstream-cli"]?.ratio, 3);
  atLeast("100 songs with -i, against two of it", once["two vgmstream-cli"]?.ratio, 1);
  const looped = exportAll("The same with two loops and a fade", folder, "songs", songs, []);
  atLeast("100 looped songs, against vgmstream-cli", looped["vgmstream-cli"]?.ratio, 4);
  atMost("Peak memory with two threads", Math.max(once.romwave.megabytes, looped.romwave.megabytes), 250, " MB");

  const sounds = fillFolder(join(folder, "effects"), 5000, "dsp", await effects("dsp"));
  const short = exportAll("5,000 effects of 0.1 to 1 s", folder, "effects", sounds, []);
  atLeast("5,000 effects, against vgmstream-cli", short["vgmstream-cli"]?.ratio, 1);
}

function exportAll(title, folder, input, names, flags) {
  const [cwd, out] = [join(folder, input), join(folder, "out")];
  const before = () => {
    rmSync(out, { recursive: true, force: true });
    mkdirSync(out);
  };
  const vgmstream = peer("vgmstream-cli", ...flags, "-o", "../out/?f.wav");
  const halves = [0, 1].map((half) => names.filter((_, n) => n % 2 === half).join(" "));
  const sideBySide = `"$@" ${halves[0]} & "$@" ${halves[1]} && wait $!`;
  const commands = {
    romwave: romwave("export", ".", "-o", out, "--jobs", "2", ...flags),
    "romwave, one thread": romwave("export", ".", "-o", out, "--jobs", "1", ...flags),
    "vgmstream-cli": vgmstream?.concat(names),
    "two vgmstream-cli": vgmstream && peer("sh", "-c", sideBySide, "sh", ...vgmstream),
  };
  const times = compare(title, commands, { cwd, runs: 5, before });
  if (vgmstream) {
    measure(commands.romwave, cwd);
    for (const name of names) checkSameWav(join(out, name.replace(/\w+$/, "wav")), join(out, `${name}.wav`));
  }
  before();
  return times;
}
