import { resolve } from "node:path";
import { counted, RomwaveError } from "../../core/error.ts";
import { didYouMean, nameKey, safeName } from "../../core/names.ts";
import type { PlaybackOptions } from "../../core/playback.ts";
import { noteInputPath, statIfThere } from "../../node/inputs.ts";
import { NODE_DEFAULTS, splitPath } from "../../node/open-file.ts";
import { saveTrack } from "../../node/save-track.ts";
import { pcmChunks, wavChunks } from "../../node/wav-chunks.ts";
import type { Item } from "../../pipeline/item.ts";
import { Survey } from "../../pipeline/survey.ts";
import { loopOf } from "../../pipeline/timeline.ts";
import { noSuchTrack, walk } from "../../pipeline/walk.ts";
import { defineCommand, type Flags, requireOperands, UsageError, type Values } from "../command.ts";
import { COMMAND_SUMMARIES } from "../command-summaries.ts";
import { forEachInput, note, print, printJson } from "../report.ts";
import {
  checkPlayback,
  inputOpener,
  PLAYBACK_FLAGS,
  playbackOptions,
  READ_FLAGS,
  WAV_FLAGS,
  wavOptions,
} from "../shared-flags.ts";
import { VERSION } from "../version.ts";
import { type Subject, vgmstreamJson, vgmstreamLines } from "../vgmstream-report.ts";

const FLAGS = {
  output: {
    type: "string",
    short: "o",
    describe:
      "Output file (default FILE.wav). ?s is the track's number, ?04s the same padded, ?n its name, ?f the input",
  },
  subsong: { type: "number", short: "s", describe: "Take this track of a container, from 1" },
  "last-subsong": { type: "number", short: "S", describe: "Take all tracks up to this one; 0 is the last" },
  metadata: { type: "boolean", short: "m", describe: "Describe, and do not decode" },
  json: { type: "boolean", short: "I", describe: "Describe as JSON" },
  stdout: { type: "boolean", short: "p", describe: "Write the WAV to standard output" },
  "force-stdout": { type: "boolean", short: "P", describe: "The same, even to a terminal" },
  forever: { type: "boolean", short: "c", describe: "Loop for ever; needs -p" },
  "decode-only": { type: "boolean", short: "O", describe: "Decode, and write nothing" },
  ...PLAYBACK_FLAGS,
  ...WAV_FLAGS,
  "original-format": {
    type: "boolean",
    short: "w",
    describe: "Accepted for vgmstream-cli's sake: decoding is always to 16 bits",
  },
  ...READ_FLAGS,
  "version-json": { type: "boolean", short: "V", describe: "Print the version and known extensions as JSON" },
  version: { type: "boolean", describe: "Print the version" },
} as const satisfies Flags;

type Options = Values<typeof FLAGS>;

/** One track of one input. */
interface Pick {
  readonly input: Item;
  readonly item: Item;
  readonly index: number;
  readonly total: number;
}

export default defineCommand({
  usage: "[options] FILE...",
  describe:
    "Decodes each FILE to FILE.wav, with vgmstream-cli's options and defaults. A FILE may lie inside a ROM or archive; - is standard input.",
  flags: FLAGS,
  examples: [
    ["bgm.brstm", "Two loops and a fade, to bgm.brstm.wav"],
    ["export game.nds -o music", "A whole soundtrack"],
    ["play game.nds/data/sound.sdat/seq/TITLE", "Hear one piece"],
  ],
  async run(options, paths) {
    if (options.version || options["version-json"]) return printVersion(options);
    requireOperands(paths, "a file to decode");
    checkUsage(options);
    const command = statIfThere(paths[0]) ? undefined : didYouMean(paths[0], Object.keys(COMMAND_SUMMARIES));
    if (command) throw new UsageError(`"${paths[0]}" is no file and no command (${command})`);
    paths.forEach(noteInputPath);
    const open = await inputOpener(options);
    const written = new Set<string>();
    let trackStatus = 0;
    const status = await forEachInput(paths, async (path) => {
      const input = await open(path);
      const picks = await pickTracks(input, options);
      trackStatus = (await forEachInput(picks, (pick) => convert(pick, options, written))) || trackStatus;
      await input.close();
    });
    return status || trackStatus;
  },
});

function printVersion(options: Options): number {
  const kinds = [...NODE_DEFAULTS.formats, ...NODE_DEFAULTS.containers];
  const all = [...new Set(kinds.flatMap(({ extensions }) => extensions))].sort();
  const common = all.filter((extension) => ["wav", "zip", "bin"].includes(extension));
  if (options.version) print(VERSION);
  else
    printJson({
      version: VERSION,
      extensions: { vgm: all.filter((extension) => !common.includes(extension)), common },
    });
  return 0;
}

function isPiped(options: Options): boolean {
  return options.stdout === true || options["force-stdout"] === true || options.output === "-";
}

