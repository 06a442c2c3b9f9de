import type { ChannelGroup } from "../core/descriptor.ts";
import { RomwaveError } from "../core/error.ts";
import type { Writer, WriterOptions } from "../core/writer.ts";
import type { EncodeFormat } from "./registry.ts";

export interface EncodeOptions extends WriterOptions {
  readonly format: EncodeFormat;
  /** In the input's samples; `end` is the first after the loop, or the input's end. `false` for none. The input's own unless given. */
  readonly loop?: { readonly start: number; readonly end?: number | undefined } | false | undefined;
  /** Move the loop's start on to a multiple of this, in place of what the format's console needs. */
  readonly loopAlignment?: number | undefined;
  /** Drop what follows the loop, even where the format could keep it. */
  readonly trim?: boolean | undefined;
  /** Resample to this rate. */
  readonly sampleRate?: number | undefined;
  /** Take only these channels, counted from 0, in this order. */
  readonly channels?: readonly number[] | undefined;
  /** Mix down, or copy up, to this many channels. */
  readonly mix?: number | undefined;
  /** The track table. Unless given, it is the input's, or else stereo pairs. */
  readonly tracks?: readonly ChannelGroup[] | undefined;
  /** Told of whatever had to be changed to suit the format. */
  readonly onWarning?: ((message: string) => void) | undefined;
}

const WRITER_OPTIONS: Readonly<Record<keyof WriterOptions, string>> = {
  codec: "codec",
  byteOrder: "byte order",
  version: "version",
  blockSize: "block size",
  seekTable: "seek table",
  trackTable: "track table",
  adxType: "ADX type",
  frameSize: "frame size",
  filter: "filter",
  quality: "quality",
  bitrate: "bit rate",
  limitBitrate: "bit rate limit",
  key: "key",
};

/** Refuses whatever is wrong with the options whatever the audio. */
export function checkOptions(writer: Writer, options: EncodeOptions): void {
  for (const [option, what] of Object.entries(WRITER_OPTIONS) as [keyof WriterOptions, string][]) {
    if (options[option] !== undefined && !writer.options.includes(option))
      throw new RomwaveError("option", `${writer.name} has no choice of ${what}`);
  }
  const { loopAlignment, sampleRate, mix } = options;
  const counts = { "the loop's alignment": loopAlignment, "the rate": sampleRate, "the number of channels": mix };
  for (const [what, value = 1] of Object.entries(counts)) {
    if (!Number.isInteger(value) || value < 1) throw new RomwaveError("option", `${what} cannot be ${value}`);
  }
  const { finestLoopAlignment = 1 } = writer.limits(options, 1);
  if (loopAlignment !== undefined && loopAlignment % finestLoopAlignment !== 0) {
    const detail = `this ${writer.name} can loop only at multiples of ${finestLoopAlignment} samples`;
    throw new RomwaveError("option", `${detail}, so the alignment cannot be ${loopAlignment}`);
  }
}
