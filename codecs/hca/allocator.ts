import { BANDS, BLOCKS, FRAME_SAMPLES } from "./options.ts";
import { codeOf, LARGEST, MAX_SCALE_FACTOR, resolutionAt, SCALE_STEP, SCALES, stepSize } from "./tables.ts";

/** The scale factors that a band may take: none, or one below, at or above the least that holds its peak. */
const OPTIONS = 4;
const RESOLUTIONS = LARGEST.length;
const SCALE_FACTOR_BITS = 6;
/** The widths of difference that are worth trying. */
const DELTA_WIDTHS = [2, 3, 4];
/** The best width at one noise level is taken to be the best this far from it. */
const LEVELS_PER_WIDTH = 8;
/** What one bit is worth in squared error, where the noise level's step is 1. */
const BIT_WORTH = 0.14;
/** Squared error alone would drop every band below the noise, and dull the sound. This many bits is the price. */
const HOLE_BITS = 40;
/** How far below the noise that protection reaches, as a ratio of energy. */
const MAX_WEIGHT = 300;
/** A band with less energy than this is lost in the rounding to 16 bits. */
const SILENT_ENERGY = BLOCKS * (0.1 / 32768) ** 2;

/** For each resolution, the magnitude from which codes have their full length, and that length. */
const LONG_CODES = /* @__PURE__ */ Array.from(LARGEST, (largest, resolution) => {
  const length = codeOf(largest, resolution) & 0xf;
  let from = 0;
  while ((codeOf(from, resolution) & 0xf) < length) from++;
  return { from, length };
});

export function quantise(value: number, step: number, resolution: number): number {
  const magnitude = magnitudeOf(Math.abs(value), 1 / step, LARGEST[resolution]);
  return value < 0 ? 0 - magnitude : magnitude;
}

function magnitudeOf(value: number, inverseStep: number, largest: number): number {
  const steps = value * inverseStep + 0.5;
  return steps < largest ? steps | 0 : largest;
}

/** Versions 1 and 2 give a band with a scale factor at least resolution 1. */
export function bandResolution(noiseLevel: number, scaleFactor: number): number {
  return scaleFactor === 0 ? 0 : Math.max(1, resolutionAt(noiseLevel, scaleFactor));
}

/**
 * Chooses one channel's scale factors. They decide both the resolutions and, as they are stored as differences,
 * their own cost, so the choice is the cheapest path through the bands in error plus bits.
 */
export class Allocator {
  readonly scaleFactors: Uint8Array;
  /** The width of their differences; 0 when all are zero. */
  deltaBits: number = 0;
  /** The best width for this frame, and the noise level at which it was found. */
  private width: number = 0;
  private widthLevel: number = -Infinity;
  private readonly spectra: Float64Array;
  private readonly energies: Float64Array = new Float64Array(BANDS);
  /** By band and option. */
  private readonly factors: Uint8Array = new Uint8Array(BANDS * OPTIONS);
  private readonly costs: Float64Array = new Float64Array(BANDS * OPTIONS);
  private readonly totals: Float64Array = new Float64Array(BANDS * OPTIONS);
  private readonly cameFrom: Uint16Array = new Uint16Array(BANDS * OPTIONS);
  /** By band, option and resolution, filled in as they are asked for. */
  private readonly bits: Uint8Array = new Uint8Array(BANDS * OPTIONS * RESOLUTIONS);
  private readonly errors: Float64Array = new Float64Array(BANDS * OPTIONS * RESOLUTIONS);
  /** For each band, its chosen place in `factors`. */
  private readonly path: Uint16Array;

  /** `spectra` holds a frame's blocks in turn, and is read again after each `prepare`. */
  constructor(spectra: Float64Array, bands: number) {
    this.spectra = spectra;
    this.scaleFactors = new Uint8Array(bands);
    this.path = new Uint16Array(bands);
  }

  prepare(): void {
    const { spectra, factors } = this;
    this.bits.fill(0);
    this.widthLevel = -Infinity;
    for (let band = 0; band < this.path.length; band++) {
      let peak = 0;
      let energy = 0;
      for (let at = band; at < FRAME_SAMPLES; at += BANDS) {
        peak = Math.max(peak, Math.abs(spectra[at]));
        energy += spectra[at] * spectra[at];
      }
      this.energies[band] = energy < SILENT_ENERGY ? 0 : energy;
      const fitting = Math.max(2, Math.min(MAX_SCALE_FACTOR - 1, Math.ceil(Math.log2(peak / SCALES[0]) / SCALE_STEP)));
      for (let option = 1; option < OPTIONS; option++) factors[band * OPTIONS + option] = fitting + option - 2;
    }
  }

