import { headerNumbers } from "./fields.ts";
import { driftOf } from "./prediction.ts";
import { best, type Sample, sum } from "./sample.ts";
import { Breaks, SeamTest } from "./seams.ts";
import type { Starts } from "./start.ts";
import { gather, type Trial, type Turns, unbroken } from "./trial.ts";

/** A way of taking turns, with the bits of evidence for it. Only differences between these mean anything. */
export interface Layout extends Turns {
  readonly bits: number;
}

/** Blocks of up to this many samples are judged by whole stretches, and longer ones by their seams. */
const SHORT_SAMPLES = 64;
const SHORT_UNITS: readonly number[] = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64];
const MORE_PLANES: readonly number[] = [3, 4, 5, 6, 8];
const LARGEST_BLOCK = 0x20000;
/** The most that an unlikely start counts against seams that are plain to see. */
const START_DOUBT = 40;
/** Evidence that chance does not give. */
const SURE_BITS = 60;

export interface Search {
  readonly sample: Sample;
  readonly trial: Trial;
  readonly starts: Starts;
  /** How many channels the header has DSP coefficients for. */
  readonly tables: number;
}

/** How the channels take turns, the likeliest way first. */
export function findLayouts(search: Search): Layout[] {
  const { trial, starts } = search;
  const { coding } = trial;
  const straight = starts.likeliest.slice(0, coding.primer ? 6 : 1).map((start) => unbroken(coding, start));
  const mono = straight.map((turns) => ({ ...turns, bits: prior(search, turns) }));
  const short = coding.lanes === 1 ? shortLayouts(search) : [];
  // Short blocks break the sound everywhere, which would pass for the seams of any longer ones.
  const isShort = short.length > 0 && short[0].bits > SURE_BITS;
  const long =
    coding.lanes > 1 || (isShort && short[0].block === coding.unit && !coding.frames) ? [] : longLayouts(search);
  const all = [...mono, ...short, ...rescaled(search, long, isShort ? short[0] : undefined)];
  const settled = coding.primer ? all.map((each) => ({ ...each, bits: each.bits + steadiness(search, each) })) : all;
  return best(settled, ({ bits }) => bits);
}

/** Where both short and long blocks have evidence, whole stretches decide between them. */
function rescaled(search: Search, long: Layout[], short: Layout | undefined): Layout[] {
  if (!short || long.length === 0) return long;
  const lead = stretchBits(search, short) - stretchBits(search, long[0]);
  return long.map((each) => ({ ...each, bits: each.bits - long[0].bits + short.bits + lead }));
}

function stretchBits({ sample, trial }: Search, turns: Turns): number {
  const from = { ...turns, start: turns.start % (turns.planes * turns.block) };
  return sum(sample.spots, (spot) => trial.bits(sample.bytes, turns.start > spot.from ? from : turns, spot));
}

/** What is known of a layout before listening, in bits. */
function prior({ starts, trial, tables }: Search, turns: Turns): number {
  const { planes, block } = turns;
  const units = block / trial.coding.unit;
  const rarity =
    planes === 1 ? 0 : 10 + (planes > 2 ? 8 + (planes % 2) * 4 : 0) + ((units & (units - 1)) === 0 ? 0 : 9);
  return Math.max(-START_DOUBT, starts.scoreTurns(turns)) - rarity + (planes === tables ? 16 : 0);
}

function shortLayouts(search: Search): Layout[] {
  const { trial, starts, sample } = search;
  const { coding } = trial;
  const straight = stretchBits(search, unbroken(coding));
  // Reading in turns never saves as little as this by right, but it can by chance.
  const margin = sum(sample.spots, ({ from, to }) => to - from) * 0.004;
  const judge = (turns: Turns): Layout => ({
    ...turns,
    bits: Math.max(straight - stretchBits(search, turns) - margin, pairing(search, turns)) + prior(search, turns),
  });
  const blocks = SHORT_UNITS.filter((units) => units * trial.unitSamples <= SHORT_SAMPLES).map(
    (units) => units * coding.unit,
  );
  const pairs = blocks.flatMap((block) => {
    const seams = [...starts.likeliest.slice(0, 2), sample.size - ((sample.size - coding.phase) % coding.unit)];
    return distinct(seams.flatMap((start) => starts.align({ start, planes: 2, block }))).map(judge);
  });
  const promising = [...pairs.slice(0, 1), ...best(pairs, ({ bits }) => bits, 2)];
  const more = distinct(
    promising.flatMap((turns) => MORE_PLANES.flatMap((planes) => starts.align({ ...turns, planes }))),
  );
  return best([...pairs, ...more.map(judge)], ({ bits }) => bits, 2);
}

/**
 * Stereo whose channels are much the same predicts as well when it is read as mono. But its samples come in close
 * pairs, or are closer to the next but one than to the next.
 */
function pairing({ sample, trial }: Search, { planes, block }: Turns): number {
  const { unit, phase } = trial.coding;
  if (planes !== 2 || trial.samplesIn(block) !== 1) return -Infinity;
  const toNext = [1, 1];
  let [toSecond, level] = [0, 0];
  for (const { from, to } of sample.spots) {
    const [{ samples }] = trial.decode(sample.bytes.subarray(from - (from % (unit * 2)) + phase, to));
    for (let n = 2; n < samples.length; n++) {
      toNext[n & 1] += Math.abs(samples[n] - samples[n - 1]);
      toSecond += Math.abs(samples[n] - samples[n - 2]);
      level += Math.abs(samples[n]);
    }
  }
  const isPaired = Math.min(...toNext) < Math.max(...toNext) * 0.8;
  return isPaired || toSecond < Math.min(level * 0.8, (toNext[0] + toNext[1]) * 0.95) ? SURE_BITS * 2 : -Infinity;
}

