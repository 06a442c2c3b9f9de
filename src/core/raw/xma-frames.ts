import { type ByteSource, chunksOf } from "../byte-source.ts";

const PACKET_BYTES = 0x800;
const PACKET_BITS = PACKET_BYTES * 8;
const FRAME_SAMPLES = 512;
const LENGTH_BITS = 15;

function bits(bytes: Uint8Array, from: number, count: number): number {
  let value = 0;
  for (let bit = from; bit < from + count; bit++) value = (value << 1) | ((bytes[bit >> 3] >> (~bit & 7)) & 1);
  return value;
}

/**
 * Counts the frames of the first stream of XMA 1 or 2. A packet's header gives the bit at which its first frame
 * starts, and how many packets of other streams follow. A frame starts with its length in bits, and its last bit
 * says whether the packet has another.
 */
export async function countXmaSamples(data: ByteSource): Promise<number> {
  let frames = 0;
  let others = 0;
  for await (const chunk of chunksOf(data)) {
    for (let start = 0; start + 4 <= chunk.length; start += PACKET_BYTES) {
      if (others-- > 0) continue;
      const packet = chunk.subarray(start, start + PACKET_BYTES);
      // A count of all ones marks a packet in which no frame starts.
      others = packet[3] === 0xff ? 0 : packet[3];
      if (packet[3] !== 0xff) frames += framesIn(packet);
    }
  }
  return frames * FRAME_SAMPLES;
}

function framesIn(packet: Uint8Array): number {
  let frames = 0;
  for (let bit = 32 + bits(packet, 6, LENGTH_BITS); bit < PACKET_BITS; ) {
    // A length that the end of the packet cuts through is that of a frame which goes on in the next.
    if (bit + LENGTH_BITS > PACKET_BITS) return frames + 1;
    const length = bits(packet, bit, LENGTH_BITS);
    if (length === 0 || length === 2 ** LENGTH_BITS - 1) break;
    frames++;
    bit += length;
    if (bit < PACKET_BITS && bits(packet, bit - 1, 1) === 0) break;
  }
  return frames;
}
