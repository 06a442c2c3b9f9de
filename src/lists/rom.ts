import type { Defaults } from "../pipeline/root.ts";
import { blz, lz10, lz11, yaz0 } from "../rom/compression.ts";
import { dsRom, narc } from "../rom/containers.ts";

export const ROM: Partial<Defaults> = { containers: [narc, dsRom, yaz0, lz10, lz11, blz] };
