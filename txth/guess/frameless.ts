import { IMA_STEPS, nextStepIndex } from "../../codecs/ima-steps.ts";
import { countNibbles, isBalanced } from "./nibbles.ts";
import { best, glimpses, isBlank, type Range, type Sample, sum } from "./sample.ts";
import { type Coding, Trial, unbroken } from "./trial.ts";

// A codec with no frames can only be tried: the right one lets a predictor store the bytes in the fewest bits.

/** Name, bytes a sample, and the bits of a sample that decoding to 16 bits drops. */
const WIDE_PCM: readonly (readonly [string, number, number])[] = [
  ["PCM16LE", 2, 0],
  ["PCM16BE", 2, 0],
  ["PCM16LE_U", 2, 0],
  ["PCM24LE", 3, 8],
  ["PCM24BE", 3, 8],
  ["PCM_FLOAT_LE", 4, 12],
];
const BYTE_PCM: readonly string[] = ["PCM8", "PCM8_U", "PCM8_SB", "ULAW", "ALAW"];
/** Bits a byte by which a codec must beat the usual ones, as some read nearly the same samples. */
const RARE_HANDICAP = 0.03;
const USUAL = /^(PCM16[LB]E|PCM8|PCM8_U|IMA|DVI_IMA)$/;
/** Bits a byte that prediction must save on PCM, beyond what counting the bytes does. */
const LEAST_SAVING = 0.15;
/** ADPCM has been predicted once already, and has to pass other tests. */
const LEAST_ADPCM_SAVING = -0.3;
const FINALISTS = 5;

export interface Fit {
  readonly trial: Trial;
  /** Bits a byte that it saves, against a count of the byte values. */
  readonly saving: number;
}

/** How a codec's step follows its nibbles. */
interface Adaptation {
  readonly first: number;
  next(state: number, nibble: number): number;
  step(state: number): number;
}

const IMA: Adaptation = { first: 0, next: nextStepIndex, step: (index) => IMA_STEPS[index] };
const YAMAHA_GROWTH: readonly number[] = [0.8984, 0.8984, 0.8984, 0.8984, 1.1992, 1.5977, 2, 2.3984];
const YAMAHA: Adaptation = {
  first: 0x7f,
  next: (step, nibble) => Math.max(0x7f, Math.min(0x6000, Math.floor(step * YAMAHA_GROWTH[nibble & 7]))),
  step: (step) => step,
};

function adaptive(codec: string, lanes: number, rule: Adaptation, highFirst: number, primer: number[]): Coding {
  const steps = (plane: Uint8Array, lane: number): Float32Array => {
    const all = new Float32Array((plane.length * 2) / lanes);
    for (let i = 0, nibble = lane, state = rule.first; i < all.length; i++, nibble += lanes) {
      all[i] = rule.step(state) / 4;
      state = rule.next(state, (plane[nibble >> 1] >> (((nibble & 1) ^ highFirst) << 2)) & 15);
    }
    return all;
  };
  return { codec, unit: 1, phase: 0, lanes, steps, primer: lanes === 1 ? primer : [...primer, ...primer] };
}

function nibbleCodings(): Coding[] {
  const lowFirst = [1, 2].flatMap((lanes) => [
    adaptive("IMA", lanes, IMA, 0, [0xf7, 0x5d]),
    adaptive("AICA", lanes, YAMAHA, 0, [0xc4]),
  ]);
  // Where two channels share each byte, the other order of nibbles only swaps them.
  return [...lowFirst, adaptive("DVI_IMA", 1, IMA, 1, [0x7f, 0xd5]), adaptive("YMZ", 1, YAMAHA, 1, [0x4c])];
}

/** A byte's step is the distance from its level to the nearest other. */
async function byteCoding(codec: string): Promise<Coding> {
  const coding = { codec, unit: 1, phase: 0, lanes: 1 };
  const [{ samples }] = (await Trial.of(coding)).decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));
  const gaps = Float32Array.from(samples, (level) =>
    samples.reduce((least, other) => Math.min(least, Math.abs(other - level) || least), Infinity),
  );
  const steps = (plane: Uint8Array): Float32Array => {
    const all = new Float32Array(plane.length);
    for (let i = 0; i < all.length; i++) all[i] = gaps[plane[i]];
    return all;
  };
  return { ...coding, steps };
}

