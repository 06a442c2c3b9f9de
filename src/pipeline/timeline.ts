import type { Loop, StreamDescriptor } from "../core/descriptor.ts";
import { RomwaveError } from "../core/error.ts";
import type { PlaybackOptions, PlayScript } from "../core/playback.ts";

/** A playback's parts, in samples at the stream's own rate. */
export interface Timeline {
  /** The loop, when it is played. */
  readonly loop: Loop | undefined;
  /** How often playing jumps back to the loop's start. */
  readonly jumps: number;
  /** After `padStart` samples of silence come `audible` samples of the looped stream, from `trimStart` on. */
  readonly padStart: number;
  readonly trimStart: number;
  readonly audible: number;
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

/** The options that are left once a file has had its say, by vgmstream's order of rank. */
export function withScript(options: PlaybackOptions, script: PlayScript): PlaybackOptions {
  const asksForLoops = script.loops !== undefined || script.isEndless;
  return {
    ...options,
    loops: script.isEndless && options.loops === Infinity ? Infinity : (script.loops ?? options.loops),
    fadeSeconds: script.fadeSeconds ?? options.fadeSeconds,
    fadeDelaySeconds: script.fadeDelaySeconds ?? options.fadeDelaySeconds,
    outro: script.outro || options.outro,
    ignoreLoop: script.ignoreLoop || (options.ignoreLoop && !asksForLoops),
    forceLoop: script.ignoreLoop ? undefined : (script.forceLoop ?? options.forceLoop),
  };
}

/** Each part is rounded down by itself, as in vgmstream, so that lengths agree to the sample. */
export function planTimeline(stream: StreamDescriptor, options: PlaybackOptions, script: PlayScript = {}): Timeline {
  const loops = checkAmount(options.loops ?? 2, "the loop count", true);
  const fadeSeconds = checkAmount(options.fadeSeconds ?? 10, "the fade time");
  const delaySeconds = checkAmount(options.fadeDelaySeconds ?? 0, "the fade delay");
  const loop = options.ignoreLoop ? undefined : loopOf(stream, options);
  const { trimStart = 0, trimEnd = 0, padStart = 0, padEnd = 0 } = script;
  const plan = (natural: number, jumps: number, delay: number = 0, fadeSamples: number = 0): Timeline => {
    const body = natural === Infinity ? natural : script.body || natural;
    const fadeStart = padStart + Math.max(0, Math.floor(body - trimStart - trimEnd + delay));
    const sourceSamples = stream.samples + (loop ? jumps * (loop.end - loop.start) : 0);
    const audible = Math.max(0, Math.min(sourceSamples - trimStart, fadeStart + fadeSamples - padStart));
    const samples = fadeStart + fadeSamples + padEnd;
    return { loop, jumps, trimStart, padStart, audible, fadeStart, fadeSamples, samples };
  };
  if (!loop) return plan(stream.samples, 0);
  if (loops === Infinity) return plan(Infinity, Infinity);

  const loopSamples = loop.end - loop.start;
  if (options.outro) {
    const passes = Math.floor(loops);
    return plan(stream.samples + (passes - 1) * loopSamples, passes > 0 ? passes - 1 : Infinity);
  }
  const natural = Math.floor(loop.start + loopSamples * loops);
  return plan(natural, Infinity, delaySeconds * stream.sampleRate, Math.floor(fadeSeconds * stream.sampleRate));
}
