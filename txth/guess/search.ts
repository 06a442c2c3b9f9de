import type { Sample } from "./sample.ts";
import type { Starts } from "./start.ts";
import type { Trial, Turns } from "./trial.ts";

/** A way of taking turns, with the bits of evidence for it. Only differences between these mean anything. */
export interface Layout extends Turns {
  readonly bits: number;
}

/** What the search for a layout starts from. */
export interface Search {
  readonly sample: Sample;
  readonly trial: Trial;
  readonly starts: Starts;
  /** How many channels the header has DSP coefficients for. */
  readonly tables: number;
}

/** Blocks of up to this many samples are judged by whole stretches, and longer ones by their seams. */
export const SHORT_SAMPLES = 64;
export const LARGEST_BLOCK = 0x20000;
export const MORE_PLANES: readonly number[] = [3, 4, 5, 6, 8];
/** The most that an unlikely start counts against seams that are plain to see. */
const START_DOUBT = 40;

/** What is known of a layout before listening, in bits. */
export function prior({ starts, trial, tables }: Search, turns: Turns): number {
  const { planes, block } = turns;
  const units = block / trial.coding.unit;
  const rarity =
    planes === 1 ? 0 : 10 + (planes > 2 ? 8 + (planes % 2) * 4 : 0) + ((units & (units - 1)) === 0 ? 0 : 15);
  return Math.max(-START_DOUBT, starts.scoreTurns(turns)) - rarity + (planes === tables ? 16 : 0);
}

export function distinct(all: readonly Turns[]): Turns[] {
  return [
    ...new Map(
      all.map(({ start, planes, block }) => [`${start} ${planes} ${block}`, { start, planes, block }]),
    ).values(),
  ];
}