  /** Sets `scaleFactors` and `deltaBits` to the best for this noise level. */
  choose(noiseLevel: number): void {
    const silence = this.priceOptions(noiseLevel);
    const isNear = Math.abs(noiseLevel - this.widthLevel) <= LEVELS_PER_WIDTH;
    if (!isNear) this.widthLevel = noiseLevel;
    let best = Infinity;
    for (const width of isNear ? [this.width] : DELTA_WIDTHS) {
      const end = this.cheapestPath(width);
      if (this.totals[end] >= best) continue;
      best = this.totals[end];
      this.width = width;
      for (let band = this.path.length - 1, at = end; band >= 0; band--, at = this.cameFrom[at]) {
        this.path[band] = at;
        this.scaleFactors[band] = this.factors[at];
      }
    }
    this.deltaBits = best < silence ? this.width : 0;
    if (this.deltaBits === 0) this.scaleFactors.fill(0);
  }

  /** The bits of the chosen scale factors and of their bands. Those below `boundary` have one level less noise. */
  size(noiseLevel: number, boundary: number): number {
    const { scaleFactors, deltaBits } = this;
    if (deltaBits === 0) return 3;
    let bits = 3 + SCALE_FACTOR_BITS + (scaleFactors.length - 1) * deltaBits;
    for (let band = 0; band < scaleFactors.length; band++) {
      const factor = scaleFactors[band];
      if (band > 0 && Math.abs(factor - scaleFactors[band - 1]) >= 1 << (deltaBits - 1)) bits += SCALE_FACTOR_BITS;
      if (factor > 0) bits += this.bits[this.measure(this.path[band], noiseLevel - (band < boundary ? 1 : 0))];
    }
    return bits;
  }

  /** Prices each option in bits, with its error counted in. Returns the price of a silent channel. */
  private priceOptions(noiseLevel: number): number {
    const { costs, energies } = this;
    // Steps are about the same at any scale; this is the one in the middle of resolution 9.
    const step = (SCALES[0] * 2 ** (((noiseLevel - 32.5) / 2.5) * SCALE_STEP)) / (LARGEST[9] + 0.5);
    const worth = BIT_WORTH * step * step;
    let silence = 0;
    for (let band = 0; band < this.path.length; band++) {
      const energy = energies[band];
      const price = energy === 0 ? 0 : Math.max(1, Math.min(MAX_WEIGHT, (HOLE_BITS * worth) / energy)) / worth;
      costs[band * OPTIONS] = energy * price;
      silence += energy * price;
      for (let at = band * OPTIONS + 1; at < (band + 1) * OPTIONS; at++) {
        const measured = this.measure(at, noiseLevel);
        costs[at] = this.bits[measured] + this.errors[measured] * price;
      }
    }
    return silence;
  }

  /** Fills `totals` and `cameFrom`, and returns where the cheapest path ends. */
  private cheapestPath(width: number): number {
    const { factors, costs, totals, cameFrom } = this;
    const reach = 1 << (width - 1);
    const end = this.path.length * OPTIONS;
    for (let at = 0; at < OPTIONS; at++) totals[at] = SCALE_FACTOR_BITS + costs[at];
    let best = cheapestOf(totals, 0);
    for (let first = OPTIONS; first < end; first += OPTIONS) {
      // Any option can follow the cheapest by an escape, so only a near one can do better.
      const byEscape = totals[best] + SCALE_FACTOR_BITS;
      for (let at = first; at < first + OPTIONS; at++) {
        let least = byEscape;
        let from = best;
        for (let before = first - OPTIONS; before < first; before++) {
          if (totals[before] >= least || Math.abs(factors[at] - factors[before]) >= reach) continue;
          least = totals[before];
          from = before;
        }
        cameFrom[at] = from;
        totals[at] = least + width + costs[at];
      }
      best = cheapestOf(totals, first);
    }
    return best;
  }

  /** Quantises a band with the option at `at`, unless that is done. Returns its place in `bits` and `errors`. */
  private measure(at: number, noiseLevel: number): number {
    const resolution = bandResolution(noiseLevel, this.factors[at]);
    const place = at * RESOLUTIONS + resolution;
    if (this.bits[place] > 0) return place;
    const { from, length } = LONG_CODES[resolution];
    const step = stepSize(this.factors[at], resolution);
    const largest = LARGEST[resolution];
    const inverse = 1 / step;
    const { spectra } = this;
    let bits = 0;
    let error = 0;
    for (let n = (at / OPTIONS) | 0; n < spectra.length; n += BANDS) {
      const value = Math.abs(spectra[n]);
      const magnitude = magnitudeOf(value, inverse, largest);
      bits += magnitude < from ? length - 1 : length;
      const miss = value - magnitude * step;
      error += miss * miss;
    }
    this.bits[place] = bits;
    this.errors[place] = error;
    return place;
  }
}

function cheapestOf(totals: Float64Array, first: number): number {
  let best = first;
  for (let at = first + 1; at < first + OPTIONS; at++) if (totals[at] < totals[best]) best = at;
  return best;
}
