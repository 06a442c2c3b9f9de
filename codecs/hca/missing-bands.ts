import { BANDS, BLOCKS, type HcaOptions } from "./options.ts";
import { SCALE_STEP } from "./tables.ts";
import type { Channel } from "./unpacker.ts";

/** The gain for a difference of scale factors, plus 63. CRI's table has 0 at both ends. */
const GAINS = /* @__PURE__ */ Float64Array.from({ length: 127 }, (_, n) =>
  n === 0 || n === 126 ? 0 : 2 ** ((n - 63) * SCALE_STEP),
);
const donors = /* @__PURE__ */ new Uint8Array(BANDS);

/** Gives each band that has a scale but no bits the value of a random band that has. Returns the next `seed`. */
export function fillNoise(channel: Channel, block: number, seed: number): number {
  const { codedBands, scaleFactors, resolutions, spectra } = channel;
  let count = 0;
  for (let band = 0; band < codedBands; band++) if (resolutions[band] > 0) donors[count++] = band;
  let random = seed;
  for (let band = 0; band < codedBands && count > 0; band++) {
    if (resolutions[band] > 0 || scaleFactors[band] === 0) continue;
    // The generator is the `rand` of Microsoft's C library.
    random = (Math.imul(random, 214013) + 2531011) | 0;
    const donor = donors[count - 1 - ((((random >> 16) & 0x7fff) * count) >> 15)];
    spectra[block + band] = spectra[block + donor] * GAINS[scaleFactors[band] - scaleFactors[donor] + 62];
  }
  return random;
}

/** Mirrors the highest coded bands into those above them, at their groups' scales. */
export function copyHighBands(channel: Channel, options: HcaOptions): void {
  const { codedBands, groups, scaleFactors, spectra } = channel;
  const { version, totalBands, bandsPerGroup } = options;
  const { length } = spectra;
  const bands = BANDS;
  let high = codedBands;
  for (let group = 0, low = codedBands - 1; group < groups; group++) {
    const factor = scaleFactors[codedBands + group];
    // Version 3 turns round halfway.
    const direction = version >= 3 && group >= groups >> 1 ? 1 : -1;
    for (const end = Math.min(high + bandsPerGroup, totalBands); high < end && low >= 0; high++, low += direction) {
      const gain = GAINS[factor - scaleFactors[low] + 63];
      for (let block = 0; block < length; block += bands) spectra[block | high] = spectra[block | low] * gain;
    }
  }
  for (let at = high - 1; at < length; at += bands) spectra[at] = 0;
}

/** How much of a shared band goes to the first of a pair. The second gets the rest of 2. */
export function firstShare(intensity: number): number {
  return Math.max(0, 14 - intensity) / 7;
}

/** Splits the bands that only the first of a pair has between the two. */
export function shareStereoBands(first: Channel, second: Channel, { baseBands, totalBands }: HcaOptions): void {
  const left = first.spectra;
  const right = second.spectra;
  for (let block = 0; block < BLOCKS; block++) {
    const leftShare = firstShare(second.intensities[block]);
    const rightShare = 2 - leftShare;
    for (let at = block * BANDS + baseBands, end = block * BANDS + totalBands; at < end; at++) {
      const shared = left[at];
      left[at] = shared * leftShare;
      right[at] = shared * rightShare;
    }
  }
}
