import { ByteWriter } from "../src/core/byte-writer.ts";
import type { Signature } from "../src/core/format.ts";
import { hasOrderMark } from "./nintendo-ware.ts";

/** The DS's sound timers count at half the bus clock. */
export const TIMER_HZ = 16_756_991;

/** Files of the DS sound library have their size at 0x08, and are little-endian whichever mark they bear. */
export function nitroSignature(magic: string, firstBlock: string): Signature {
  return { magic, size: (head) => (hasOrderMark(head) && head.has(0x10, firstBlock) ? head.u32(0x08) : undefined) };
}

/** The first 0x18 bytes of a file of `size` bytes that is one DATA block. */
export function nitroHeader(magic: string, size: number): ByteWriter {
  const writer = new ByteWriter().ascii(magic).u16(0xfeff, 0x0100).u32(size).u16(0x10, 1);
  return writer.ascii("DATA").u32(size - 0x10);
}