/** The codecs without frames under which the sample is like sound, the best first. */
export async function findFrameless(sample: Sample): Promise<Fit[]> {
  const { bytes, spots } = sample;
  const counts = countNibbles(bytes, spots);
  const wide = WIDE_PCM.flatMap(([codec, unit]) =>
    Array.from({ length: unit }, (_, phase) => ({ codec, unit, phase, lanes: 1 })),
  );
  const nibbles = isBalanced(counts, "sign bit") && isSteady(counts) ? nibbleCodings() : [];
  const codings: Coding[] = [
    ...wide.filter(({ codec, phase }) => codec !== "PCM_FLOAT_LE" || hasExponents(sample, phase)),
    ...(await Promise.all(BYTE_PCM.map(byteCoding))),
    ...nibbles,
  ];
  const trials = await Promise.all(codings.map((coding) => Trial.of(coding)));
  const saved = (trial: Trial, ranges: readonly Range[]): number[] =>
    ranges.map((range) => savingOn(bytes, trial, range));
  const mean = (savings: number[]): number => sum(savings, (each) => Math.max(-1, each)) / savings.length;
  const fits = best(trials, (trial) => mean(saved(trial, glimpses(sample))), FINALISTS).flatMap((trial) => {
    const savings = saved(trial, spots);
    const saving = mean(savings);
    const isMostlySound = savings.filter((each) => each > LEAST_SAVING).length * 2 >= spots.length && saving > 0;
    return (trial.coding.primer ? saving > LEAST_ADPCM_SAVING : isMostlySound) ? [{ trial, saving }] : [];
  });
  return best(fits, ({ saving }) => saving);
}

/** Bits a byte that a codec saves on a range, as mono or as stereo. */
function savingOn(bytes: Uint8Array, trial: Trial, range: Range): number {
  const { codec, unit, phase, lanes } = trial.coding;
  const bits = (lanes === 1 ? [1, 2] : [1]).map((planes) =>
    trial.bits(bytes, { ...unbroken(trial.coding), planes }, range),
  );
  // Wide samples that were made from 16-bit ones have nothing in their lowest byte.
  const lowest = range.from - (range.from % unit) + phase + (codec.endsWith("BE") ? unit - 1 : 0);
  const isPadded = Array.from({ length: 8 }, (_, n) => bytes[lowest + n * unit]).every((byte) => byte === 0);
  const dropped = isPadded ? 0 : (WIDE_PCM.find(([name]) => name === codec)?.[2] ?? 0) / unit;
  const oddities = Number(!USUAL.test(codec)) + Number(unit % 2 === 0 && phase % 2 === 1);
  return entropy(bytes, range) - Math.min(...bits) / (range.to - range.from) - dropped - oddities * RARE_HANDICAP;
}

/** Anything else in a float decodes to silence or to full scale, either of which is easy to predict. */
function hasExponents({ bytes, spots }: Sample, phase: number): boolean {
  let [odd, total] = [0, 0];
  for (const { from, to } of spots) {
    for (let at = from - (from % 4) + phase + 3; at < to; at += 4, total++) {
      if ((bytes[at] & 0x70) !== 0x30 && !isBlank(bytes, at - 3, 4)) odd++;
    }
  }
  return odd < total / 8;
}

/** An encoder keeps its step in range, so the nibbles that raise it cannot outweigh those that lower it, as in noise. */
function isSteady(counts: Float64Array): boolean {
  let [rise, total] = [0, 0];
  for (const [nibble, count] of counts.entries()) {
    rise += count * (nextStepIndex(40, nibble & 15) - 40);
    total += count;
  }
  return rise < total * 0.35;
}

/** Bits a byte, for a store that knows only how often each value occurs. */
function entropy(bytes: Uint8Array, { from, to }: Range): number {
  const counts = new Uint32Array(256);
  for (let at = from; at < to; at++) counts[bytes[at]]++;
  const length = to - from;
  // A short stretch looks more orderly than its source, by about this much for each value that occurs.
  const bias = 1 / (2 * length * Math.LN2);
  return counts.reduce((bits, count) => (count ? bits + (count / length) * Math.log2(length / count) + bias : bits), 0);
}
