import { RomwaveError } from "../../src/core/error.ts";
import type { InputFile } from "../../src/core/input-file.ts";
import { checkLimit } from "../../src/core/limits.ts";
import type { Sound } from "../../src/core/sound.ts";
import { openPart } from "../common-audio.ts";
import { atLine, notepadHint, pathKey, quoted } from "../text-file.ts";
import { applySettings } from "./apply.ts";
import type { Clip } from "./clip.ts";
import { Grouper, type Member } from "./groups.ts";
import { Mix } from "./mix.ts";
import { type Entry, readPlaylist } from "./playlist.ts";
import { soundOf } from "./sound.ts";

/** What silence is like when no file is there to go by. */
const SILENCE_DEFAULTS = { sampleRate: 48000, channels: 2 } as const;

/** By a TXTP's `generate`, so that its parts still count where another reaches it through a container or a subfile. */
const SIZES: WeakMap<object, number> = /* @__PURE__ */ new WeakMap();

export async function openTxtp(file: InputFile): Promise<Sound> {
  if (file.extension !== "txtp") {
    throw new RomwaveError("unsupported", "a TXTP must end in .txtp", { hint: notepadHint(file.name) });
  }
  const clip = await readClip(file, []);
  const sound = soundOf(clip, file);
  if (sound.generate) SIZES.set(sound.generate, clip.size);
  return sound;
}

/** `outer` has the paths of the TXTP files that this one is an entry of. */
async function readClip(txtp: InputFile, outer: readonly string[]): Promise<Clip> {
  const path = pathKey(txtp.path);
  if (outer.includes(path)) throw new RomwaveError("limit", `${quoted(txtp.name)} includes itself`);
  checkLimit("nesting", outer.length, "TXTP files inside each other");
  const playlist = await readPlaylist(txtp);
  const clips = new Map<Entry, Clip>();
  let size = 0;
  for (const entry of playlist.entries) {
    if (!entry.file) continue;
    try {
      const { file, subsong } = entry;
      const clip = file.extension === "txtp" ? await readClip(file, [...outer, path]) : await fileClip(file, subsong);
      size = checkLimit("playlistParts", size + clip.size, "files and groups in a TXTP");
      clips.set(entry, applySettings(clip, entry.settings, txtp));
    } catch (error) {
      throw atLine(error, entry.settings.place);
    }
  }
  const [model] = clips.values();
  const members: Member[] = playlist.entries.map((entry) => ({
    clip: clips.get(entry) ?? applySettings(silenceLike(model), entry.settings, txtp),
    settings: entry.settings,
  }));
  return new Grouper(playlist, members, txtp).result();
}

async function fileClip(file: InputFile, subsong: number): Promise<Clip> {
  const sound = await openPart(file, subsong - 1);
  // A TXTP may list more files than a process can have open.
  for (const source of [file.source, ...(sound.sources ?? [])]) source.release();
  const { sampleRate, channels, samples, loop, channelMask } = sound.descriptor;
  const content = { kind: "file", file, sound } as const;
  const size = (sound.generate && SIZES.get(sound.generate)) ?? 1;
  return { content, sampleRate, samples, loop, channelMask, mix: new Mix(channels), size, depth: 0 };
}

/** One second, unless a command says otherwise. */
function silenceLike(model: Clip | undefined): Clip {
  const { sampleRate } = model ?? SILENCE_DEFAULTS;
  const mix = new Mix(model?.mix.inputs ?? SILENCE_DEFAULTS.channels);
  const content = { kind: "silence" } as const;
  return { content, sampleRate, samples: sampleRate, channelMask: model?.channelMask, mix, size: 1, depth: 0 };
}
