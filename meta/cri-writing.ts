import { RomwaveError } from "../src/core/error.ts";

/** CRI's streaming reads whole sectors of a disc, so a loop's first frame is put at the start of one. */
export const SECTOR_BYTES = 0x800;

/** What players take of ADX and HCA. The headers' fields are wider. */
export const CRI_LIMITS = { channels: 8, sampleRate: 192_000, lowestSampleRate: 1000, keepsOutro: true } as const;

/** A game that expects an encrypted file needs its replacement under the same key. */
export function noKeyToMatch(format: string): never {
  const hint = "give the game's key with --key";
  throw new RomwaveError("missing", `the ${format} to be replaced is encrypted, and its key is needed`, { hint });
}
