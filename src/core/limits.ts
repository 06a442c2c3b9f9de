import { grouped, RomwaveError } from "./error.ts";

const MIB = 1024 * 1024;

/** What a file may ask for. Each is well above real games; docs/limits.md lists them. */
export const LIMITS = {
  /** Channels in one stream. */
  channels: 64,
  /** Samples a second. */
  sampleRate: 768_000,
  /** Samples a channel in one stream: over 11 hours at 48 kHz. */
  samples: 2_000_000_000,
  /** Seconds that a trusted sample count may claim past the end of its data. */
  paddedSeconds: 600,
  /** Bytes in one frame of a codec. */
  frameBytes: MIB,
  /** Entries in one container or table, and subsongs in one file. */
  entries: 200_000,
  /** Containers, compression and included files inside each other. */
  nesting: 16,
  /** Folders inside each other, within one container. */
  folderDepth: 64,
  /** Bytes of a header or table that is read in one piece. */
  tableBytes: 32 * MIB,
  /** Bytes that one compressed file may expand to in memory. */
  decompressedBytes: 128 * MIB,
  /** Bytes of a TXTH, TXTP, name table or tag file. */
  textBytes: 4 * MIB,
  /** TXTH files that one stream may include. */
  includes: 64,
  /** Segments and layers in one TXTP, nested ones included. */
  playlistParts: 4096,
  /** Commands that one track of a sequence may run without waiting. */
  sequenceSteps: 100_000,
  /** Seconds after which a sequence that neither ends nor loops is stopped. */
  sequenceSeconds: 1200,
  /** Samples of all channels that are held in memory to be encoded: 1 GiB. */
  encodedSamples: 512 * MIB,
  /** Pixels in one picture. */
  pixels: 16 * MIB,
} as const;

/** Returns `value`, or refuses it. Call it before allocating for a count that a file gave. */
export function checkLimit(limit: keyof typeof LIMITS, value: number, what: string, offset?: number): number {
  if (value <= LIMITS[limit]) return value;
  const detail = `${grouped(value)} ${what}, but the limit is ${grouped(LIMITS[limit])}`;
  throw new RomwaveError("limit", detail, { offset });
}
