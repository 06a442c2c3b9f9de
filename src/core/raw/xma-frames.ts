import { type ByteSource, chunksOf } from "../byte-source.ts";
import type { Loop } from "../descriptor.ts";

const PACKET_BYTES = 0x800;
const PACKET_BITS = PACKET_BYTES * 8;
const FRAME_SAMPLES = 512;
const SUBFRAME_SAMPLES = 128;
const LENGTH_BITS = 15;

function bits(bytes: Uint8Array, from: number, count: number): number {
  let value = 0;
  for (let bit = from; bit < from + count; bit++) value = (value << 1) | ((bytes[bit >> 3] >> (~bit & 7)) & 1);
  return value;
}

/**
 * Shows `visit` the bit at which each frame of the first stream starts, in XMA 1 or 2. A packet's header gives the
 * start of its first frame, and how many packets of other streams follow.
 */
async function visitFrames(data: ByteSource, visit: (bit: number) => void): Promise<void> {
  let others = 0;
  let origin = 0;
  for await (const chunk of chunksOf(data)) {
    for (let start = 0; start + 4 <= chunk.length; start += PACKET_BYTES, origin += PACKET_BITS) {
      if (others-- > 0) continue;
      const packet = chunk.subarray(start, start + PACKET_BYTES);
      // A count of all ones marks a packet in which no frame starts.
      others = packet[3] === 0xff ? 0 : packet[3];
      if (packet[3] !== 0xff) for (const bit of framesIn(packet)) visit(origin + bit);
    }
  }
}

/** A frame starts with its length in bits, and its last bit says whether the packet has another. */
function* framesIn(packet: Uint8Array): Generator<number> {
  for (let bit = 32 + bits(packet, 6, LENGTH_BITS); bit < PACKET_BITS; ) {
    // A length that the end of the packet cuts through is that of a frame which goes on in the next.
    const length = bit + LENGTH_BITS > PACKET_BITS ? LENGTH_BITS : bits(packet, bit, LENGTH_BITS);
    if (length === 0 || length === 2 ** LENGTH_BITS - 1) return;
    yield bit;
    bit += length;
    if (bit < PACKET_BITS && bits(packet, bit - 1, 1) === 0) return;
  }
}

export async function countXmaSamples(data: ByteSource): Promise<number> {
  let samples = 0;
  await visitFrames(data, () => (samples += FRAME_SAMPLES));
  return samples;
}

/** XMA1 gives a loop as the bits at which two frames start, and a nibble each for the subframes within them. */
export async function findXmaLoop(data: ByteSource, given: Loop, subframes: number): Promise<Loop | undefined> {
  let [start, end, sample] = [0, 0, 0];
  await visitFrames(data, (bit) => {
    if (bit === given.start) start = sample;
    if (bit === given.end) end = sample;
    sample += FRAME_SAMPLES;
  });
  if (end <= start) return undefined;
  return { start: start + (subframes & 15) * SUBFRAME_SAMPLES, end: end + (subframes >> 4) * SUBFRAME_SAMPLES };
}
