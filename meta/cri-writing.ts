/** CRI's streaming reads whole sectors of a disc, so a loop's first frame is put at the start of one. */
export const SECTOR_BYTES = 0x800;

/** What players take of ADX and HCA. The headers' fields are wider. */
export const CRI_LIMITS = { channels: 8, sampleRate: 192_000, lowestSampleRate: 1000, keepsOutro: true } as const;
