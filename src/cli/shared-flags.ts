import type { StreamDescriptor } from "../core/descriptor.ts";
import type { NamedSource } from "../core/input-file.ts";
import { LIMITS } from "../core/limits.ts";
import type { PlaybackOptions } from "../core/playback.ts";
import { Opener, openFile } from "../node/open-file.ts";
import type { SampleFormat, WavOptions } from "../output/wav.ts";
import type { Item } from "../pipeline/item.ts";
import { isOutputRate, MIN_OUTPUT_RATE } from "../pipeline/play.ts";
import type { OpenOptions } from "../pipeline/root.ts";
import { type Flags, UsageError, type Values } from "./command.ts";
import { noteWarning } from "./report.ts";

/** For every command that opens audio. */
export const READ_FLAGS = {
  salvage: { type: "boolean", describe: "Decode what is there of a truncated or damaged file" },
  key: { type: "string", describe: "Key of an encrypted HCA or ADX" },
  txth: { type: "string", describe: "Read the input by this TXTH, whatever header it has" },
  bank: { type: "string", describe: "SBNK for a loose sequence" },
  waves: {
    type: "string",
    repeats: true,
    describe: "SWAR for a loose sequence; repeat it for each of the bank's slots",
  },
} as const satisfies Flags;

/** For every command that decodes. The short names are vgmstream-cli's. */
export const PLAYBACK_FLAGS = {
  loops: { type: "number", short: "l", describe: "Passes through the loop, fractions too (default 2)" },
  fade: { type: "number", short: "f", describe: "Seconds of fade after the loops (default 10)" },
  "fade-delay": { type: "number", short: "d", describe: "Seconds to play before the fade (default 0)" },
  outro: { type: "boolean", short: "F", describe: "After the loops, play the ending and do not fade" },
  "ignore-loop": { type: "boolean", short: "i", describe: "Play once from start to end" },
  "loop-unlooped": { type: "boolean", short: "e", describe: "Loop end to start if there is no loop" },
  "loop-whole": { type: "boolean", short: "E", describe: "Loop end to start even if there is a loop" },
  seek: { type: "number", short: "k", describe: "Start at this sample; -2 is the loop's start, -3 its end" },
  length: { type: "number", describe: "Stop after this many seconds at the latest" },
  stereo: { type: "number", short: "2", describe: "Output two channels, from this one on (the first is 0)" },
  channels: { type: "string", describe: "Output these channels, such as 0,1 (the first is 0)" },
  track: { type: "number", describe: "Output this track of a multi-track stream (the first is 0)" },
  rate: { type: "number", describe: "Output rate in Hz" },
  interpolation: { type: "string", choices: ["none", "linear", "sinc"], describe: "How sequences pitch their samples" },
} as const satisfies Flags;

/** For every command that writes WAV. */
export const WAV_FLAGS = {
  "loop-chunk": { type: "boolean", short: "L", describe: "Play once, and record the loop in the file" },
  "sample-format": { type: "string", short: "W", describe: "1 or pcm16 (default), 2 or pcm24, 3 or pcm32, 4 or float" },
} as const satisfies Flags;

const SAMPLE_FORMATS: readonly SampleFormat[] = ["pcm16", "pcm24", "pcm32", "float"];

async function named(path: string): Promise<NamedSource> {
  return { name: path, source: await (await openFile(path)).bytes() };
}

export async function openOptions(values: Values<typeof READ_FLAGS>): Promise<OpenOptions> {
  return {
    salvage: values.salvage,
    key: values.key,
    txth: values.txth === undefined ? undefined : await (await openFile(values.txth)).file(),
    bank: values.bank === undefined ? undefined : await named(values.bank),
    waves: values.waves && (await Promise.all(values.waves.map(named))),
    onWarning: noteWarning,
  };
}

/** Opens the command's inputs. "-" is standard input. */
export async function inputOpener(
  values: Values<typeof READ_FLAGS>,
  more: OpenOptions = {},
): Promise<(path: string) => Promise<Item>> {
  const opener = new Opener({ ...(await openOptions(values)), ...more });
  return (path) => (path === "-" ? opener.openPipe(undefined, "stdin") : opener.open(path));
}

/** Refuses impossible values once, before any file is opened. */
export function checkPlayback(values: Values<typeof PLAYBACK_FLAGS>): void {
  for (const name of ["fade", "fade-delay", "length", "stereo", "track"] as const) {
    const value = values[name] ?? 0;
    const isCount = name === "stereo" || name === "track";
    if (value < 0 || !(isCount ? Number.isInteger(value) : Number.isFinite(value)))
      throw new UsageError(`--${name} cannot be ${value}`);
  }
  const { seek = 0, channels, rate } = values;
  if (rate !== undefined && !isOutputRate(rate))
    throw new UsageError(`--rate takes ${MIN_OUTPUT_RATE} to ${LIMITS.sampleRate}, not ${rate}`);
  if (seek < -3 || !Number.isInteger(seek)) throw new UsageError(`--seek takes a sample, -2 or -3, not ${seek}`);
  if (channels !== undefined && !/^\d+(,\d+)*$/.test(channels))
    throw new UsageError(`--channels takes numbers such as 0,1, not "${channels}"`);
}

/** Some flags mean something different for each stream. */
export function playbackOptions(
  values: Values<typeof PLAYBACK_FLAGS & typeof WAV_FLAGS>,
  stream: StreamDescriptor,
): PlaybackOptions {
  const { loops, seek = 0, stereo } = values;
  const forceLoop = values["loop-whole"] ? "always" : values["loop-unlooped"] ? "if-missing" : undefined;
  const loop = forceLoop === "always" || (forceLoop && !stream.loop) ? { start: 0, end: stream.samples } : stream.loop;
  const loopPoint = Math.round(
    (((seek === -2 ? loop?.start : loop?.end) ?? 0) * (values.rate ?? stream.sampleRate)) / stream.sampleRate,
  );
  // A start past the last channel gives the last alone, as in vgmstream-cli.
  const first = Math.min(stereo ?? 0, stream.channels - 1);
  return {
    // To vgmstream-cli, 0 means one pass and a negative count none.
    loops: loops === 0 ? 1 : loops && Math.max(0, loops),
    fadeSeconds: values.fade,
    fadeDelaySeconds: values["fade-delay"],
    outro: values.outro,
    ignoreLoop: values["ignore-loop"] || values["loop-chunk"],
    ignoreScript: values["loop-chunk"],
    forceLoop,
    startSample: seek < -1 ? loopPoint : Math.max(0, seek),
    lengthSeconds: values.length,
    channels:
      values.channels?.split(",").map(Number) ??
      (stereo === undefined ? undefined : [first, first + 1].filter((n) => n < stream.channels)),
    track: values.track,
    sampleRate: values.rate,
    seamless: values["loop-chunk"],
    interpolation: values.interpolation,
  };
}

export function wavOptions(values: Values<typeof WAV_FLAGS>): WavOptions {
  const given = values["sample-format"] ?? "pcm16";
  const sampleFormat = SAMPLE_FORMATS.find((name, index) => given === name || given === String(index + 1));
  if (!sampleFormat)
    throw new UsageError(`--sample-format takes 1 to 4 or ${SAMPLE_FORMATS.join(", ")}, not "${given}"`);
  return { sampleFormat, writeLoop: values["loop-chunk"] };
}
