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
  /** Seconds in one stream, whatever its rate: a day. */
  seconds: 86_400,
  /** Seconds that a trusted sample count may claim past the end of its data. */
  paddedSeconds: 600,
  /** The same, in samples of all channels. */
  paddedSamples: 128 * MIB,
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
  /** How many times compression and shared entries may multiply a file's bytes, through all its levels. */
  expansion: 2000,
  /** The same for one ZIP, once past `decompressedBytes`. Games and music do not shrink this much, taken together. */
  zipExpansion: 100,
  /** The same for what `extract` writes, once past `decompressedBytes`. */
  extractExpansion: 200,
  /** Bytes of the container that a manifest describes. */
  packedBytes: 65_536 * MIB,
  /** Headers that look right and are not, after which a scan stops. Chance gives a few. */
  falseHits: 1000,
  /** Steps from an ACB's cues to its waves. Cues may share their parts, so the size of the tables is no bound. */
  cueLinks: 2_000_000,
  /** Bytes of a TXTH, TXTP, name table or tag file. */
  textBytes: 4 * MIB,
  /** Characters in a line of one, comments aside. vgmstream takes 2,047. */
  lineLength: 8192,
  /** TXTH files that one stream may include. */
  includes: 64,
  /** Segments and layers in one TXTP, nested ones included. */
  playlistParts: 4096,
  /** Groups inside each other in a TXTP. Generated ones go some tens deep. */
  groupDepth: 256,
  /** Samples of all channels that a TXTP plays: over 11 hours of stereo at 48 kHz. */
  playlistSamples: 4_000_000_000,
  /** Commands that one track of a sequence may run without waiting. */
  sequenceSteps: 100_000,
  /** Seconds after which a sequence that neither ends nor loops is stopped. */
  sequenceSeconds: 1200,
  /** The same in ticks, which comes first only at a tempo of over 1,000. */
  sequenceTicks: MIB,
  /** The same in commands: over 6,000 a second. */
  sequenceCommands: 8 * MIB,
  /** Events of a sequence that is read for editing. */
  sequenceEvents: 500_000,
  /** Messages in a sequence's MIDI file. */
  midiMessages: 500_000,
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

/** Refuses a length, in samples a channel, by its count or by its time. */
export function checkDuration(samples: number, sampleRate: number): void {
  checkLimit("samples", samples, "samples");
  checkLimit("seconds", Math.ceil(samples / sampleRate), "seconds of audio");
}

/** Refuses to make up this many samples a channel, for a stream whose data ends early. */
export function checkPadding(samples: number, stream: { sampleRate: number; channels: number }): void {
  checkLimit("paddedSeconds", Math.floor(samples / stream.sampleRate), "seconds past the end of the data");
  checkLimit("paddedSamples", samples * stream.channels, "samples of all channels past the end of the data");
}
