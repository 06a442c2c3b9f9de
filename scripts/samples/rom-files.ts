import { type Contents, compressLz10, Narc, toBytes } from "../../src/rom-api.ts";
import { logoCells, logoPalette, logoTiles, menuMessages } from "./assets.ts";
import { chime } from "./clips.ts";
import { encoded } from "./encoded.ts";
import { soundArchive } from "./sound-archive.ts";

/** The files of demo.nds, by their paths. */
export const ROM_FILES: Readonly<Record<string, () => Contents | Promise<Contents>>> = {
  "data/sound/sound_data.sdat": soundArchive,
  "data/voice.narc.lz": voiceArchive,
  "data/gfx/logo.ncer": logoCells,
  "data/gfx/logo.ncgr": logoTiles,
  "data/gfx/logo.nclr": logoPalette,
  "data/text/menu.bmg": menuMessages,
};

async function voiceArchive(): Promise<Contents> {
  const narc = new Narc();
  narc.set("chime.swav", await encoded(chime(), 0.7, "swav", "ima"));
  return compressLz10(await toBytes(await narc.save()));
}
