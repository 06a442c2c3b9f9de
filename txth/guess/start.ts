import { headerNumbers } from "./fields.ts";
import { byteBits, countNibbles } from "./nibbles.ts";
import { predictionErrors, surprises } from "./prediction.ts";
import { best, isBlank, modulo, type Sample } from "./sample.ts";
import type { Coding, Frames, Trial, Turns } from "./trial.ts";

// The audio starts where it stops being cheaper to store the bytes as a header. Padding and silence are alike, so
// among them round offsets decide, and those that the header or the file's size point to.

const LARGEST_HEADER = 0x40000;
const BITS_FOR_ROUNDNESS = 2.5;
const BITS_FOR_FIELD = 22;
const BITS_FOR_RECORDS = 16;
const BITS_FOR_EDGE = 8;
const BITS_FOR_BAD_FRAME = 40;

interface Known {
  readonly least: number;
  readonly likely: readonly number[];
}

/** How likely each offset is as the start of the audio, in bits against the likeliest. */
export class Starts {
  /** The likeliest, the best first. */
  readonly likeliest: readonly number[];
  private readonly scores: Float32Array;
  private readonly phase: number;
  private readonly unit: number;
  private readonly size: number;

  /** `known.least` is within the header or at its end, and `known.likely` are ends that its records suggest. */
  constructor(sample: Sample, trial: Trial, known: Known = { least: 0, likely: [] }) {
    const { bytes, size, spots } = sample;
    const { phase, unit } = trial.coding;
    [this.phase, this.unit, this.size] = [phase, unit, size];
    const end = Math.min(LARGEST_HEADER, spots[spots.length >> 1].to);
    const count = Math.max(1, Math.floor((end - phase) / unit));
    const asAudio = audioBits(sample, trial, count);
    const numbers = headerNumbers(bytes);
    const padding = firstPadding(bytes);
    const scores = new Float32Array(count);
    let [saved, top] = [0, -Infinity];
    for (let n = 0, at = phase; n < count; n++, at += unit) {
      const isNamed = (numbers.get(size - at) ?? at) < at || (at >= 0x10 && (numbers.get(at) ?? at) < at);
      const endsPadding =
        at >= 4 && bytes[at - 1] === 0 && isBlank(bytes, at - 4, 4) && !isBlank(bytes, at - 1, Math.max(unit, 4) + 1);
      scores[n] = saved + roundness(at) * BITS_FOR_ROUNDNESS - Math.log2(at + 16);
      if (isNamed) scores[n] += BITS_FOR_FIELD;
      if (endsPadding) scores[n] += BITS_FOR_EDGE;
      if (known.likely.includes(at)) scores[n] += BITS_FOR_RECORDS;
      if (at < padding) scores[n] -= BITS_FOR_FIELD;
      if (at < known.least) scores[n] -= 1000;
      top = Math.max(top, scores[n]);
      if (!Number.isNaN(asAudio[n])) saved += asAudio[n] - headerBits(bytes, at, at + unit);
    }
    const near: number[] = [];
    for (let n = 0; n < count; n++) {
      scores[n] -= top;
      if (scores[n] > -24) near.push(phase + n * unit);
    }
    this.scores = scores;
    this.likeliest = best(near, (at) => this.score(at), 40);
  }

  score(start: number): number {
    return this.scores[(start - this.phase) / this.unit] ?? -Infinity;
  }

  /** With credit for turns that end just where the file does. */
  scoreTurns({ start, planes, block }: Turns): number {
    const row = planes * block;
    return this.score(start) + ((this.size - start) % row === 0 ? Math.min(10, Math.log2(row / this.unit)) : 0);
  }

  /** The likeliest `count` starts for turns that have a seam at `start`. */
  align(turns: Turns, count: number = 1): Turns[] {
    const first = modulo(turns.start, turns.block);
    const end = this.phase + this.scores.length * this.unit;
    const near: Turns[] = [];
    for (let start = first, top = -Infinity; start < end; start += turns.block) {
      const score = this.score(start);
      if (score > top - 24) near.push({ ...turns, start });
      top = Math.max(top, score);
    }
    return best(near, (each) => this.scoreTurns(each), count);
  }
}

/** How many times 2 goes into an offset, with a little more for a whole number of disc sectors. */
function roundness(offset: number): number {
  return offset % 0x800 === 0 ? 12 : 31 - Math.clz32(offset & -offset);
}

