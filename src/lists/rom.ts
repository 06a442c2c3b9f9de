import type { Defaults } from "../pipeline/root.ts";
import { blz, lz10, lz11, yaz0 } from "../rom/compression.ts";
import { dsRom, gbaRom, narc, nro, signatureScan, u8, zip } from "../rom/containers.ts";

/** The backward LZ leaves the start of a file as it is, magic and all, so it is tried first. */
export const ROM: Partial<Defaults> = {
  containers: [blz, narc, u8, zip, nro, dsRom, gbaRom, yaz0, lz10, lz11, signatureScan],
};
