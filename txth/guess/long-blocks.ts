import { headerNumbers } from "./fields.ts";
import { best } from "./sample.ts";
import { Breaks, SeamTest } from "./seams.ts";
import { distinct, LARGEST_BLOCK, type Layout, MORE_PLANES, prior, type Search, SHORT_SAMPLES } from "./search.ts";
import type { Turns } from "./trial.ts";

/** Many interleaves are tried at a few seams, and the few that last at many. */
export function longLayouts(search: Search): Layout[] {
  const { sample, trial, starts } = search;
  const breaks = new Breaks(sample, trial, starts.likeliest[0]);
  const test = (turns: Turns): SeamTest => new SeamTest(sample.bytes, trial, turns);
  const score = (each: SeamTest): number => each.evidence + prior(search, each.turns);
  const final = (each: SeamTest): number =>
    score(each) > 0 ? each.projected + prior(search, each.turns) : score(each);
  const screen = (all: Turns[], count: number): SeamTest[] =>
    best(all.map(test), (each) => score(each.trySeams(5)), count);
  const judge = (tests: SeamTest[]): SeamTest[] => best(tests, (each) => final(each.trySeams(48).tryTwins(12)), 4);

  const likely = best(screen(proposals(search, breaks), 40), (each) => score(each.trySeams(14).tryTwins(4)), 8);
  const leading = judge([...likely, ...screen(withMorePlanes(search, likely.slice(0, 4)), 5)]);
  if (leading.length === 0) return [];
  // Like channels show the interleave even from a start that misses its seams.
  const { turns } = leading[0];
  const seams = [...starts.likeliest, ...breaks.phases(turns.block, 8)];
  const moved = score(leading[0]) > -20 ? distinct(seams.flatMap((start) => starts.align({ ...turns, start }))) : [];
  const finalists = judge([...leading, ...screen(moved, 3)]);
  // Seams do not say which block is the first channel's.
  const reordered = starts
    .align(finalists[0].turns, 3)
    .slice(1)
    .map((other) => ({ ...other, bits: final(finalists[0]) + leadOf(search, other, finalists[0].turns) }));
  return best([...finalists.map((each) => ({ ...each.turns, bits: final(each) })), ...reordered], ({ bits }) => bits);
}

/** With more channels, a pair shows up at the right seams, or at the distance back to a channel's last block. */
function withMorePlanes(search: Search, pairs: readonly SeamTest[]): Turns[] {
  const { sample, starts } = search;
  const related = pairs.flatMap(({ turns: { start, block } }) =>
    [2, ...MORE_PLANES].flatMap((planes) => [
      { start, planes, block },
      { start, planes, block: block / (planes - 1) },
    ]),
  );
  const usual = powersOfTwo(search).flatMap((block) =>
    [4, 6].map((planes) => ({ start: starts.likeliest[0], planes, block })),
  );
  const aligned = [...related, ...usual]
    .filter(({ block }) => isLong(search, block))
    .flatMap((turns) => starts.align(turns));
  return distinct(aligned).filter(({ start, planes, block }) => start + planes * block * 2 <= sample.size);
}

/** The same seams count the same, so only the start and the likeness of the channels set the two apart. */
function leadOf({ sample, trial, starts }: Search, other: Turns, first: Turns): number {
  const isSameOrder = (other.start - first.start) % (first.planes * first.block) === 0;
  const bits = (turns: Turns): number =>
    starts.scoreTurns(turns) + (isSameOrder ? 0 : new SeamTest(sample.bytes, trial, turns).tryTwins(12).evidence);
  return bits(other) - bits(first);
}

function isLong({ sample, trial }: Search, block: number): boolean {
  return block % trial.coding.unit === 0 && trial.samplesIn(block) > SHORT_SAMPLES && block * 2 < sample.bytes.length;
}

function powersOfTwo(search: Search): number[] {
  const all = Array.from({ length: 18 }, (_, n) => search.trial.coding.unit << n);
  return all.filter((block) => block <= LARGEST_BLOCK && isLong(search, block));
}

/** The usual interleaves, those that the header or the size suggests, and those at which the sound breaks. */
function proposals(search: Search, breaks: Breaks): Turns[] {
  const { sample, trial, starts } = search;
  const { unit, phase } = trial.coding;
  const [first] = starts.likeliest;
  const planes = search.tables > 2 && search.tables <= 8 ? search.tables : 2;
  const end = sample.size - ((sample.size - phase) % unit);
  const turnsAt = (start: number, block: number): Turns => ({ start, planes, block });
  const usual = powersOfTwo(search).flatMap((block) =>
    [...starts.likeliest.slice(0, 4), end, ...breaks.phases(block, 2)].map((start) => turnsAt(start, block)),
  );
  // Among so many odd sizes, one would fit a seam or two by chance.
  const isOdd = (block: number): boolean => block * 6 <= sample.size && isLong(search, block);
  const grain = unit % 2 === 0 ? unit : unit * 2;
  const any: Turns[] = [];
  for (let block = grain; block <= LARGEST_BLOCK; block += block < 0x800 || 16 % grain ? grain : 16) {
    if (isOdd(block))
      any.push(...[...new Set([...starts.likeliest.slice(0, 4), end])].map((start) => turnsAt(start, block)));
  }
  const strength = ({ start, block }: Turns): number => breaks.strength(start, block);
  const whole = any.filter(({ start, block }) => start < end && (sample.size - start) % (block * planes) === 0);
  const round = any.filter(
    ({ start, block }) => start === first && block % 0x80 === 0 && block / (block & -block) < 16,
  );
  const named = [...headerNumbers(sample.bytes)]
    .filter(([block, at]) => at < first && block <= LARGEST_BLOCK && isLong(search, block))
    .map(([block]) => turnsAt(first, block));
  const picked = [any, whole, round, named].flatMap((group) => best(group, strength, 20));
  return distinct([...usual, ...picked].flatMap((turns) => starts.align(turns)));
}
