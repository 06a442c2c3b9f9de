import type { Loop, StreamDescriptor } from "../core/descriptor.ts";
import { RomwaveError } from "../core/error.ts";
import type { PlaybackOptions } from "../core/playback.ts";

/** A playback's parts, in samples at the stream's own rate. */
export interface Timeline {
  /** The loop, when it is played. */
  readonly loop: Loop | undefined;
  /** How often playing jumps back to the loop's start. */
  readonly jumps: number;
  readonly fadeStart: number;
  readonly fadeSamples: number;
  readonly samples: number;
}

/** Refuses a number that is negative or no number at all. */
export function checkAmount(value: number, what: string, mayBeInfinite: boolean = false): number {
  if (value >= 0 && (mayBeInfinite || value < Infinity)) return value;
  throw new RomwaveError("option", `${what} cannot be ${value}`);
}

/** The loop that the options leave a stream with, played or not. */
export function loopOf({ loop, samples }: StreamDescriptor, { forceLoop }: PlaybackOptions): Loop | undefined {
  return forceLoop === "always" || (forceLoop && !loop) ? { start: 0, end: samples } : loop;
}

/** Each part is rounded down by itself, as in vgmstream, so that lengths agree to the sample. */
export function planTimeline(stream: StreamDescriptor, options: PlaybackOptions): Timeline {
  const loops = checkAmount(options.loops ?? 2, "the loop count", true);
  const fadeSeconds = checkAmount(options.fadeSeconds ?? 10, "the fade time");
  const delaySeconds = checkAmount(options.fadeDelaySeconds ?? 0, "the fade delay");
  const loop = options.ignoreLoop ? undefined : loopOf(stream, options);
  const unfaded = (samples: number, jumps: number): Timeline => ({
    loop,
    jumps,
    fadeStart: samples,
    fadeSamples: 0,
    samples,
  });
  if (!loop) return unfaded(stream.samples, 0);
  if (loops === Infinity) return unfaded(Infinity, Infinity);

  const loopSamples = loop.end - loop.start;
  if (options.outro) {
    const passes = Math.floor(loops);
    return unfaded(stream.samples + (passes - 1) * loopSamples, passes > 0 ? passes - 1 : Infinity);
  }
  const fadeStart = Math.floor(Math.floor(loop.start + loopSamples * loops) + delaySeconds * stream.sampleRate);
  const fadeSamples = Math.floor(fadeSeconds * stream.sampleRate);
  return { loop, jumps: Infinity, fadeStart, fadeSamples, samples: fadeStart + fadeSamples };
}
