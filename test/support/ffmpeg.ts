import { execFileSync } from "node:child_process";
import { isOnPath } from "./cli.ts";

export const HAS_FFMPEG = isOnPath("ffmpeg");

/** The options for a sweep in one channel and a tone in the other, at 44,100 Hz. */
export function sweep(seconds = 0.5) {
  return ["-f", "lavfi", "-i", `aevalsrc=0.7*sin(2*PI*900*t*t)|0.4*sin(2*PI*300*t):s=44100:d=${seconds}`];
}

export function ffmpeg(args, input = undefined) {
  return new Uint8Array(execFileSync("ffmpeg", ["-loglevel", "error", ...args], { input, maxBuffer: 1 << 28 }));
}

/** What ffmpeg decodes a file, or bytes, to. */
export function ffmpegPcm(file, options = []) {
  const isPath = typeof file === "string";
  const args = [...options, "-i", isPath ? file : "-", "-f", "s16le", "-"];
  return new Int16Array(ffmpeg(args, isPath ? undefined : file).buffer);
}

/** Over the length of `actual`; `NaN` if `expected` is shorter. */
export function greatestDifference(actual, expected) {
  return actual.reduce((most, sample, at) => Math.max(most, Math.abs(sample - expected[at])), 0);
}
