import type { Codec } from "../src/core/codec.ts";
import { dsIma } from "./ds-ima.ts";
import { dspCodec } from "./dsp.ts";
import { camelotIma, dviIma, ima } from "./ima.ts";
import { pcm8, pcm8SignBit, pcm8Unsigned, pcm16be, pcm16le, pcm16leUnsigned } from "./pcm.ts";

export const CODECS: readonly Codec[] = [
  dspCodec,
  pcm16le,
  pcm16be,
  pcm16leUnsigned,
  pcm8,
  pcm8Unsigned,
  pcm8SignBit,
  ima,
  dviIma,
  camelotIma,
  dsIma,
];
