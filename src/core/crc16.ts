let table: Uint16Array | undefined;

/** The CRC with polynomial 0x8005, high bit first, from zero. Bytes that end with their own give 0. */
export function crc16(bytes: Uint8Array, start: number = 0, end: number = bytes.length): number {
  table ??= Uint16Array.from({ length: 256 }, (_, byte) => {
    let crc = byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x8000 ? 0x8005 : 0);
    return crc;
  });
  const steps = table;
  let crc = 0;
  for (let at = start; at < end; at++) crc = ((crc & 0xff) << 8) ^ steps[(crc >> 8) ^ bytes[at]];
  return crc;
}
