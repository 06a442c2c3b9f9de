import { closeSync, openSync, writeFileSync, writeSync } from "node:fs";
import { devNull } from "node:os";
import { join } from "node:path";
import { BaseSource } from "../../../src/core/byte-source.ts";
import { open } from "../../../src/index.ts";
import { fileSource } from "../../../src/node/file-source.ts";
import { chunksOf, DsRom, Sdat } from "../../../src/rom-api.ts";
import { noise } from "../../support/audio.ts";
import { strmFile } from "../../support/files.ts";
import { compare, romwave } from "../measure.ts";

const FILES = 4000;
const FILE_BYTES = 0x1f400;
const STREAM = "game.nds/data/sound/sound_data.sdat/stream/BGM";

/** Three minutes of stereo in an SDAT, among unknown files that bring the ROM to 512 MiB. */
async function makeRom(path) {
  const samples = 180 * 32728;
  const channels = [1, 2].map((seed) => ({ bytes: Buffer.alloc(samples * 2, noise(1 << 16, seed)) }));
  const sdat = new Sdat();
  sdat.set("stream/BGM", strmFile({ codec: 1, samples, channels }, { block: 0x2000 }));
  const rom = await DsRom.create();
  const filling = noise(FILE_BYTES + FILES * 4);
  for (let n = 0; n < FILES; n++) rom.set(`data/${n % 40}/${n}.dat`, filling.subarray(n * 4, n * 4 + FILE_BYTES));
  rom.set("data/sound/sound_data.sdat", await sdat.save());
  const source = await rom.save();
  const descriptor = openSync(path, "w");
  for await (const chunk of chunksOf(source)) writeSync(descriptor, chunk);
  writeSync(descriptor, Buffer.alloc(2 ** 29 - source.size, 0xff));
  closeSync(descriptor);
}

/** The share of a file that is read to list its file system, with each file's size and then with its first bytes. */
async function reportListing(path) {
  const file = fileSource(path);
  let read = 0;
  class Counted extends BaseSource {
    fetch(offset, length) {
      read += length;
      return file.read(offset, length);
    }
  }
  const visit = async (item, look) => {
    for (const child of await item.list()) await ("folder" in child.entry ? visit(child, look) : look(child));
  };
  const looks = { "names and sizes": (item) => item.bytes(), "formats too (--shallow)": (item) => item.file() };
  for (const [label, look] of Object.entries(looks)) {
    read = 0;
    await visit(await open(new Counted(file.size), { name: "game.nds" }), look);
    console.log(`  listing ${label} reads ${read} bytes, ${((100 * read) / file.size).toFixed(3)}% of the ROM`);
  }
  file.release();
}

export default async (folder) => {
  await makeRom(join(folder, "game.nds"));
  writeFileSync(join(folder, "new.dat"), noise(FILE_BYTES / 2));
  compare(
    `A DS ROM of 512 MiB with ${FILES + 1} files`,
    {
      "start-up alone": romwave("--version"),
      "list --shallow": romwave("list", "--shallow", "game.nds"),
      "export one stream": romwave(STREAM, "-o", "one.wav"),
      "list, scanning every file": romwave("list", "game.nds"),
      "replace one file": romwave("replace", "game.nds/data/0/0.dat", "new.dat", "-o", devNull),
    },
    { cwd: folder, runs: 3 },
  );
  await reportListing(join(folder, "game.nds"));
};
