import type { Defaults } from "../pipeline/root.ts";
import { blz, lz10, lz11, yaz0 } from "../rom/compression.ts";
import { dsRom, gbaRom, narc, nro, signatureScan, u8, zip } from "../rom/containers.ts";

export const ROM: Partial<Defaults> = {
  containers: [narc, u8, zip, nro, dsRom, gbaRom, yaz0, lz10, lz11, blz, signatureScan],
};
