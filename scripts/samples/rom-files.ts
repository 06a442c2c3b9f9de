import { type Contents, compressLz10, Narc, toBytes } from "../../src/rom-api.ts";
import { chime } from "./clips.ts";
import { encoded } from "./encoded.ts";
import { soundArchive } from "./sound-archive.ts";

/** The files of demo.nds, by their paths. */
export const ROM_FILES: Readonly<Record<string, () => Contents | Promise<Contents>>> = {
  "data/sound/sound_data.sdat": soundArchive,
  "data/voice.narc.lz": voiceArchive,
};

async function voiceArchive(): Promise<Contents> {
  const narc = new Narc();
  narc.set("chime.swav", await encoded(chime(), 0.7, "swav", "ima"));
  return compressLz10(await toBytes(await narc.save()));
}