function checkUsage(options: Options): void {
  checkPlayback(options);
  wavOptions(options);
  for (const number of [options.subsong, options["last-subsong"]]) {
    if (number !== undefined && !(Number.isInteger(number) && number >= 0))
      throw new UsageError(`there can be no track ${number}`);
  }
  if (options["last-subsong"] && options["last-subsong"] < (options.subsong ?? 0))
    throw new UsageError("-S cannot be less than -s");
  if (options.forever && !isPiped(options)) throw new UsageError("-c never ends, so it needs -p");
  if (isPiped(options) && (options.output ?? "-") !== "-") throw new UsageError("use either -p or -o");
  if (isPiped(options) && !options["force-stdout"] && process.stdout.isTTY) {
    throw new UsageError("standard output is a terminal; pipe it, or use -P to write audio there anyway");
  }
}

async function pickTracks(input: Item, options: Options): Promise<Pick[]> {
  const { type } = await input.info();
  if (type === "folder" && input.place.depth === 0) {
    throw new RomwaveError("option", "this is a folder", {
      path: input.path,
      hint: `romwave export "${input.path}" -o DIR converts all in it`,
    });
  }
  const items: Item[] = [];
  const isSingle = type === "audio" || type === "other";
  const survey = new Survey();
  if (isSingle) items.push(input);
  else for await (const item of walk(input, survey.options)) items.push(item);
  if (items.length === 0) throw await survey.nothingFound(input);

  const total = isSingle ? 0 : items.length;
  const isRange = options["last-subsong"] !== undefined;
  const first = options.subsong || 1;
  const last = isRange ? options["last-subsong"] || items.length : first;
  if (type !== "other" && first > items.length) throw noSuchTrack(first, items.length, input.path);
  if (last > items.length && type !== "other")
    note(`${input.path}: warning: it has only ${counted(items.length, "track")}`);
  const isNumbered = isRange || Boolean(options.subsong);
  if (!isNumbered && total > 1 && !options.metadata) {
    note(
      `${input.path}: has ${counted(total, "track")}, and this is the first (-s N picks one, -S 0 or romwave export takes all)`,
    );
  }
  const chosen = type === "other" ? items : items.slice(first - 1, last);
  return chosen.map((item, n) => ({ input, item, index: isNumbered ? first + n : 0, total }));
}

async function convert(pick: Pick, options: Options, written: Set<string>): Promise<void> {
  const { input, item, index, total } = pick;
  const track = await item.load();
  const playback: PlaybackOptions = {
    ...playbackOptions(options, track.descriptor),
    ...(options.forever && { loops: Infinity }),
  };
  const output = track.play(playback);
  const loop = loopOf(track.descriptor, playback);
  if (options.forever && (!loop || playback.ignoreLoop)) {
    throw new RomwaveError("option", "it has no loop to play for ever", {
      path: track.path,
      hint: "-e loops the whole of it",
    });
  }
  const name =
    track.descriptor.name || (item.place.depth > 0 && item.place.subsong === undefined ? item.name : undefined);
  const header = (await item.info()).description ?? track.descriptor.format;
  const subject: Subject = {
    track,
    output,
    header,
    name,
    index,
    total,
    loop,
    isLoopIgnored: playback.ignoreLoop === true,
  };
  if (!isPiped(options) || options.metadata) {
    if (options.json) printJson(vgmstreamJson(subject));
    else print(`${options.metadata ? "metadata for" : "decoding"} ${input.path}`, ...vgmstreamLines(subject));
  }
  if (options.metadata) return;
  if (options["decode-only"]) {
    for await (const _ of pcmChunks(output));
  } else if (isPiped(options)) {
    for await (const chunk of wavChunks(output, wavOptions(options)))
      await new Promise((done) => process.stdout.write(chunk, done));
  } else {
    await saveTrack(track, claim(outputPath(pick, name, options), written), { ...playback, ...wavOptions(options) });
  }
}

function outputPath({ input, index, total }: Pick, name: string | undefined, options: Options): string {
  // Nothing can be written inside a container, so the output for an inner path goes beside its file.
  const { onDisk, inner } = input.place.depth > 0 ? splitPath(input.path) : { onDisk: input.path, inner: "" };
  const file = onDisk + inner.replaceAll("/", "#");
  const number = total > 0 ? index : 0;
  return (options.output ?? (number > 0 ? "?f#?s.wav" : "?f.wav")).replace(
    /\?(?:0([1-9]))?s|\?[nf]/g,
    (wildcard, width = "1") => {
      if (wildcard === "?f") return file;
      if (wildcard === "?n") return name ? safeName(name) : file;
      return String(number).padStart(Number(width), "0");
    },
  );
}

/** vgmstream-cli lets a later track replace an earlier one of the same name; we lose neither silently. */
function claim(path: string, written: Set<string>): string {
  const key = process.platform === "linux" ? resolve(path) : nameKey(resolve(path));
  if (written.has(key) && !key.startsWith("/dev/")) {
    throw new RomwaveError("option", "an earlier track was written under this name", {
      path,
      hint: "put ?f or ?s in -o",
    });
  }
  written.add(key);
  return path;
}
