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
import { findLayouts } from "./layout.ts";
import { driftFromStart, joinsUp, swings } from "./plausible.ts";
import { best, type Sample, sum, takeSample } from "./sample.ts";
import { SeamTest } from "./seams.ts";
import type { Layout, Search } from "./search.ts";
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
const MOST_LAYOUTS = 3;
/** Bits of evidence for a codec that saves one bit a byte more than another. */
const WEIGHT_OF_SAVING = 400;
/** Bits of evidence that double a layout's odds. More than one, as seams are not independent. */
const BITS_TO_DOUBLE = 5;
const HALF_BYTES = 0x20000;

/** The ways in which a file reads as audio, the likeliest first. */
export async function findReadings(source: ByteSource): Promise<Reading[]> {
  if (source.size < SMALLEST_FILE) return [];
  const sample = await takeSample(source);
  if (sample.spots.length === 0) return [];
  return (await readFramed(source, sample)) ?? (await readFrameless(source, sample));
}

async function readFramed(source: ByteSource, sample: Sample): Promise<Reading[] | undefined> {
  const codings = findFramed(sample);
  const trials = await Promise.all(
    codings.map((each) => Trial.of(each, each.codec === "NGC_DSP" ? [STAND_IN_COEFS] : undefined)),
  );
  const framed = trials.filter((trial) => !/^(MS|XBOX)/.test(trial.coding.codec) || joinsUp(sample, trial));
  if (framed.length === 0) return undefined;
  const cost = (trial: Trial): number =>
    sum(sample.spots, (spot) => trial.bits(sample.bytes, unbroken(trial.coding), spot));
  const [trial] = best(framed, (each) => -cost(each));
  const starts = new Starts(sample, trial);
  const search = { sample, trial, starts, tables: 0 };
  if (trial.coding.codec === "NGC_DSP") return readDsp(source, search);
  return scaled(await layOut(source, search), 0.99);
}

/** DSP cannot be decoded, and so not laid out, before its coefficients are found. */
async function readDsp(source: ByteSource, plain: Search): Promise<Reading[]> {
  const { sample } = plain;
  const { coding } = plain.trial;
  const found = findTables(sample.bytes, plain.starts.likeliest[0] + TABLE_BYTES * 4);
  const expected = separateTables(found);
  if (expected.length === 0) return scaled(await layOut(source, plain), 0.6);
  const trial = await Trial.of(
    coding,
    expected.map(({ coefs }) => coefs),
  );
  const starts = new Starts(sample, trial, headerEnds(expected));
  const readings = scaled(await layOut(source, { sample, trial, starts, tables: expected.length }), 0.99);
  return Promise.all(
    readings.map(async (each) => ({ ...each, tables: await assignTables(sample, coding, each, found) })),
  );
}

async function readFrameless(source: ByteSource, sample: Sample): Promise<Reading[]> {
  const fits = await findFrameless(sample);
  if (fits.length === 0) return [];
  const [{ trial, saving }] = fits;
  const { unit, phase, lanes, primer } = trial.coding;
  const readings = await layOut(source, { sample, trial, starts: new Starts(sample, trial), tables: 0 });
  // When the closest reading is a slow one, such as a picture's, the others are only its echoes.
  if (!primer && !swings(sample, trial, readings[0])) return [];
  // Codecs with the same units are laid out alike.
  const rivals = fits.filter(
    ({ trial: { coding } }) =>
      coding.unit === unit && coding.phase === phase && coding.lanes === lanes && !coding.primer === !primer,
  );
  const shares = sharesOf(
    rivals.map((fit) => (fit.saving + (primer ? imaCredit(sample, fit.trial, readings[0]) : 0)) * WEIGHT_OF_SAVING),
  );
  const sureness = 0.99 - 0.6 * 2 ** (-3 * Math.max(0, saving));
  const all = rivals.flatMap(({ trial: { coding } }, n) =>
    scaled(readings, sureness * shares[n]).map((each) => ({ ...each, coding })),
  );
  return best(all, ({ confidence }) => confidence);
}

/** IMA and Yamaha's ADPCM predict each other's bytes about as well. But IMA wanders on any but its own. */
function imaCredit(sample: Sample, trial: Trial, turns: Turns): number {
  if (!trial.coding.codec.endsWith("IMA")) return 0;
  const { wander } = driftFromStart(sample, trial, turns);
  return wander < 0.05 ? 0.6 : wander < 0.3 ? 0.15 : -0.15;
}

function scaled(readings: readonly Reading[], factor: number): Reading[] {
  return readings.map((each) => ({ ...each, confidence: each.confidence * factor }));
}

/** Bits of evidence, as shares of 1. */
function sharesOf(bits: readonly number[]): number[] {
  const odds = bits.map((each) => 2 ** ((each - Math.max(...bits)) / BITS_TO_DOUBLE));
  return odds.map((each) => each / sum(odds, Number));
}

/** The likeliest few layouts, each with its share of the confidence. */
async function layOut(source: ByteSource, search: Search): Promise<Reading[]> {
  const { coding } = search.trial;
  const inTurns = findLayouts(search);
  const halves = inTurns[0].planes === 1 && coding.lanes === 1 ? await inHalves(source, search, inTurns[0]) : [];
  const ranked = best([...inTurns, ...halves], ({ bits }) => bits);
  // Of the starts for one interleave, only the best is a guess of its own.
  const layouts = ranked.filter(
    (each) => each === ranked.find(({ planes, block }) => planes === each.planes && block === each.block),
  );
  const shares = sharesOf(layouts.map(({ bits }) => bits));
  return layouts
    .slice(0, MOST_LAYOUTS)
    .map(({ start, planes, block }, n) => ({ start, planes, block, coding, tables: [], confidence: shares[n] }))
    .filter(({ confidence }) => confidence >= 0.01);
}

/** One whole channel after the other has no seams to go by: only the likeness of the two halves. */
async function inHalves(source: ByteSource, { trial, starts }: Search, mono: Layout): Promise<Layout[]> {
  const { unit } = trial.coding;
  const layouts: Layout[] = [];
  for (const start of starts.likeliest.slice(0, 4).filter((at) => (source.size - at) % (unit * 2) === 0)) {
    const block = (source.size - start) / 2;
    const length = Math.min(block, HALF_BYTES - (HALF_BYTES % unit));
    const skip = Math.floor((block - length) / 2 / unit) * unit;
    const both = new Uint8Array(length * 2);
    for (const half of [0, 1]) both.set(await source.read(start + half * block + skip, length), half * length);
    const likeness = (apart: number): number =>
      new SeamTest(both, trial, { start: 0, planes: 2, block: apart }).tryTwins(16).evidence;
    // A held note is like itself at any distance.
    const controls = [0.97, 0.93, 0.89].map((part) => likeness(Math.ceil((length * part) / unit) * unit));
    const evidence = likeness(length) - Math.max(0, ...controls) * 2;
    layouts.push({ start, planes: 2, block, bits: mono.bits + starts.score(start) + evidence - 24 });
  }
  return best(layouts, ({ bits }) => bits, 1);
}
