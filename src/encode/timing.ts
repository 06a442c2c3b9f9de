import { alignUp } from "../core/byte-writer.ts";
import type { Loop } from "../core/descriptor.ts";
import { counted, grouped, RomwaveError } from "../core/error.ts";
import type { WriterLimits } from "../core/writer.ts";
import { rescale } from "../pipeline/resampler.ts";
import type { Source } from "./input.ts";
import type { EncodeOptions } from "./options.ts";

/** One cent: how far a resampled loop may be stretched to come to whole samples. */
const PITCH_TOLERANCE = 0.00057;

/** The length of some audio and its loop. */
export interface Extent {
  readonly sampleRate: number;
  readonly samples: number;
  readonly loop: Loop | undefined;
}

/** The audio's extent at each step, all worked out before any of it is read. */
export interface Timing {
  /** What is taken from the source. */
  readonly taken: Extent;
  /** The same at the output's rate. */
  readonly resampled: Extent;
  /** Passes of the source's loop in the resampled one. */
  readonly passes: number;
  /** With the loop aligned, or the end padded. */
  readonly final: Extent;
  readonly warnings: readonly string[];
}

export function planTiming(source: Source, options: EncodeOptions, limits: WriterLimits): Timing {
  if (source.samples === 0) throw new RomwaveError("option", "there is no audio to encode");
  const { sampleRate = source.sampleRate, loopAlignment = limits.loopAlignment } = options;
  const loop = chooseLoop(source, options.loop);
  const whole = { sampleRate: source.sampleRate, samples: source.samples, loop };
  const scaled = (sample: number): number => rescale(sample, source.sampleRate, sampleRate);
  if (!loop) {
    const resampled = { sampleRate, samples: Math.max(1, scaled(source.samples)), loop };
    const final = { ...resampled, samples: alignUp(resampled.samples, limits.lengthAlignment ?? 1) };
    return { taken: whole, resampled, passes: 1, final, warnings: [] };
  }

  const unit = limits.loopLengthAlignment ?? 1;
  const isResampled = sampleRate !== source.sampleRate;
  const { passes, length } = fitLoop(((loop.end - loop.start) * sampleRate) / source.sampleRate, unit, isResampled);
  const start = scaled(loop.start);
  const aligned = alignUp(start, loopAlignment);
  // A moved loop ends in the middle of the music, where the outro no longer follows on.
  const keepsOutro = limits.keepsOutro === true && !options.trim && aligned === start;
  const outro = keepsOutro ? scaled(source.samples - loop.end) : 0;
  const extent = (from: number): Extent => ({
    sampleRate,
    samples: from + length + outro,
    loop: { start: from, end: from + length },
  });
  const taken = { ...whole, samples: keepsOutro ? source.samples : loop.end };

  const warnings: string[] = [];
  if (aligned > start) {
    const place = `${grouped(aligned)}-${grouped(aligned + length)}`;
    warnings.push(
      `the loop was moved on to ${place}, to start at a multiple of ${grouped(loopAlignment)}; it sounds the same`,
    );
  }
  if (passes > 1) {
    const aim = unit > 1 ? `a multiple of ${unit}` : "a whole number of";
    warnings.push(`the loop was written ${passes} times over, to be ${aim} samples long`);
  }
  if (taken.samples < source.samples && !options.trim)
    warnings.push(`left out ${counted(source.samples - loop.end, "sample")} after the loop's end`);
  return { taken, resampled: isResampled ? extent(start) : taken, passes, final: extent(aligned), warnings };
}

function chooseLoop({ samples, loop: own }: Source, given: EncodeOptions["loop"]): Loop | undefined {
  const wanted = given ?? own;
  if (!wanted) return undefined;
  const { start, end = samples } = wanted;
  if (!Number.isInteger(start) || !Number.isInteger(end))
    throw new RomwaveError("option", `a loop is in whole samples, not from ${start} to ${end}`);
  const name = `the loop ${grouped(start)}-${grouped(end)}`;
  if (start < 0 || start >= samples || end > samples)
    throw new RomwaveError("option", `${name} is outside the audio, which has ${counted(samples, "sample")}`);
  if (start >= end) throw new RomwaveError("option", `${name} must end after it starts`);
  return { start, end };
}

/** The fewest passes of a loop that come to a multiple of `unit`: exactly, or if it may be stretched, all but. */
function fitLoop(idealLength: number, unit: number, mayStretch: boolean): { passes: number; length: number } {
  for (let passes = 1; ; passes++) {
    const length = Math.round((idealLength * passes) / unit) * unit;
    if (Math.abs(length - idealLength * passes) <= (mayStretch ? length * PITCH_TOLERANCE : 0))
      return { passes, length };
  }
}
