import type { ByteSource } from "../../src/core/byte-source.ts";
import {
  assignTables,
  type DspTable,
  findTables,
  headerEnds,
  STAND_IN_COEFS,
  separateTables,
  TABLE_BYTES,
} from "./dsp-tables.ts";
import { findFrameless } from "./frameless.ts";
import { findFramed } from "./frames.ts";
import { findLayouts, type Layout, steadiness } from "./layout.ts";
import { joinsUp, swings } from "./plausible.ts";
import { best, type Sample, sum, takeSample } from "./sample.ts";
import { SeamTest } from "./seams.ts";
import { Starts } from "./start.ts";
import { type Coding, Trial, type Turns, unbroken } from "./trial.ts";

/** One way to read one file as audio. */
export interface Reading extends Turns {
  readonly coding: Coding;
  /** Each channel's DSP coefficients, if they were found. */
  readonly tables: readonly DspTable[];
  /** From 0 to 1. */
  readonly confidence: number;
}

const SMALLEST_FILE = 0x100;
/** Bits a byte within which a second codec is worth a search of its own. */
const CLOSE_SAVING = 0.12;
/** Bits of evidence that double a layout's odds. More than one, as seams are not independent. */
const BITS_TO_DOUBLE = 5;
const HALF_BYTES = 0x20000;

/** The ways in which a file reads as audio, the likeliest first. */
export async function findReadings(source: ByteSource): Promise<Reading[]> {
  if (source.size < SMALLEST_FILE) return [];
  const sample = await takeSample(source);
  if (sample.spots.length === 0) return [];
  const trials = await Promise.all(findFramed(sample).map((coding) => Trial.of(coding, standInFor(coding))));
  const framed = trials.filter((trial) => !/^(MS|XBOX)/.test(trial.coding.codec) || joinsUp(sample, trial));
  if (framed.length > 0) {
    const cost = (trial: Trial): number =>
      sum(sample.spots, (spot) => trial.bits(sample.bytes, unbroken(trial.coding), spot));
    const [trial] = best(framed, (each) => -cost(each));
    return (await readingsBy(source, sample, trial, 0.99)).readings;
  }
  const fits = await findFrameless(sample);
  const close = fits
    .filter(({ saving }) => saving > fits[0].saving - CLOSE_SAVING)
    .slice(0, fits[0]?.trial.coding.primer ? 3 : 2);
  const searched: { merit: number; readings: Reading[] }[] = [];
  for (const { trial, saving } of close) {
    const sureness = trial.coding.primer ? 0.95 : 0.99 - 0.6 * 2 ** (-3 * saving);
    const { readings, layouts } = await readingsBy(source, sample, trial, sureness);
    const [first] = layouts;
    // When the closest reading is a slow one, such as a picture's, the others are only its echoes.
    if (searched.length === 0 && !trial.coding.primer && !swings(sample, trial, first)) return [];
    const length = sum(sample.spots, ({ from, to }) => to - from);
    searched.push({
      readings,
      merit: saving * length * 0.1 + (trial.coding.primer ? steadyMerit(sample, trial, first) : 0),
    });
  }
  const shares = sharesOf(searched.map(({ merit }) => merit));
  const all = searched.flatMap(({ readings }, n) =>
    readings.map((each) => ({ ...each, confidence: each.confidence * shares[n] })),
  );
  return best(all, ({ confidence }) => confidence);
}

/** Yamaha's decoder centres itself, so its steadiness proves nothing. IMA is taken unless it drifts. */
function steadyMerit(sample: Sample, trial: Trial, turns: Turns): number {
  return trial.coding.codec.endsWith("IMA") ? (steadiness({ sample, trial }, turns) - 16) * 4 : 0;
}

function standInFor({ codec }: Coding): (readonly number[])[] | undefined {
  return codec === "NGC_DSP" ? [STAND_IN_COEFS] : undefined;
}

/** Bits of evidence, as shares of 1. */
function sharesOf(bits: readonly number[]): number[] {
  const odds = bits.map((each) => 2 ** ((each - Math.max(...bits)) / BITS_TO_DOUBLE));
  return odds.map((each) => each / sum(odds, Number));
}

async function readingsBy(
  source: ByteSource,
  sample: Sample,
  plain: Trial,
  sureness: number,
): Promise<{ readings: Reading[]; layouts: Layout[] }> {
  const { coding } = plain;
  let starts = new Starts(sample, plain);
  const found = coding.codec === "NGC_DSP" ? findTables(sample.bytes, starts.likeliest[0] + TABLE_BYTES * 4) : [];
  const expected = separateTables(found);
  let trial = plain;
  if (expected.length > 0) {
    trial = await Trial.of(
      coding,
      expected.map(({ coefs }) => coefs),
    );
    starts = new Starts(sample, plain, headerEnds(expected));
  }
  const inTurns = findLayouts({ sample, trial, starts, tables: expected.length });
  const halves = inTurns[0].planes === 1 && coding.lanes === 1 ? await inHalves(source, trial, starts, inTurns[0]) : [];
  const ranked = best([...inTurns, ...halves], ({ bits }) => bits);
  // Of the starts for one interleave, only the best is a guess of its own.
  const layouts = ranked.filter(
    (each) => each === ranked.find(({ planes, block }) => planes === each.planes && block === each.block),
  );
  const shares = sharesOf(layouts.map(({ bits }) => bits));
  const readings: Reading[] = [];
  for (const [n, { start, planes, block }] of layouts.slice(0, 3).entries()) {
    if (n > 0 && shares[n] < 0.01) break;
    const turns = { start, planes, block };
    const tables = found.length > 0 ? await assignTables(sample, coding, turns, found) : [];
    const isLacking = coding.codec === "NGC_DSP" && tables.length === 0;
    readings.push({ ...turns, coding, tables, confidence: sureness * shares[n] * (isLacking ? 0.6 : 1) });
  }
  return { readings, layouts };
}

/** One whole channel after the other has no seams to go by: only the likeness of the two halves. */
async function inHalves(source: ByteSource, trial: Trial, starts: Starts, mono: Layout): Promise<Layout[]> {
  const { unit } = trial.coding;
  const layouts: Layout[] = [];
  for (const start of starts.likeliest.filter((at) => (source.size - at) % (unit * 2) === 0)) {
    const block = (source.size - start) / 2;
    const length = Math.min(block, HALF_BYTES - (HALF_BYTES % unit));
    const skip = Math.floor((block - length) / 2 / unit) * unit;
    const both = new Uint8Array(length * 2);
    for (const half of [0, 1]) both.set(await source.read(start + half * block + skip, length), half * length);
    const { evidence } = new SeamTest(both, trial, { start: 0, planes: 2, block: length }).tryTwins(16);
    layouts.push({ start, planes: 2, block, bits: mono.bits + starts.score(start) + evidence - 24 });
  }
  return best(layouts, ({ bits }) => bits, 1);
}
