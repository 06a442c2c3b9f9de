/** Each row of cipher 56's square is seeded by one byte of the key, or by two combined. */
const ROW_SEEDS = [
  [1],
  [1, 6],
  [2, 3],
  [2],
  [2, 1],
  [3, 4],
  [3],
  [3, 2],
  [4, 5],
  [4],
  [4, 3],
  [5, 6],
  [5],
  [5, 4],
  [6, 1],
  [6],
];

/** The plain byte for each stored one. Every cipher leaves 0x00 and 0xFF alone, and so a frame's sync word. */
export function decipherTable(cipher: number, key: bigint): Uint8Array {
  // CRI's library takes the key 0 for no encryption.
  if (cipher === 0 || (cipher === 56 && key === 0n)) return Uint8Array.from({ length: 256 }, (_, byte) => byte);
  const order = cipher === 1 ? cycle(0, 13, 11, 256) : keyedOrder(key - 1n);
  return Uint8Array.from([0x00, ...order.filter((byte) => byte !== 0x00 && byte !== 0xff), 0xff]);
}

/** A square of 16 by 16 bytes, read in strides of 17. Only the low 56 bits of the key count. */
function keyedOrder(key: bigint): number[] {
  const keyByte = (index: number): number => Number((key >> BigInt(index * 8)) & 0xffn);
  const square = nibbleOrder(keyByte(0)).flatMap((high, row) =>
    nibbleOrder(ROW_SEEDS[row].reduce((seed, index) => seed ^ keyByte(index), 0)).map((low) => (high << 4) | low),
  );
  return cycle(0, 1, 17, 256).map((index) => square[index]);
}

function nibbleOrder(seed: number): number[] {
  return cycle(seed >> 4, seed & 1 ? 13 : 5, (seed & 0xf) | 1, 16);
}

/** One whole period of a linear congruential generator, from the value after `start`. */
function cycle(start: number, multiplier: number, increment: number, modulus: number): number[] {
  let value = start;
  return Array.from({ length: modulus }, () => {
    value = (value * multiplier + increment) % modulus;
    return value;
  });
}