/** Many interleaves are tried at a few seams, and the few that last at many. */
function longLayouts(search: Search): Layout[] {
  const { sample, trial, starts } = search;
  const test = (turns: Turns): SeamTest => new SeamTest(sample.bytes, trial, turns);
  const score = (each: SeamTest): number => each.evidence + prior(search, each.turns);
  const final = (each: SeamTest): number =>
    score(each) > 0 ? each.projected + prior(search, each.turns) : score(each);
  const pairs = best(proposals(search).map(test), (each) => score(each.trySeams(5)), 40);
  const likely = best(pairs, (each) => score(each.trySeams(14).tryTwins(4)), 8);
  // With more channels, a pair shows up at the right seams, or at the distance back to a channel's last block.
  const more = likely
    .slice(0, 4)
    .flatMap(({ turns }) =>
      MORE_PLANES.flatMap((planes) =>
        [turns.block, turns.block / (planes - 1)]
          .filter((block) => isLong(search, block))
          .flatMap((block) => starts.align({ start: turns.start, planes, block })),
      ),
    );
  const usual = powersOfTwo(search).flatMap((block) =>
    [4, 6].flatMap((planes) => starts.align({ start: starts.likeliest[0], planes, block })),
  );
  const wider = best(
    distinct([...more, ...usual])
      .filter(({ start, planes, block }) => start + planes * block * 2 <= sample.size)
      .map(test),
    (each) => score(each.trySeams(5)),
    5,
  );
  const finalists = best([...likely, ...wider], (each) => final(each.trySeams(48).tryTwins(12)), 4);
  // Seams do not say which block is the first channel's.
  const others = starts.align(finalists[0]?.turns ?? unbroken(trial.coding), finalists.length > 0 ? 3 : 0).slice(1);
  const reordered = others.map((turns) => ({
    ...turns,
    bits: reorderedBits(search, finalists[0], test(turns), final),
  }));
  return best([...finalists.map((each) => ({ ...each.turns, bits: final(each) })), ...reordered], ({ bits }) => bits);
}

/** The same seams count the same, so only the start and the likeness of the channels set the two apart. */
function reorderedBits(search: Search, first: SeamTest, other: SeamTest, final: (test: SeamTest) => number): number {
  const { sample, trial, starts } = search;
  const { start, planes, block } = first.turns;
  const isSameOrder = (other.turns.start - start) % (planes * block) === 0;
  const own = (test: SeamTest): number =>
    (isSameOrder ? 0 : test.tryTwins(12).evidence) + starts.scoreTurns(test.turns);
  return final(first) + own(other) - own(new SeamTest(sample.bytes, trial, first.turns));
}

function isLong({ sample, trial }: Search, block: number): boolean {
  return block % trial.coding.unit === 0 && trial.samplesIn(block) > SHORT_SAMPLES && block * 2 < sample.bytes.length;
}

function powersOfTwo(search: Search): number[] {
  const all = Array.from({ length: 18 }, (_, n) => search.trial.coding.unit << n);
  return all.filter((block) => block <= LARGEST_BLOCK && isLong(search, block));
}

/** Stereo at the usual interleaves, at those that the header or the size suggest, and where the sound breaks. */
function proposals(search: Search): Turns[] {
  const { sample, trial, starts } = search;
  const { unit, phase } = trial.coding;
  const [first] = starts.likeliest;
  const end = sample.size - ((sample.size - phase) % unit);
  const breaks = new Breaks(sample, trial, first);
  const pair = (start: number, block: number): Turns => ({ start, planes: 2, block });
  const usual = powersOfTwo(search).flatMap((block) =>
    [...starts.likeliest.slice(0, 4), end, ...breaks.phases(block, 2)].map((start) => pair(start, block)),
  );
  const grain = unit % 2 === 0 ? unit : unit * 2;
  const any: Turns[] = [];
  for (let block = grain; block <= LARGEST_BLOCK; block += block < 0x800 || 16 % grain ? grain : 16) {
    if (isLong(search, block))
      any.push(...[...new Set([...starts.likeliest.slice(0, 4), end])].map((start) => pair(start, block)));
  }
  const strength = ({ start, block }: Turns): number => breaks.strength(start, block);
  const whole = any.filter(({ start, block }) => start < end && (sample.size - start) % (block * 2) === 0);
  const round = any.filter(
    ({ start, block }) => start === first && block % 0x80 === 0 && block / (block & -block) < 16,
  );
  const named = [...headerNumbers(sample.bytes)]
    .filter(([block, at]) => at < first && block <= LARGEST_BLOCK && isLong(search, block))
    .map(([block]) => pair(first, block));
  const picked = [any, whole, round, named].flatMap((group) => best(group, strength, 20));
  return distinct([...usual, ...picked].flatMap((turns) => starts.align(turns)));
}

function distinct(all: readonly Turns[]): Turns[] {
  return [
    ...new Map(
      all.map(({ start, planes, block }) => [`${start} ${planes} ${block}`, { start, planes, block }]),
    ).values(),
  ];
}

/** ADPCM with no headers keeps every error for good, so only the right start and turns leave it centred. */
export function steadiness({ sample, trial }: Pick<Search, "sample" | "trial">, turns: Turns): number {
  const length = Math.floor(Math.min(sample.bytes.length - turns.start, sample.spots[0].to + 0x20000) / turns.planes);
  const signals = Array.from({ length: turns.planes }, (_, plane) =>
    trial.decode(gather(sample.bytes, turns, plane, 0, length)),
  );
  const drifts = signals.flat().map(({ samples }) => driftOf(samples));
  return (-8 * sum(drifts, ({ offset, wander }) => Math.log2(offset + wander + 0.002))) / drifts.length;
}
