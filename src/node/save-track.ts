import { basename } from "node:path";
import { RomwaveError } from "../core/error.ts";
import { extensionOf, stemOf } from "../core/names.ts";
import type { PlaybackOptions } from "../core/playback.ts";
import type { WavOptions } from "../output/wav.ts";
import type { Track } from "../pipeline/track.ts";
import type { CompressedExtension } from "./ffmpeg-output.ts";
import { NODE_DEFAULTS } from "./open-file.ts";
import { writeFile } from "./output-file.ts";
import { wavChunks } from "./wav-chunks.ts";

export interface SaveOptions extends PlaybackOptions, WavOptions {}

const COMPRESSED: readonly CompressedExtension[] = ["flac", "ogg", "oga", "opus", "mp3"];

/** Writes a track to a file of the kind that the extension names; WAV, where it names none. */
export async function saveTrack(track: Track, path: string, options: SaveOptions = {}): Promise<void> {
  const extension = extensionOf(basename(path));
  if (extension === "mid" || extension === "midi") return writeFile(path, [await track.toMidi()]);
  const kinds = extension === "wav" ? [] : [...NODE_DEFAULTS.formats, ...NODE_DEFAULTS.containers];
  const gameFormat = kinds.find(({ extensions }) => extensions[0] === extension);
  if (gameFormat) {
    throw new RomwaveError("option", `will not write WAV under the name of a ${gameFormat.name} file`, {
      path,
      hint: "romwave encode writes game formats",
    });
  }
  const playback = track.play({ seamless: options.writeLoop, ...options });
  if (playback.samples === Infinity)
    throw new RomwaveError("option", "an endless loop does not fit in a file", { path, hint: "give a length" });
  const compressed = COMPRESSED.find((known) => known === extension);
  if (!compressed) return writeFile(path, wavChunks(playback, options));
  const { saveCompressed } = await import("./ffmpeg-output.ts");
  return saveCompressed(playback, path, compressed, track.descriptor.name || stemOf(track.name));
}
