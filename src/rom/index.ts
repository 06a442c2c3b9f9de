import type { Container } from "../core/container.ts";
import { blz, lz10, lz11, yaz0 } from "./compression.ts";
import { dsRom, gbaRom, narc, nro, signatureScan, u8, zip } from "./containers.ts";

/** The backward LZ leaves the start of a file as it is, magic and all, so it is tried first. */
export const ROM_CONTAINERS: readonly Container[] = [
  blz,
  narc,
  u8,
  zip,
  nro,
  dsRom,
  gbaRom,
  yaz0,
  lz10,
  lz11,
  signatureScan,
];
