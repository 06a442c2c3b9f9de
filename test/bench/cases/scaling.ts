import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { sdatFile } from "../../support/files.ts";
import { struct } from "../../support/reference.ts";
import { effects, fillFolder, song } from "../inputs.ts";
import { compare, romwave } from "../measure.ts";
import { atMost } from "../targets.ts";

/** Exports an input, and one ten times its size. */
export default async function scaling(folder) {
  const scale = (title, size, make) => {
    const run = (amount) => {
      const input = join(folder, "in", String(amount));
      return romwave("export", make(input, amount), "-i", "--jobs", "2", "-o", "out");
    };
    mkdirSync(join(folder, "in"));
    const before = () => rmSync(join(folder, "out"), { recursive: true, force: true });
    const commands = { "a tenth": run(size / 10), all: run(size) };
    const { "a tenth": tenth, all } = compare(title, commands, { cwd: folder, runs: 3, before });
    atMost(`${title}, time against a tenth`, all.ratio, 10);
    atMost(`${title}, memory against a tenth`, all.megabytes / tenth.megabytes, 1.2);
    rmSync(join(folder, "in"), { recursive: true });
  };
  const saved = (path, bytes) => {
    writeFileSync(path, bytes);
    return path;
  };

  scale("A one-hour stream", 3600, (path, seconds) => saved(`${path}.brstm`, song(seconds)));

  const sounds = (await effects("dsp")).slice(0, 3);
  scale("50,000 files in folders of 500", 50_000, (path, count) => {
    for (let n = 0; n < count / 500; n++) fillFolder(join(path, String(n)), 500, "dsp", sounds);
    return path;
  });
  scale("50,000 files in one folder", 50_000, (path, count) => {
    fillFolder(path, count, "dsp", sounds);
    return path;
  });

  const streams = (await effects("strm", { codec: "ima" })).slice(0, 3);
  scale("An SDAT of 10,000 entries", 10_000, (path, count) => {
    const files = Array.from({ length: count }, (_, n) => streams[n % streams.length]);
    const slots = files.map((_, n) => [`STRM_${n}`, struct("LE", { 0: [2, n], 4: [1, 100, 64, 0] }, 12)]);
    return saved(`${path}.sdat`, sdatFile({ 7: slots }, files));
  });
}
