import { type Bits, type Codebook, codebookOf, wordAt } from "./bits.ts";
import type { Channel } from "./block.ts";
import { LEVEL_CODES, PEAK_CODES } from "./codes.ts";
import { SCALES, UNIT_STARTS } from "./tables.ts";

/** What is wider than this is split, and its finer part comes after all the coarse ones. */
const COARSE_BITS = 16;
export const MAX_CODED_BITS = 7;

/** By width: the step between values, which span -1 to 1. */
const STEPS = /* @__PURE__ */ Float64Array.from({ length: 20 }, (_, width) => 2 / (2 ** width - 1));

export interface UnitCode extends Codebook {
  /** Coefficients in a symbol. */
  readonly packed: number;
}

const unitCodes: (UnitCode | undefined)[] = /* @__PURE__ */ Array.from({ length: 64 }, () => undefined);

/** The code for a unit of `size` coefficients of `width` bits. */
function unitCode(width: number, size: number, isPeak: boolean): UnitCode {
  const sizeIndex = 30 - Math.clz32(size);
  const key = (width << 3) | (sizeIndex << 1) | (isPeak ? 1 : 0);
  unitCodes[key] ??= buildCode((isPeak ? PEAK_CODES : LEVEL_CODES)[width - 2][sizeIndex], width, size);
  return unitCodes[key];
}

function buildCode(list: string, width: number, size: number): UnitCode {
  const packed = Math.min(size, width === 2 ? 4 : width <= 4 ? 2 : 1);
  const negate = (symbol: number): number => {
    let negated = 0;
    for (let at = 0; at < packed * width; at += width) negated |= (-(symbol >> at) & ((1 << width) - 1)) << at;
    return negated;
  };
  const { table, shift } = codebookOf(list, (symbol) => (symbol === 0 ? undefined : negate(symbol)));
  return { table, shift, packed };
}

/**
 * Reads and scales the coefficients of a channel's first `units`. Those of up to `codedBits` have Huffman codes, of
 * which `peaks` has a bit for each unit to choose.
 */
export function readCoefficients(
  bits: Bits,
  { spectrum, factors }: Channel,
  units: number,
  widths: Int32Array,
  codedBits: number,
  peaks: number,
): void {
  const { view } = bits;
  let { position } = bits;
  let hasFine = false;
  for (let unit = 0, at = 0; unit < units; unit++) {
    const end = UNIT_STARTS[unit + 1];
    const width = Math.min(widths[unit], COARSE_BITS);
    const spare = 32 - width;
    const step = STEPS[width] * SCALES[factors[unit]];
    if (width > codedBits) {
      hasFine ||= widths[unit] > COARSE_BITS;
      for (; at < end; at++, position += width) spectrum[at] = (wordAt(view, position) >> spare) * step;
      continue;
    }
    const { table, shift, packed } = unitCode(width, end - at, ((peaks >> unit) & 1) === 1);
    // Every unit has an even size, and the bits of one word are enough for two codes.
    while (at < end) {
      const word = wordAt(view, position);
      let entry = table[word >>> shift];
      position = (position + (entry & 0xf)) | 0;
      spectrum[at] = (((entry >> 4) << spare) >> spare) * step;
      if (packed === 1) {
        entry = table[(word << (entry & 0xf)) >>> shift];
        position = (position + (entry & 0xf)) | 0;
      } else entry >>= width;
      spectrum[at | 1] = (((entry >> 4) << spare) >> spare) * step;
      if (packed === 4) {
        spectrum[at | 2] = ((entry << 24) >> 30) * step;
        spectrum[at | 3] = ((entry << 22) >> 30) * step;
        at += 4;
      } else at += 2;
    }
  }
  for (let unit = 0; hasFine && unit < units; unit++) {
    const width = widths[unit] - COARSE_BITS + 1;
    if (width < 2) continue;
    const step = (STEPS[width] / 0xffff) * SCALES[factors[unit]];
    for (let at = UNIT_STARTS[unit]; at < UNIT_STARTS[unit + 1]; at++, position += width) {
      spectrum[at] += (wordAt(view, position) >> (32 - width)) * step;
    }
  }
  bits.position = position;
  spectrum.fill(0, UNIT_STARTS[units]);
}
