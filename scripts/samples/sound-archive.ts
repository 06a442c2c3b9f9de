import { type Contents, Sdat, Swar } from "../../src/rom-api.ts";
import { writeSbnk, writeSsar, writeSseq } from "../../src/sequence/index.ts";
import { ambience } from "./clips.ts";
import { encoded } from "./encoded.ts";
import { bank, waves } from "./instruments.ts";
import { effects, title } from "./music.ts";

/** The ROM's SDAT: a tune, an effect, their instruments, and a stream. */
export async function soundArchive(): Promise<Contents> {
  const swavs = await Promise.all(waves().map(({ clip, codec }) => encoded(clip, 0.9, "swav", codec)));
  const sdat = new Sdat();
  sdat.set("seq/SEQ_TITLE", writeSseq(title()));
  sdat.sequenceArchives.push({ name: "SE", contents: writeSsar(effects()), names: ["SE_COIN"] });
  sdat.set("bank/BANK_MAIN", writeSbnk(bank()));
  sdat.set("wavearc/WAVE_MAIN", await new Swar(swavs).save());
  sdat.set("stream/STRM_AMBIENCE", await encoded(ambience(), 0.4, "strm", "ima"));
  for (const name of ["PLAYER_MUSIC", "PLAYER_SE"])
    sdat.players.push({ name, maxSequences: 1, channelMask: 0, heapSize: 0 });
  sdat.streamPlayers.push({ name: "PLAYER_STREAM", channels: [6, 7] });
  return sdat.save();
}
