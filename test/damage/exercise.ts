import { readdirSync } from "node:fs";
import { ncerToPngs, ncgrToPng, nclrToPng, nscrToPng, readAsset } from "../../src/assets/index.ts";
import { RomwaveError } from "../../src/core/error.ts";
import { toBytes } from "../../src/rom-api.ts";
import { ncgrFile } from "../assets/support.ts";
import { noise, openAmong } from "../support/audio.ts";

const MAX_TRACKS = 6;
const TILES = ncgrFile(noise(64), { columns: 2, rows: 1 });
/** What is made of the files that are not audio, by format. */
const CONVERSIONS = {
  NCGR: ncgrToPng,
  NCLR: nclrToPng,
  NCER: (bytes) => [readAsset(bytes), ...ncerToPngs(bytes, TILES)],
  NSCR: (bytes) => nscrToPng(bytes, TILES),
  BMG: readAsset,
  NKM: readAsset,
};

/** Every area's specimens, as `[label, files]`. */
export async function loadSpecimens(areas = []) {
  const all = readdirSync(new URL("../specimens", import.meta.url)).map((file) => file.replace(/\.ts$/, ""));
  const specimens = [];
  for (const area of areas.length > 0 ? areas : all) {
    const made = await (await import(`../specimens/${area}.ts`)).default();
    specimens.push(...made.map((files, index) => [`${area} ${index} ${Object.keys(files)[0]}`, files]));
  }
  return specimens;
}

/** Opens, walks, plays, seeks and converts. Returns what came of it; anything but our own error is thrown. */
export async function exercise(files, options = {}) {
  const result = { tracks: 0, others: 0, errors: [] };
  const onError = (error) => {
    if (!(error instanceof RomwaveError)) throw error;
    result.errors.push(error.message);
  };
  const onOther = async (other) => {
    CONVERSIONS[(await other.info()).format]?.(await toBytes((await other.identity()).file.source));
    result.others++;
  };
  try {
    const { item } = await openAmong(files, undefined, options);
    await item.info();
    await item.details();
    for await (const track of item.tracks({ onError, onOther })) {
      await listen(track).then(() => result.tracks++, onError);
      if (result.tracks + result.errors.length >= MAX_TRACKS) break;
    }
  } catch (error) {
    onError(error);
  }
  return result;
}

async function listen(track) {
  const playback = track.play({ loops: 2, fadeSeconds: 0.01 });
  const buffer = new Int16Array(1500 * playback.channels);
  try {
    if (!Number.isInteger(playback.samples) || playback.samples < 0) throw new Error(`a length of ${playback.samples}`);
    await playback.read(buffer);
    await playback.seek(Math.min(30_000, Math.max(0, playback.samples - 1000)));
    await playback.read(buffer);
    if (track.sound.toMidi) await track.toMidi();
  } finally {
    await playback.close();
  }
}
