import { type Drift, driftOf } from "./prediction.ts";
import { type Sample, spread, sum } from "./sample.ts";
import { gather, planeOffset, type Trial, type Turns } from "./trial.ts";

// Pictures and tables are as easy to predict as sound, and some have a pattern like that of frames.

const SWING_SAMPLES = 0x10000;
const DRIFT_BYTES = 0x18000;
const JOINS = 24;

/** Whether each channel swings about its middle many times a second, as sound does and rows of pixels do not. */
export function swings({ bytes, spots }: Sample, trial: Trial, turns: Turns): boolean {
  const length = trial.bytesFor(SWING_SAMPLES);
  const first = Math.min(planeOffset(turns, 0, spots[0].from), planeOffset(turns, 0, bytes.length) - length);
  const from = Math.max(0, first - (first % trial.coding.unit));
  const isLikePixels = trial.coding.unit === 1 && turns.block === 1 && turns.planes > 2;
  const mostWander = isLikePixels ? 0.01 : trial.coding.unit === 1 ? 0.08 : 0.3;
  for (let plane = 0; plane < turns.planes; plane++) {
    const [{ samples }] = trial.decode(gather(bytes, turns, plane, from, from + length));
    const { offset, wander } = driftOf(samples, Math.max(1, Math.min(2048, samples.length >> 2)));
    const middle = samples.reduce((total, level) => total + level, 0) / samples.length;
    if (wander > mostWander || (offset > 0.1 && Math.abs(middle) > 0x600)) return false;
  }
  return true;
}

/** The drift of a channel that is decoded from the start, on average. */
export function driftFromStart({ bytes, spots }: Sample, trial: Trial, turns: Turns): Drift {
  const length = Math.floor(Math.min(bytes.length - turns.start, spots[0].to + DRIFT_BYTES) / turns.planes);
  const planes = Array.from({ length: turns.planes }, (_, plane) => gather(bytes, turns, plane, 0, length));
  const drifts = planes.flatMap((plane) => trial.decode(plane).map(({ samples }) => driftOf(samples)));
  const mean = (part: keyof Drift): number => sum(drifts, (drift) => drift[part]) / drifts.length;
  return { offset: mean("offset"), wander: mean("wander") };
}

/** Whether frames that stand alone mostly start where an earlier one left off, and stay within the scale. */
export function joinsUp({ bytes, spots }: Sample, trial: Trial): boolean {
  const { unit, phase } = trial.coding;
  const frames = spots.flatMap(({ from, to }) => {
    const first = Math.floor((from - phase) / unit);
    return Array.from({ length: Math.ceil((to - from) / unit) }, (_, n) => phase + (first + n) * unit);
  });
  const tried = spread(
    frames.filter((at) => at >= 0 && at + unit * 3 <= bytes.length),
    JOINS,
  );
  const joined = sum(tried, (at) => {
    const [{ samples }] = trial.decode(bytes.subarray(at, at + unit * 3));
    const end = trial.unitSamples;
    let [change, clipped] = [0, 0];
    for (let n = 1; n < end; n++) {
      change += Math.abs(samples[n] - samples[n - 1]);
      if (Math.abs(samples[n]) >= 0x7fff) clipped++;
    }
    // The next frame may be another channel's.
    const jump = Math.min(...[end, end * 2].map((next) => Math.abs(samples[next] - samples[end - 1])));
    return Number(jump <= (change / end) * 3 + 16 && clipped < end / 4);
  });
  return joined > tried.length * 0.6;
}
