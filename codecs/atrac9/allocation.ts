import { type Bits, FrameFault } from "./bits.ts";
import { FLOOR_CURVE, MAX_UNITS } from "./tables.ts";

/** By mode: how many eighths of a bit a unit gets for each step that it stands above the floor. */
const EIGHTHS = [8, 4, 3, 2];
/** The first unit of 16 coefficients. */
const FIRST_WIDEST = 20;

/** Works out from a block's noise floor how many bits each unit's coefficients have. */
export class Allocation {
  /** For each unit, after `allocate`. */
  readonly widths: Int32Array = new Int32Array(MAX_UNITS);
  private readonly floor: Int32Array = new Int32Array(MAX_UNITS);
  private mode: number = 0;
  private units: number = 0;
  /** So many of the lowest units get a bit more. */
  private favoured: number = 0;

  /** The floor is level, then curves between two units to another level. */
  read(bits: Bits, units: number): void {
    const mode = bits.read(2);
    const from = bits.read(mode === 0 ? 6 : 5);
    const to = mode === 0 ? bits.read(6) + 1 : 31;
    const low = bits.read(5);
    const high = mode === 0 ? bits.read(5) : 31;
    this.mode = mode;
    this.units = units;
    this.favoured = bits.read(4);
    if (from > to || to >= FLOOR_CURVE.length || this.favoured > units) {
      throw new FrameFault("has an impossible allocation of bits");
    }
    const direction = Math.sign(high - low);
    const rise = Math.abs(high - low) - 1;
    for (let unit = 0; unit < units; unit++) {
      if (unit < from || unit >= to) this.floor[unit] = unit < from ? low : high;
      else {
        const curve = FLOOR_CURVE[(((unit - from) * FLOOR_CURVE.length) / (to - from)) | 0];
        this.floor[unit] = low + direction * (1 + (((curve * rise) / 31) | 0));
      }
    }
  }

  allocate(factors: Int32Array): void {
    const { mode, units, floor, widths, favoured } = this;
    const eighths = EIGHTHS[mode];
    const most = mode === 0 ? 0 : 5;
    for (let unit = 0, overLower = 0; unit < units; unit++) {
      const factor = factors[unit];
      const overUpper = unit + 1 < units ? factor - factors[unit + 1] : 0;
      // A unit is not masked by a much quieter neighbour, so it counts as higher.
      const height = factor - floor[unit] + within(overLower - 1, most) + within(overUpper - 1, most);
      widths[unit] = within(((height * eighths) >> 3) - 1, 63) + (unit < favoured ? 3 : 2);
      overLower = 0 - overUpper;
    }
  }
}

/** Limits `value` to between 0 and `most` with no branch, as the data here would foil any prediction. */
function within(value: number, most: number): number {
  const over = (value & ~(value >> 31)) - most;
  return most + (over & (over >> 31));
}

/** The units that stand out from their neighbours, a bit for each. They have codes of their own. */
export function findPeaks(factors: Int32Array, units: number): number {
  let sum = 6;
  for (let unit = 0; unit < 12; unit++) sum += factors[unit];
  const lowAverage = (sum / 12) | 0;
  let peaks = 0;
  for (let unit = 8; unit < units; unit++) {
    const factor = factors[unit];
    const overLower = factor - factors[unit - 1];
    const overUpper = unit + 1 < units ? factor - factors[unit + 1] : 0;
    // A loud unit, among the wider ones, needs to stand out less.
    const margin = unit < 12 ? 2 : 2 + ((lowAverage - (unit < FIRST_WIDEST ? 1 : 2) - factor) >> 31);
    peaks |= (((margin - overLower) | (margin - overUpper) | (2 - overLower - overUpper)) >>> 31) << unit;
  }
  return peaks;
}
