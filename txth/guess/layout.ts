import { copiedTurns } from "./copies.ts";
import { longLayouts } from "./long-blocks.ts";
import { driftFromStart } from "./plausible.ts";
import { best, glimpses, type Range, sum } from "./sample.ts";
import { distinct, type Layout, MORE_PLANES, prior, type Search, SHORT_SAMPLES } from "./search.ts";
import { type Turns, unbroken } from "./trial.ts";

const SHORT_UNITS: readonly number[] = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64];
/** Evidence that chance does not give. */
const SURE_BITS = 60;

/** How the channels take turns, the likeliest way first. */
export function findLayouts(search: Search): Layout[] {
  const { trial, starts } = search;
  const { coding } = trial;
  const copies = coding.lanes === 1 ? copiedTurns(search) : [];
  if (copies.length > 0)
    return ranked(
      search,
      copies.map((turns) => ({ ...turns, bits: prior(search, turns) })),
    );
  const straight = starts.likeliest.slice(0, coding.primer ? 6 : 1).map((start) => unbroken(coding, start));
  const mono = straight.map((turns) => ({ ...turns, bits: prior(search, turns) }));
  const short = coding.lanes === 1 ? shortLayouts(search) : [];
  // Short blocks break the sound everywhere, which would pass for the seams of any longer ones.
  const isShort = short.length > 0 && short[0].bits > SURE_BITS;
  const long =
    coding.lanes > 1 || (isShort && short[0].block === coding.unit && !coding.frames) ? [] : longLayouts(search);
  return ranked(search, [...mono, ...short, ...rescaled(search, long, isShort ? short[0] : undefined)]);
}

function ranked(search: Search, all: Layout[]): Layout[] {
  const { primer } = search.trial.coding;
  const settled = primer ? all.map((each) => ({ ...each, bits: each.bits + steadiness(search, each) })) : all;
  return best(settled, ({ bits }) => bits);
}

/** Where both short and long blocks have evidence, whole stretches decide between them. */
function rescaled(search: Search, long: Layout[], short: Layout | undefined): Layout[] {
  if (!short || long.length === 0) return long;
  const lead = stretchBits(search, short) - stretchBits(search, long[0]);
  return long.map((each) => ({ ...each, bits: each.bits - long[0].bits + short.bits + lead }));
}

function stretchBits({ sample, trial }: Search, turns: Turns, spots: readonly Range[] = sample.spots): number {
  const from = { ...turns, start: turns.start % (turns.planes * turns.block) };
  return sum(spots, (spot) => trial.bits(sample.bytes, turns.start > spot.from ? from : turns, spot));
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
    return distinct(seams.flatMap((start) => starts.align({ start, planes: 2, block })));
  });
  const screen = (all: Turns[]): Turns[] =>
    best(all, (turns) => prior(search, turns) / 4 - stretchBits(search, turns, glimpses(sample)), 3);
  const promising = distinct([...pairs.slice(0, 1), ...screen(pairs)]);
  const more = distinct(
    promising.slice(0, 3).flatMap((turns) => MORE_PLANES.flatMap((planes) => starts.align({ ...turns, planes }))),
  );
  return best([...promising, ...screen(more)].map(judge), ({ bits }) => bits, 2);
}

/**
 * Stereo whose channels are much the same predicts as well when it is read as mono. But its samples come in close
 * pairs, or are closer to the next but one than to the next.
 */
function pairing({ sample, trial }: Search, { planes, block }: Turns): number {
  const { unit, phase } = trial.coding;
  if (planes !== 2 || trial.samplesIn(block) !== 1) return -Infinity;
  const paired = sample.spots.filter(({ from, to }) => {
    const [{ samples }] = trial.decode(sample.bytes.subarray(from - (from % (unit * 2)) + phase, to));
    const toNext = [1, 1];
    let [toSecond, toFar, squares] = [0, 0, 0];
    for (let n = 2; n < samples.length; n++) {
      toNext[n & 1] += Math.abs(samples[n] - samples[n - 1]);
      squares += (samples[n] - samples[n - 1]) ** 2;
      toSecond += Math.abs(samples[n] - samples[n - 2]);
      toFar += Math.abs(samples[n] - samples[samples.length - n]);
    }
    // The few steps of a faint 8-bit sound fall unevenly by chance.
    const isUneven = Math.abs(toNext[0] - toNext[1]) > Math.max(Math.max(...toNext) * 0.2, 3 * Math.sqrt(squares));
    return isUneven || toSecond < Math.min(toFar * 0.6, (toNext[0] + toNext[1]) * 0.95);
  });
  return paired.length >= sample.spots.length * 0.6 ? SURE_BITS * 2 : -Infinity;
}

/** ADPCM with no headers keeps every error for good, so only the right start and turns leave it centred. */
function steadiness({ sample, trial }: Search, turns: Turns): number {
  const { offset, wander } = driftFromStart(sample, trial, turns);
  return -8 * Math.log2(offset + wander + 0.002);
}
