import { type Bits, codebookOf, FrameFault } from "./bits.ts";
import type { Block } from "./block.ts";
import { DISTANCE_CODES, STEP_CODES } from "./codes.ts";
import { MAX_UNITS, TILTS } from "./tables.ts";

const STEP_BOOKS = /* @__PURE__ */ STEP_CODES.map((list) => codebookOf(list));
const DISTANCE_BOOKS = /* @__PURE__ */ DISTANCE_CODES.map((list) => codebookOf(list));
const steps = /* @__PURE__ */ new Int32Array(MAX_UNITS);

/**
 * Reads a channel's scale factors over those of the frame before. Mode 0 is a tilted walk. The first channel's other
 * modes are plain numbers, then distances and a walk from the frame before; the second's are distances and a walk from
 * the first channel, then distances from the frame before.
 */
export function readScaleFactors(bits: Bits, block: Block, index: number, startsSuperframe: boolean): void {
  const { factors } = block.channels[index];
  const count = block.scaledUnits;
  const mode = bits.read(2);
  if (mode === 0) readTilted(bits, factors, count);
  else if (mode === 1 && index === 0) readPlain(bits, factors, count);
  else {
    const looksBack = index === 0 || mode === 3;
    if (looksBack && startsSuperframe) throw new FrameFault("builds on scale factors that came before it");
    const base = looksBack ? factors : block.channels[0].factors;
    const shared = looksBack ? Math.min(count, block.earlierUnits) : count;
    if (mode + index === 3) readWalkFrom(bits, base, factors, shared);
    else readDistances(bits, base, factors, shared);
    for (let unit = shared; unit < count; unit++) factors[unit] = bits.read(5);
  }
  for (let unit = 0; unit < MAX_UNITS; unit++) {
    if (unit >= count) factors[unit] = 0;
    else if (factors[unit] >> 5 !== 0) throw new FrameFault("has an impossible scale");
  }
}

/** Leaves in `steps` a number of `width` bits, and others that each differ from the one before by a coded step. */
function readWalk(bits: Bits, width: number, count: number): void {
  const book = STEP_BOOKS[width - 1];
  steps[0] = bits.read(width);
  for (let unit = 1; unit < count; unit++) steps[unit] = (steps[unit - 1] + bits.symbol(book)) & ((1 << width) - 1);
}

function readTilted(bits: Bits, factors: Int32Array, count: number): void {
  const tilt = TILTS[bits.read(3)];
  const least = bits.read(5);
  readWalk(bits, bits.read(2) + 3, count);
  for (let unit = 0; unit < count; unit++) factors[unit] = least + steps[unit] - tilt[unit];
}

function readPlain(bits: Bits, factors: Int32Array, count: number): void {
  const width = bits.read(2) + 2;
  const least = width < 5 ? bits.read(5) : 0;
  for (let unit = 0; unit < count; unit++) factors[unit] = least + bits.read(width);
}

function readWalkFrom(bits: Bits, base: Int32Array, factors: Int32Array, count: number): void {
  const least = bits.read(5) - 16;
  readWalk(bits, bits.read(2) + 1, count);
  for (let unit = 0; unit < count; unit++) factors[unit] = base[unit] + least + steps[unit];
}

function readDistances(bits: Bits, base: Int32Array, factors: Int32Array, count: number): void {
  const width = bits.read(2) + 2;
  const book = DISTANCE_BOOKS[width - 2];
  for (let unit = 0; unit < count; unit++) {
    factors[unit] = (base[unit] + ((bits.symbol(book) << (32 - width)) >> (32 - width))) & 31;
  }
}
