import { basename } from "node:path";
import { RomwaveError } from "../../core/error.ts";
import { extensionOf, stemOf } from "../../core/names.ts";
import { encode } from "../../encode/encode.ts";
import { checkOptions, type EncodeOptions } from "../../encode/options.ts";
import { type EncodeFormat, isEncodeFormat, loadWriter, WRITERS } from "../../encode/registry.ts";
import { ffmpegInput } from "../../node/ffmpeg-input.ts";
import { statIfThere } from "../../node/inputs.ts";
import { NODE_DEFAULTS } from "../../node/open-file.ts";
import { writeFile } from "../../node/output-file.ts";
import type { Item } from "../../pipeline/item.ts";
import type { OpenOptions } from "../../pipeline/root.ts";
import type { Track } from "../../pipeline/track.ts";
import { type Batch, defineBatch } from "../batch/batch.ts";
import { BATCH_FLAGS } from "../batch/flags.ts";
import { defineCommand, type Flags, required, requireOperands, UsageError, type Values } from "../command.ts";
import { ENCODE_FLAGS, encodeOptions } from "../encode-flags.ts";
import { noteWarning } from "../report.ts";
import { inputOpener, READ_FLAGS } from "../shared-flags.ts";

const FORMATS = Object.keys(WRITERS) as EncodeFormat[];

const FLAGS = {
  output: { type: "string", short: "o", describe: "The file to write, whose extension picks the format; or a folder" },
  format: { type: "string", choices: FORMATS, describe: "The format, for a folder or a file with another extension" },
  subsong: { type: "number", short: "s", describe: "Take this track of a container, from 1" },
  "split-channels": { type: "boolean", describe: "One file a channel: NAME_L and NAME_R for stereo" },
  ...ENCODE_FLAGS,
  ...BATCH_FLAGS,
  ...READ_FLAGS,
} as const satisfies Flags;

type Options = Values<typeof FLAGS>;

const OPEN: OpenOptions = { formats: [ffmpegInput] };

const encodeAll: Batch<Options> = defineBatch(import.meta.url, "encode", (values: Options) => {
  const format = required(values.format, "--format");
  return {
    extension: format,
    hasParts: values["split-channels"] === true,
    open: OPEN,
    outputs: (track) =>
      partsOf([track], format, values, track.context.warn).map(({ part, options }) => ({
        part,
        write: async (path) => writeFile(path, [await encode(track, options)]),
      })),
  };
});

export default defineCommand({
  usage: "encode [options] IN... -o OUT",
  describe:
    "Encodes anything that romwave decodes, and with ffmpeg on PATH also FLAC, MP3 and Ogg. Several inputs become the channels of one file. If OUT is a folder, every track under the inputs is encoded into a mirrored tree.",
  flags: FLAGS,
  examples: [
    ["encode song.wav -o song.brstm --loop 4.5s-1:32", "A looping Wii stream"],
    ["encode song.brstm -o song.bfstm", "Another container, with no loss"],
    ["encode music -o out --format bcstm", "A whole folder"],
  ],
  async run(values, paths) {
    requireOperands(paths, "the audio to encode");
    const output = required(values.output, "the output with -o");
    if (output === "-") throw new UsageError("give a file to write with -o, not standard output");
    const isFolder = /[/\\]$/.test(output) || statIfThere(output)?.isDirectory() === true;
    const extension = isFolder ? "" : extensionOf(basename(output));
    const format = formatFor(extension, values.format);
    await checkUsage(format, values);
    const open = await inputOpener(values, OPEN);
    const mayBeFolder = values.format !== undefined && !isEncodeFormat(extension) && values.subsong === undefined;
    const isBatch =
      isFolder || (mayBeFolder && (paths.length > 1 ? extension === "" : await holdsMany(paths[0], open)));
    if (isBatch && values.subsong !== undefined)
      throw new UsageError("--subsong is for one file; --filter picks in a batch");
    if (isBatch) return encodeAll(values, paths, output);
    const batchFlag = Object.keys(BATCH_FLAGS).find((name) => name in values);
    if (batchFlag) throw new UsageError(`--${batchFlag} is for encoding into a folder`);

    const tracks: Track[] = [];
    for (const path of paths) tracks.push(await trackOf(await open(path), values.subsong));
    await encodeFile(tracks, output, format, values);
    return 0;
  },
});

