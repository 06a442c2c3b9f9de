import type { Codec } from "../src/core/codec.ts";
import { adxCodec } from "./adx.ts";
import { afc } from "./afc.ts";
import { asf } from "./asf.ts";
import { atrac9 } from "./atrac9/index.ts";
import { appleIma, msIma, saberIma, xboxIma } from "./block-ima.ts";
import { kcejDpcm, sdx2 } from "./dpcm.ts";
import { dsIma } from "./ds-ima.ts";
import { dspCodec } from "./dsp.ts";
import { dtk } from "./dtk.ts";
import { eaXa } from "./ea-xa.ts";
import { aLaw, muLaw } from "./g711.ts";
import { highVoltageIma, sndsIma } from "./game-ima.ts";
import { hcaCodec } from "./hca/index.ts";
import { hevag } from "./hevag.ts";
import { camelotIma, dviIma, ima } from "./ima.ts";
import { mpeg } from "./mpeg.ts";
import { msAdpcm } from "./ms-adpcm.ts";
import { oki4s, oki16, pcfx, pcfxEncoder, pcfxEncoderLoud } from "./oki.ts";
import { pcm8, pcm8SignBit, pcm8Unsigned, pcm16be, pcm16le, pcm16leUnsigned } from "./pcm.ts";
import { pcm4, pcm4High, pcm4Unsigned, pcm4UnsignedHigh } from "./pcm4.ts";
import { psx, psxBadFlags } from "./psx.ts";
import { tgc } from "./tgc.ts";
import { WIDE_PCM_CODECS } from "./wide-pcm.ts";
import { saturnXa, xa } from "./xa.ts";
import { aica, capcomYamaha, ymz } from "./yamaha.ts";

// biome-ignore format: a family a line
export const CODECS: readonly Codec[] = [
  dspCodec, afc,
  pcm16le, pcm16be, pcm16leUnsigned, pcm8, pcm8Unsigned, pcm8SignBit,
  ...WIDE_PCM_CODECS,
  pcm4, pcm4High, pcm4Unsigned, pcm4UnsignedHigh,
  muLaw, aLaw, sdx2, kcejDpcm,
  ima, dviIma, camelotIma, highVoltageIma, sndsIma, dsIma, msIma, xboxIma, saberIma, appleIma,
  psx, psxBadFlags, hevag, xa, saturnXa, dtk, eaXa,
  aica, ymz, capcomYamaha,
  oki16, oki4s, pcfx, pcfxEncoder, pcfxEncoderLoud,
  msAdpcm, asf, tgc,
  adxCodec, hcaCodec, atrac9, mpeg,
];
