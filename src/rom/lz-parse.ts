import { checkLimit } from "../core/limits.ts";

const MIN_MATCH = 3;

/** What one LZ format can express. A literal always costs 9 bits: its byte and its flag. */
export interface LzRules {
  readonly minDistance: number;
  readonly maxDistance: number;
  /** The forms of a match, shortest first: the longest that each can be, and its bits with the flag. */
  readonly forms: readonly { readonly longest: number; readonly bits: number }[];
  /** The stream may stop early, and leave the rest of the data as it is. */
  readonly mayStop?: boolean;
}

/** Appends the bytes of one match. */
export type MatchWriter = (put: (byte: number) => void, length: number, distance: number) => void;

const LITERAL_BITS = 9;
/** Data of few values, such as a mask, repeats any three bytes very often, so it is looked up by more. */
const LONG_KEY = 8;
/** A match this long is taken to be the best, or data that repeats would cost time in the square of its length. */
const LONG_ENOUGH = 0x120;
/** Up to this length every match is found and every length tried. Above it, a few of each. */
const SHORT_MATCH = 18;
const LONG_MATCH_TRIES = 64;

/**
 * Codes `data` as groups of eight literals or matches, each group after a byte of flags, by the shortest path through
 * all the matches. `consumed` is less than the whole only where the rules let the stream stop.
 */
export function packLz(
  data: Uint8Array,
  rules: LzRules,
  writeMatch: MatchWriter,
  literalFlag: 0 | 1 = 0,
): { packed: Uint8Array; consumed: number } {
  checkLimit("decompressedBytes", data.length, "bytes to compress");
  const { lengths, distances } = longestMatches(data, rules);
  chooseSteps(lengths, rules);
  const packed = new Uint8Array(data.length + (data.length >> 3) + 1);
  let size = 0;
  const put = (byte: number): void => {
    packed[size++] = byte;
  };
  let at = 0;
  for (let flags = 0, bit = 0; at < data.length && lengths[at] > 0; at += lengths[at], bit >>= 1) {
    if (bit === 0) [flags, bit] = [size++, 0x80];
    const isLiteral = lengths[at] === 1;
    if (isLiteral === (literalFlag === 1)) packed[flags] |= bit;
    if (isLiteral) put(data[at]);
    else writeMatch(put, lengths[at], distances[at]);
  }
  return { packed: packed.subarray(0, size), consumed: at };
}

/** For each position, the nearest earlier one whose first `keyBytes` bytes hash alike, or -1. */
function hashChains(data: Uint8Array, keyBytes: number): Int32Array {
  const earlier = new Int32Array(data.length).fill(-1);
  const latest = new Int32Array(1 << 15).fill(-1);
  for (let at = 0; at + keyBytes <= data.length; at++) {
    let hash = 0;
    for (let i = 0; i < keyBytes; i++) hash = Math.imul(hash + data[at + i], 0x9e3779b1);
    earlier[at] = latest[hash >>> 17];
    latest[hash >>> 17] = at;
  }
  return earlier;
}

function longestMatches(data: Uint8Array, rules: LzRules): { lengths: Int32Array; distances: Uint16Array } {
  const { minDistance, maxDistance, forms } = rules;
  const { longest } = forms[forms.length - 1];
  const shortChains = hashChains(data, MIN_MATCH);
  const longChains = hashChains(data, LONG_KEY);
  const lengths = new Int32Array(data.length);
  const distances = new Uint16Array(data.length);
  for (let at = 0, best = 0, distance = 0; at < data.length; at++) {
    const most = Math.min(longest, data.length - at);
    // What is left of the last match is still a match, and may now reach further.
    best = Math.max(best - 1, 0);
    if (best > 0) while (best < most && data[at + best] === data[at + best - distance]) best++;
    for (let hasGrown = true; hasGrown && best < most && best < LONG_ENOUGH; ) {
      hasGrown = false;
      // A longer match shares the bytes that end one past the best, and those are rarer than the first ones.
      const isLong = best + 1 >= LONG_KEY;
      const earlier = isLong ? longChains : shortChains;
      const tail = at + Math.max(best + 1 - (isLong ? LONG_KEY : MIN_MATCH), 0);
      const first = tail - Math.min(maxDistance, at);
      let tries = best < SHORT_MATCH ? maxDistance : LONG_MATCH_TRIES;
      // Where one candidate differed, the next most likely does too.
      for (let other = earlier[tail], miss = 0; other >= first && tries-- > 0; other = earlier[other]) {
        const back = tail - other;
        if (back < minDistance || data[at + miss] !== data[at + miss - back]) continue;
        for (miss = 0; miss < most && data[at + miss] === data[at + miss - back]; ) miss++;
        if (miss <= best) continue;
        best = miss;
        distance = back;
        hasGrown = true;
        break;
      }
    }
    lengths[at] = best;
    distances[at] = distance;
  }
  return { lengths, distances };
}

/** Turns each position's longest match into its best step: 1 for a literal, more for a match, 0 to stop. */
function chooseSteps(lengths: Int32Array, { forms, mayStop }: LzRules): void {
  const bitsFrom = new Int32Array(lengths.length + 1);
  for (let at = lengths.length - 1; at >= 0; at--) {
    let step = 1;
    let least = LITERAL_BITS + bitsFrom[at + 1];
    for (let form = 0, length = MIN_MATCH; length <= lengths[at]; form++) {
      const { longest, bits } = forms[form];
      const top = Math.min(longest, lengths[at]);
      if (top > SHORT_MATCH) length = Math.max(length, top - MIN_MATCH);
      for (; length <= top; length++) {
        if (bits + bitsFrom[at + length] > least) continue;
        least = bits + bitsFrom[at + length];
        step = length;
      }
    }
    const rawBits = (lengths.length - at) * 8;
    const stops = mayStop === true && rawBits <= least;
    lengths[at] = stops ? 0 : step;
    bitsFrom[at] = stops ? rawBits : least;
  }
}
