import type { InputFile } from "../src/core/input-file.ts";
import type { Sound } from "../src/core/sound.ts";

/** Every track asks, so the usual spellings are tried in place of listing a folder that may be huge. */
const NAMES: readonly string[] = ["!tags.m3u", "!Tags.m3u", "!TAGS.M3U", "!TAGS.m3u", "!tags.M3U"];

/** Names a sound by the title that the `!tags.m3u` of its folder has for it. Subsongs keep their own names. */
export async function addTitle(sound: Sound, file: InputFile): Promise<Sound> {
  if ((sound.subsongs ?? 1) > 1) return sound;
  const titles = await file.shared("titles", async () => {
    for (const name of NAMES) {
      if (await file.hasSibling(name)) return (await import("./titles.ts")).readTitles(file, name);
    }
    return undefined;
  });
  const name = titles?.of(file.name);
  return name ? { ...sound, descriptor: { ...sound.descriptor, name } } : sound;
}
