import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { noise } from "../../support/audio.ts";
import { compare, peer, romwave } from "../measure.ts";

const TXTH = "codec = IMA\nchannels = 2\nsample_rate = 48000\nnum_samples = data_size\nloop_end = data_size";

/** Two stereo files of two minutes each, joined in the two usual ways, with the default loops and fade. */
export default async function txtp(folder) {
  const playlists = { segments: "loop_mode = auto", "layers, mixed down": "mode = layers\ncommands = #@layer-e 2" };
  writeFileSync(join(folder, ".vgmstream.txth"), TXTH);
  for (const seed of [1, 2]) writeFileSync(join(folder, `${seed}.vgmstream`), noise(48000 * 120, seed));
  for (const [title, lines] of Object.entries(playlists)) {
    writeFileSync(join(folder, "song.txtp"), `1.vgmstream\n2.vgmstream\n${lines}`);
    const commands = { "vgmstream-cli": peer("vgmstream-cli", "-p", "song.txtp"), romwave: romwave("-p", "song.txtp") };
    compare(`TXTP, ${title}`, commands, { cwd: folder, runs: 3 });
  }
}
