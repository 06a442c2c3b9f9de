import { readUpTo } from "../core/byte-reader.ts";
import { RomwaveError } from "../core/error.ts";
import type { Track } from "../pipeline/track.ts";
import type { EncodeOptions } from "./options.ts";
import { isEncodeFormat, loadWriter } from "./registry.ts";

const HEAD_BYTES = 0x800;

/**
 * The options that encode audio to take the place of `track`: its format, codec, channels, rate, tracks, block size,
 * byte order and version. Looping is left to the caller.
 */
export async function optionsLike(track: Track): Promise<EncodeOptions> {
  const { descriptor, sound, path } = track;
  const format = descriptor.format.toLowerCase();
  const source = sound.sources?.[0];
  if (!isEncodeFormat(format) || !source) {
    const hint = `give a ready ${descriptor.format} file`;
    throw new RomwaveError("unsupported", `audio cannot be encoded as ${descriptor.format}`, { path, hint });
  }
  const head = await readUpTo(source, 0, HEAD_BYTES);
  source.release();
  const { sampleRate, channels, tracks } = descriptor;
  return { ...(await loadWriter(format)).match?.(descriptor, head), format, sampleRate, mix: channels, tracks };
}
