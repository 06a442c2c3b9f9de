import type { EncodeOptions } from "../encode/options.ts";
import { type Flags, UsageError, type Values } from "./command.ts";

/** For every command that encodes. */
export const ENCODE_FLAGS = {
  loop: {
    type: "string",
    short: "l",
    describe: "START-END of the input, in samples (0-88200) or time (1.5s-1:02.25); with no END, to its end",
  },
  "no-loop": { type: "boolean", describe: "Leave out the input's loop" },
  "loop-align": { type: "number", describe: "Start the loop at a multiple of this (default: what the console needs)" },
  trim: { type: "boolean", describe: "Drop what follows the loop, even where the format could keep it" },
  rate: { type: "number", describe: "Resample to this rate in Hz" },
  channels: { type: "string", describe: "Take these channels, such as 0,1 or 2-5 (the first is 0)" },
  mix: { type: "number", describe: "Mix down, or copy up, to this many channels" },
  codec: { type: "string", choices: ["dsp", "ima", "pcm16", "pcm8"], describe: "Where the format has a choice" },
  "byte-order": { type: "string", choices: ["big", "little"], describe: "For BRSTM, BCSTM, BFSTM, DSP and GENH" },
  "format-version": { type: "string", describe: "BCSTM 2.0 to 2.3, BFSTM 0.1 to 0.6, ADX 3 or 4" },
  "block-size": { type: "number", describe: "Bytes of one channel in each block" },
  "seek-table": { type: "string", choices: ["full", "short"], describe: "BRSTM's seek table" },
  "track-table": { type: "string", choices: ["full", "short"], describe: "BRSTM's track table" },
  "adx-type": { type: "string", choices: ["linear", "fixed", "exponential"], describe: "ADX's coding" },
  "frame-size": { type: "number", describe: "ADX: bytes in a frame (default 18)" },
  "adx-filter": { type: "number", describe: "ADX: the fixed coding's filter, 0 to 3" },
  quality: {
    type: "string",
    choices: ["highest", "high", "middle", "low", "lowest"],
    describe: "HCA's quality (default high)",
  },
  bitrate: { type: "number", describe: "HCA: bits a second; wins over --quality" },
  "limit-bitrate": { type: "boolean", describe: "HCA: raise a bit rate that is too low for the audio" },
  encrypt: { type: "string", describe: "ADX, HCA: encrypt with this key" },
} as const satisfies Flags;

export type EncodeValues = Values<typeof ENCODE_FLAGS>;

/** The options that were given, and no others. A loop in time is counted at `inputRate`. */
export function encodeOptions(values: EncodeValues, inputRate: number): Omit<EncodeOptions, "format"> {
  if (values.loop !== undefined && values["no-loop"])
    throw new UsageError("--loop and --no-loop contradict each other");
  const options: Omit<EncodeOptions, "format"> = {
    loop: values["no-loop"] ? false : values.loop === undefined ? undefined : parseLoop(values.loop, inputRate),
    loopAlignment: values["loop-align"],
    trim: values.trim,
    sampleRate: values.rate,
    channels: values.channels === undefined ? undefined : parseChannels(values.channels),
    mix: values.mix,
    codec: values.codec,
    byteOrder: values["byte-order"],
    version: values["format-version"],
    blockSize: values["block-size"],
    seekTable: values["seek-table"],
    trackTable: values["track-table"],
    adxType: values["adx-type"],
    frameSize: values["frame-size"],
    filter: values["adx-filter"],
    quality: values.quality,
    bitrate: values.bitrate,
    limitBitrate: values["limit-bitrate"],
    key: values.encrypt,
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

function parseLoop(text: string, sampleRate: number): EncodeOptions["loop"] {
  const [first, second = "", ...rest] = text.split("-");
  const start = parsePoint(first, sampleRate);
  const end = second === "" ? undefined : parsePoint(second, sampleRate);
  if (rest.length === 0 && !Number.isNaN(start) && !Number.isNaN(end)) return { start, end };
  throw new UsageError(`--loop takes START-END, such as 44100-882000, 1.5s-20s or 0:01.5-1:20, not "${text}"`);
}

/** A whole number is a sample; with a point, a colon or an "s" it is a time. Anything else is `NaN`. */
function parsePoint(text: string, sampleRate: number): number {
  if (/^\d+$/.test(text)) return Number(text);
  if (!/^(\d+:){0,2}(\d+|\d*\.\d+)s?$/.test(text)) return NaN;
  const parts = text.split(":").map(Number.parseFloat);
  return Math.round(parts.reduce((seconds, part) => seconds * 60 + part) * sampleRate);
}

function parseChannels(text: string): number[] {
  return text.split(",").flatMap((part) => {
    const [, first, last = first] = /^(\d{1,3})(?:-(\d{1,3}))?$/.exec(part) ?? [];
    const length = Number(last) - Number(first) + 1;
    if (length > 0) return Array.from({ length }, (_, n) => Number(first) + n);
    throw new UsageError(`--channels takes numbers such as 0,1 or 2-5, not "${text}"`);
  });
}
