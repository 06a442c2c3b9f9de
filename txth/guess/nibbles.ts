import type { Range } from "./sample.ts";

/** How a 4-bit code holds its sign. */
export type Signs = "complement" | "sign bit";

/** How often each value occurs in the low nibbles, then in the high ones. */
export function countNibbles(bytes: Uint8Array, ranges: readonly Range[]): Float64Array {
  const counts = new Float64Array(32);
  for (const { from, to } of ranges) {
    for (let at = from; at < to; at++) {
      counts[bytes[at] & 15]++;
      counts[16 + (bytes[at] >> 4)]++;
    }
  }
  return counts;
}

/** ADPCM goes up about as often as down, even for a sawtooth. Text, code and PCM do not. */
export function isBalanced(counts: Float64Array, signs: Signs): boolean {
  let [difference, total] = [0, 0];
  for (const half of [0, 16]) {
    for (let size = 1; size < 8; size++) {
      const [up, down] = [counts[half + size], counts[half + (signs === "complement" ? 16 - size : 8 + size)]];
      difference += Math.abs(up - down);
      total += up + down;
    }
  }
  return total > 64 && difference < total * 0.45 + Math.sqrt(total) * 2;
}

/** The bits that each byte takes, if its nibbles are as common as `counts` says. */
export function byteBits(counts: Float64Array): Float64Array {
  const total = counts.reduce((all, count) => all + count + 1, 0) / 2;
  return Float64Array.from({ length: 256 }, (_, byte) =>
    Math.log2((total * total) / ((counts[byte & 15] + 1) * (counts[16 + (byte >> 4)] + 1))),
  );
}
