import { ByteReader } from "../../src/core/byte-reader.ts";
import { best, type Sample, sum } from "./sample.ts";
import { type Coding, type Coefs, Trial, type Turns } from "./trial.ts";

export const TABLE_BYTES = 0x20;
/** 1.0, in a coefficient's fixed point. */
const ONE = 2048;
const MOST_TRIED = 24;

/** Sixteen numbers in a header that could be a channel's DSP coefficients. */
export interface DspTable {
  readonly offset: number;
  /** As `coef_endianness` has it. */
  readonly order: string;
  readonly coefs: Coefs;
  /** How many of its eight predictors do anything. */
  readonly used: number;
}

/** Stands in when a file has no table: one gentle predictor, under which the sound is rough but can be known. */
export const STAND_IN_COEFS: Coefs = /* @__PURE__ */ Array.from({ length: 16 }, (_, n) => (n % 2 ? -0x500 : 0xc80));

/** Every place before `end` with eight predictors that do not run away, the fullest first. */
export function findTables(bytes: Uint8Array, end: number): DspTable[] {
  const found: DspTable[] = [];
  for (const order of ["BE", "LE", "BE_split", "LE_split"]) {
    const header = new ByteReader(bytes, order.startsWith("BE") ? "big" : "little");
    const [apart, stride] = order.endsWith("split") ? [16, 2] : [2, 4];
    for (let offset = 0; offset + TABLE_BYTES <= Math.min(end, bytes.length); offset += 2) {
      const coefs: number[] = [];
      let used = 0;
      for (let at = offset; coefs.length < 16; at += stride) {
        const [latest, earlier] = [header.i16(at), header.i16(at + apart)];
        if (Math.abs(earlier) > ONE * 1.05 || Math.abs(latest) > ONE * 1.1 - earlier) break;
        coefs.push(latest, earlier);
        if (Math.abs(latest) + Math.abs(earlier) > 0x100 && latest !== 0) used++;
      }
      if (coefs.length === 16 && used > 1) found.push({ offset, order, coefs, used });
    }
  }
  return best(found, ({ used }) => used, 256);
}

/** The fullest tables that do not overlap, in the order of the file: likely one a channel. */
export function separateTables(tables: readonly DspTable[]): DspTable[] {
  const kept: DspTable[] = [];
  for (const table of tables) {
    const isApart = kept.every(({ offset }) => Math.abs(offset - table.offset) >= TABLE_BYTES);
    if (isApart && table.order === tables[0].order && table.used >= tables[0].used - 3) kept.push(table);
  }
  return kept.sort((a, b) => a.offset - b.offset);
}

/** Where a header with these tables ends at the earliest, and where it would if it were one record a channel. */
export function headerEnds(tables: readonly DspTable[]): { least: number; likely: number[] } {
  const [first, last] = [tables[0].offset, tables[tables.length - 1].offset];
  const records = tables.length > 1 ? ((last - first) / (tables.length - 1)) * tables.length : 0;
  return { least: last + TABLE_BYTES, likely: [first + records, records] };
}

/** For each channel, the table under which it sounds best. One that is expected must be clearly beaten. */
export async function assignTables(
  sample: Sample,
  coding: Coding,
  turns: Turns,
  tables: readonly DspTable[],
): Promise<DspTable[]> {
  const expected = separateTables(tables);
  // A table with all eight predictors cannot be a neighbour's shifted by a few zeros.
  if (expected.length === turns.planes && expected.every(({ used }) => used === 8)) return expected;
  const tried = [...new Set([...expected, ...tables])].slice(0, MOST_TRIED);
  const trials = await Promise.all(tried.map(({ coefs }) => Trial.of(coding, [coefs])));
  return Array.from({ length: turns.planes }, (_, plane) => {
    // Under long blocks a spot lies in one channel, so each is moved to the same moment of this one.
    const spots = sample.spots.map(({ from, to }) => {
      const shift = (plane - (Math.floor(Math.max(0, from - turns.start) / turns.block) % turns.planes)) * turns.block;
      return { from: from + shift, to: to + shift };
    });
    const merit = (table: DspTable): number =>
      (table === expected[plane % expected.length] ? 150 : 0) -
      sum(spots, (spot) => trials[tried.indexOf(table)].bits(sample.bytes, turns, spot, plane));
    return best(tried, merit, 1)[0];
  });
}