function formatFor(extension: string, given: EncodeFormat | undefined): EncodeFormat {
  const kind = [...NODE_DEFAULTS.formats, ffmpegInput].find(({ extensions }) => extensions.includes(extension));
  const named = kind?.name.toLowerCase() ?? extension;
  if (given && isEncodeFormat(extension) && given !== extension)
    throw new UsageError(`will not write ${given.toUpperCase()} under the name of a ${extension.toUpperCase()} file`);
  const format = given ?? (isEncodeFormat(named) ? named : undefined);
  if (format) return format;
  const list = FORMATS.join(", ");
  if (extension === "") throw new UsageError(`give --format, or an output whose extension is one of ${list}`);
  const other = kind === ffmpegInput || extension === "wav" ? "; romwave IN -o OUT writes WAV, FLAC, Ogg and MP3" : "";
  throw new UsageError(`cannot encode to .${extension}: the formats are ${list}${other}`);
}

/** Refuses impossible values once, before any file is opened. */
async function checkUsage(format: EncodeFormat, values: Options): Promise<void> {
  if (values["split-channels"] && values.mix !== undefined)
    throw new UsageError("--split-channels cannot go with --mix");
  try {
    checkOptions(await loadWriter(format), { ...encodeOptions(values, 1), format });
  } catch (error) {
    throw error instanceof RomwaveError ? new UsageError(error.message) : error;
  }
}

async function holdsMany(path: string, open: (path: string) => Promise<Item>): Promise<boolean> {
  // A pipe can be opened only once.
  return path !== "-" && !statIfThere(path)?.isFIFO() && (await (await open(path)).directory()) !== undefined;
}

async function trackOf(item: Item, subsong: number | undefined): Promise<Track> {
  if (subsong !== undefined || !(await item.directory())) return item.track(subsong);
  const hint = "-s N picks a track, and -o FOLDER --format NAME encodes all";
  throw new RomwaveError("option", "this is a folder or container, not one track", { path: item.path, hint });
}

/** The files to make of some joined tracks: one, or one a channel. */
function partsOf(
  tracks: readonly Track[],
  format: EncodeFormat,
  values: Options,
  onWarning: (message: string) => void,
): { part?: string; options: EncodeOptions }[] {
  const options = { ...encodeOptions(values, tracks[0].descriptor.sampleRate), format, onWarning };
  const length = tracks.reduce((total, { descriptor }) => total + descriptor.channels, 0);
  const channels = options.channels ?? Array.from({ length }, (_, channel) => channel);
  if (!values["split-channels"] || channels.length === 1) return [{ options }];
  return channels.map((channel, index) => ({
    part: channels.length === 2 ? "LR"[index] : `ch${index}`,
    options: { ...options, channels: [channel], onWarning: index === 0 ? onWarning : undefined },
  }));
}

async function encodeFile(tracks: Track[], output: string, format: EncodeFormat, values: Options): Promise<void> {
  const warn = (message: string): void => noteWarning({ path: output, message });
  const name = basename(output);
  const dot = output.length - name.length + stemOf(name).length;
  // All are made before any is written, so that a failure leaves no half of a pair.
  const files = new Map<string, Uint8Array>();
  for (const { part, options } of partsOf(tracks, format, values, warn)) {
    const path = part ? `${output.slice(0, dot)}_${part}${output.slice(dot)}` : output;
    files.set(path, await encode(tracks.length === 1 ? tracks[0] : tracks, options));
  }
  for (const [path, bytes] of files) await writeFile(path, [bytes]);
}
