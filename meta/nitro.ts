import type { Signature } from "../src/core/format.ts";
import { hasOrderMark } from "./nintendo-ware.ts";

/** The DS's sound timers count at half the bus clock. */
export const TIMER_HZ = 16_756_991;

/** Files of the DS sound library have their size at 0x08, and are little-endian whichever mark they bear. */
export function nitroSignature(magic: string, firstBlock: string): Signature {
  return { magic, size: (head) => (hasOrderMark(head) && head.has(0x10, firstBlock) ? head.u32(0x08) : undefined) };
}
