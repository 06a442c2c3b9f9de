import type { PlaybackOptions } from "../../core/playback.ts";
import { saveTrack } from "../../node/save-track.ts";
import { channelGroups } from "../../pipeline/channel-choice.ts";
import type { Track } from "../../pipeline/track.ts";
import { type Batch, defineBatch } from "../batch/batch.ts";
import { BATCH_FLAGS } from "../batch/flags.ts";
import { defineCommand, type Flags, required, requireOperands, UsageError, type Values } from "../command.ts";
import { checkPlayback, PLAYBACK_FLAGS, playbackOptions, READ_FLAGS, WAV_FLAGS, wavOptions } from "../shared-flags.ts";

const FLAGS = {
  output: { type: "string", short: "o", describe: "The folder to write to" },
  format: {
    type: "string",
    choices: ["wav", "flac", "ogg", "opus", "mp3", "mid"],
    describe: "What to write; all but wav and mid need ffmpeg",
  },
  ...BATCH_FLAGS,
  "split-tracks": { type: "boolean", describe: "One file for each track of a multi-track stream" },
  "split-loop": { type: "boolean", describe: "The intro, the loop and any ending as separate files" },
  stems: { type: "boolean", describe: "One file for each track of a sequence" },
  ...PLAYBACK_FLAGS,
  ...WAV_FLAGS,
  ...READ_FLAGS,
} as const satisfies Flags;

type Options = Values<typeof FLAGS>;

/** One file's worth of a track. */
interface Part {
  readonly names: readonly string[];
  readonly playback: PlaybackOptions;
}

const exportAll: Batch<Options> = defineBatch(import.meta.url, "export", (options: Options) => ({
  extension: options.format ?? "wav",
  hasParts: Boolean(options["split-tracks"] || options["split-loop"] || options.stems),
  outputs(track) {
    if (options.format === "mid" && !track.sound.toMidi) return [];
    const layers = layersOf(track, playbackOptions(options, track.descriptor), options);
    return (options["split-loop"] ? layers.flatMap((layer) => sectionsOf(track, layer)) : layers).map(
      ({ names, playback }) => ({
        part: names.join("-"),
        write: (path) => saveTrack(track, path, { ...playback, ...wavOptions(options) }),
      }),
    );
  },
}));

export default defineCommand({
  usage: "export [options] PATH... -o DIR",
  describe:
    "Writes every track under files, folders and ROMs to a mirrored tree. Files that are not audio are passed over, and one bad file does not stop the rest.",
  flags: FLAGS,
  examples: [
    ["export game.nds -o music", "A whole soundtrack"],
    ["export rips -o out -L --skip-existing", "Looping WAVs, resumed"],
    ["export game.nds -o music --filter 'seq/BGM_*'", "Only some"],
  ],
  async run(options, paths) {
    requireOperands(paths, "a file, folder or ROM to export");
    checkPlayback(options);
    wavOptions(options);
    if (options.format === "mid" && (options.stems || options["split-loop"]))
      throw new UsageError("a MIDI file always has the whole sequence");
    return exportAll(options, paths, required(options.output, "the output folder with -o"));
  },
});

/** The parts that play at the same time. */
function layersOf({ descriptor }: Track, playback: PlaybackOptions, options: Options): Part[] {
  if (options.stems && descriptor.stems?.length) {
    return descriptor.stems.map((stem) => ({
      names: [`stem${String(stem).padStart(2, "0")}`],
      playback: { ...playback, solo: [stem] },
    }));
  }
  const groups = options["split-tracks"] ? channelGroups(descriptor) : [];
  if (groups.length < 2) return [{ names: [], playback }];
  return groups.map((channels, track) => ({ names: [`track${track}`], playback: { ...playback, channels } }));
}

/** The parts that play one after another. Joined, they are the track played once. */
function sectionsOf(track: Track, layer: Part): Part[] {
  const once = {
    ...layer.playback,
    ignoreLoop: true,
    ignoreScript: true,
    seamless: true,
    startSample: 0,
    lengthSeconds: undefined,
  };
  const { loop, samples, sampleRate } = track.play(once);
  if (!loop) return [layer];
  const sections = [
    ["intro", 0, loop.start],
    ["loop", loop.start, loop.end],
    ["outro", loop.end, samples],
  ] as const;
  return sections
    .filter(([, start, end]) => end > start)
    .map(([name, start, end]) => ({
      names: [...layer.names, name],
      playback: { ...once, startSample: start, lengthSeconds: (end - start) / sampleRate },
    }));
}
