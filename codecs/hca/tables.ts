import { BANDS } from "./options.ts";

/** The first quarter of the window. The second follows from it, as the squares of mirrored values sum to 1. */
const WINDOW_START = [
  0.0006905338, 0.0019762348, 0.0036738645, 0.00572424, 0.008096703, 0.010773182, 0.013742518, 0.016997857, 0.020535264,
  0.024352903, 0.028450519, 0.032829095, 0.03749062, 0.042437896, 0.04767443, 0.0532043, 0.059032112, 0.06516288,
  0.07160201, 0.07835522, 0.08542849, 0.09282802, 0.10056015, 0.10863135, 0.11704812, 0.12581699, 0.13494435,
  0.14443651, 0.15429951, 0.16453913, 0.17516072, 0.18616916, 0.19756873, 0.20936297, 0.22155462, 0.23414542, 0.247136,
  0.26052576, 0.2743127, 0.2884932, 0.30306193, 0.31801173, 0.33333334, 0.3490153, 0.36504382, 0.3814027, 0.3980731,
  0.41503352, 0.4322598, 0.44972503, 0.46739957, 0.48525116, 0.50324494, 0.5213438, 0.5395085, 0.5576978, 0.5758689,
  0.59397805, 0.61198056, 0.62983143, 0.64748603, 0.66490024, 0.68203115, 0.6988376,
];

/** The threshold of hearing, in steps of 32 Hz: its first levels, then for how many steps it stays at each. */
const THRESHOLD = {
  first: [120, 95, 86, 81, 78, 76, 75, 73],
  fallingFrom72: [2, 1, 2, 3, 4, 6, 8, 10, 9, 14, 6, 7, 8],
  risingFrom59: [
    32, 8, 8, 7, 21, 21, 30, 22, 17, 14, 12, 10, 10, 8, 8, 8, 7, 6, 6, 6, 6, 5, 5, 5, 4, 5, 4, 4, 5, 3, 4, 4, 4, 3, 4,
    3, 3, 3, 4, 3, 3, 3, 2, 3, 3, 3, 2, 3, 3, 2, 3, 2, 2, 3, 2, 2, 3, 2, 2, 2, 2, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 2, 2,
    2, 2, 1, 2, 2, 2, 1, 2, 2, 1, 2, 2, 1, 2, 1, 2, 2, 1, 2, 1, 2, 1, 2, 1, 2, 1, 1, 2, 1, 2, 1, 1, 2, 1, 2, 1, 1, 2, 1,
    1, 1, 2, 1, 1, 2, 1, 1, 1, 1, 2, 1, 1, 1, 2, 1, 1, 1, 1, 1, 1, 2, 1, 1, 1, 1, 1, 1, 1, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1,
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 1, 1, 1,
    1, 1, 1, 1,
  ],
} as const;

/** As the noise level rises against a band's scale, for how many steps it keeps resolution 14, 13, and so on. */
const RESOLUTION_STEPS = [6, 6, 6, 6, 7, 6, 6, 1, 2, 1, 3, 3, 4, 9];

export const MAX_SCALE_FACTOR = 63;
/** One scale factor is this many octaves above the one before. */
export const SCALE_STEP: number = 53 / 128;

/** What each scale factor stands for, where full-scale PCM is 1. */
export const SCALES: Float64Array = /* @__PURE__ */ Float64Array.from(
  { length: MAX_SCALE_FACTOR + 1 },
  (_, factor) => Math.sqrt(BANDS) * 2 ** ((factor - MAX_SCALE_FACTOR) * SCALE_STEP),
);

/** The largest magnitude at each resolution. */
export const LARGEST: Int16Array = /* @__PURE__ */ Int16Array.from({ length: 16 }, (_, resolution) =>
  resolution < 8 ? resolution : 2 ** (resolution - 4) - 1,
);

const RESOLUTIONS = /* @__PURE__ */ Uint8Array.from(/* @__PURE__ */ runs(RESOLUTION_STEPS, 14, -1));

/** A band's resolution is not stored: it follows from its scale factor and the noise that the frame allows. */
export function resolutionAt(noiseLevel: number, scaleFactor: number): number {
  const step = noiseLevel + 1 - ((scaleFactor * 5) >> 1);
  return step < 0 ? 15 : step < RESOLUTIONS.length ? RESOLUTIONS[step] : 0;
}

const STEPS = /* @__PURE__ */ Float64Array.from(
  { length: 64 * 16 },
  (_, n) => SCALES[n >> 4] / (LARGEST[n & 0xf] + 0.5),
);

/** The distance between neighbouring values of a band. */
export function stepSize(scaleFactor: number, resolution: number): number {
  return STEPS[(scaleFactor << 4) | resolution];
}

/**
 * The code of a value at a resolution, as `bits << 4 | length`. Values run 0, 1, -1, 2, -2 and so on, and take
 * a truncated binary code: the first few are one bit shorter than the rest.
 */
export function codeOf(value: number, resolution: number): number {
  const length = longestCode(resolution);
  const shorter = (1 << length) - (LARGEST[resolution] * 2 + 1);
  const rank = value > 0 ? value * 2 - 1 : -value * 2;
  return rank < shorter ? (rank << 4) | (length - 1) : ((rank + shorter) << 4) | length;
}

export function longestCode(resolution: number): number {
  return 32 - Math.clz32(LARGEST[resolution] * 2);
}

/** The rising half. */
export function mdctWindow(): number[] {
  return [...WINDOW_START, ...WINDOW_START.map((value) => Math.sqrt(1 - value * value)).reverse()];
}

/** What the threshold of hearing adds to each band's noise level. */
export function hearingThreshold(sampleRate: number): Uint8Array {
  const curve = [...THRESHOLD.first, ...runs(THRESHOLD.fallingFrom72, 72, -1), ...runs(THRESHOLD.risingFrom59, 59, 1)];
  return Uint8Array.from({ length: BANDS }, (_, band) => curve[((band + 1) * sampleRate) >> 13] ?? 0xff);
}

function runs(lengths: readonly number[], first: number, step: number): number[] {
  return lengths.flatMap((length, n) => Array<number>(length).fill(first + n * step));
}