/** Where a few bytes that are not faint give way to many zeros, as sound does not. 0 if they do not. */
function firstPadding(bytes: Uint8Array): number {
  const isFaint = (byte: number): boolean => (byte & 0x66) === 0 || byte >= 0xee;
  for (let at = 4; at < 0x100; at++) {
    if (bytes[at] === 0 && isBlank(bytes, at, 20)) return bytes.subarray(0, at).every(isFaint) ? 0 : at;
  }
  return 0;
}

/** Headers have zeros, filler and text. */
function headerBits(bytes: Uint8Array, from: number, to: number): number {
  const isText = (byte: number): boolean => byte >= 0x20 && byte < 0x7f;
  let bits = 0;
  for (let at = from; at < to; at++) {
    const [byte, before] = [bytes[at], bytes[at - 1]];
    if (byte === 0) bits += before === 0 ? 1 : 3;
    else if (byte === 0xff && before === 0xff) bits += 2;
    else bits += isText(byte) && isText(before) && isText(bytes[at - 2]) && isText(bytes[at - 3]) ? 6 : 8.2;
  }
  return bits;
}

/** The bits that each of the first `count` units takes as audio, or NaN where it is silence. */
function audioBits({ bytes, spots }: Sample, trial: Trial, count: number): Float32Array {
  const { frames, primer } = trial.coding;
  if (!frames && !primer) return pcmBits(bytes, trial, count);
  const usual = byteBits(countNibbles(bytes, spots));
  return frames ? frameBits(bytes, usual, trial.coding, frames, count) : nibbleBits(bytes, usual, count);
}

function nibbleBits(bytes: Uint8Array, usual: Float64Array, count: number): Float32Array {
  const bits = new Float32Array(count);
  for (let at = 0; at < count; at++) {
    const byte = bytes[at];
    // A stream opens with faint codes or, while its step grows, with the largest.
    const isOpening =
      (byte & 0x66) === 0 ||
      (((byte & 0x07) === 0x07 || (byte & 0x70) === 0x70) && !isBlank(bytes, at) && isNearLargest(bytes, at));
    if (byte === 0) bits[at] = Number.NaN;
    else bits[at] = isOpening ? headerBits(bytes, at, at + 1) - 2 : Math.min(usual[byte], 11);
  }
  return bits;
}

function isNearLargest(bytes: Uint8Array, at: number): boolean {
  return [-1, 0, 1].some((step) => (bytes[at + step] & 0x77) === 0x77);
}

function frameBits(
  bytes: Uint8Array,
  usual: Float64Array,
  { phase, unit }: Coding,
  frames: Frames,
  count: number,
): Float32Array {
  const bits = new Float32Array(count);
  for (let n = 0, at = phase, run = 0; n < count; n++, at += unit) {
    const payload = at + frames.headerBytes;
    if (bytes[at] === 0 && isBlank(bytes, at, unit)) {
      bits[n] = Number.NaN;
    } else if (frames.isHeader(bytes, at)) {
      bits[n] = frames.headerBytes * 4;
      for (let i = payload; i < at + unit; i++) bits[n] += usual[bytes[i]];
      // A faint frame is as full of zeros as a header, but headers seldom pass for long frames, or for many.
      const isSure =
        ++run > 3 || unit > 0x20 || (bytes[at] !== 0 && unit > 8 && isBlank(bytes, payload, at + unit - payload));
      bits[n] = Math.min(bits[n], headerBits(bytes, at, at + unit) + (isSure ? -4 : unit > 8 ? 3 : 6));
    } else {
      bits[n] = unit * 8.2 + BITS_FOR_BAD_FRAME;
      run = 0;
    }
  }
  return bits;
}

/** PCM is predicted backwards, so that the predictor knows the sound by the time it reaches the start. */
function pcmBits(bytes: Uint8Array, trial: Trial, count: number): Float32Array {
  const { phase, unit } = trial.coding;
  const [{ samples, steps }] = trial.decode(bytes.subarray(phase, phase + count * unit));
  const odds = surprises(predictionErrors(samples.toReversed()), steps?.toReversed());
  const bits = new Float32Array(count);
  for (let n = 0; n < count; n++) {
    const level = samples[n];
    const isHeld = level === samples[n + 1] || level === samples[n - 1];
    if (isHeld && Math.abs(level) <= 8 && isBlank(bytes, phase + n * unit, unit)) bits[n] = Number.NaN;
    else if (
      isHeld &&
      (bytes[phase + n * unit] === 0 || Math.abs(level) > 0x7000) &&
      isBlank(bytes, phase + n * unit, 4)
    )
      bits[n] = unit * 8;
    else bits[n] = Math.min(Math.log2(odds[count - 1 - n]), 24) + Math.max(0, unit - 2) * 6;
  }
  return bits;
}
