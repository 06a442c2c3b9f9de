import { RomwaveError } from "../src/core/error.ts";
import { didYouMean } from "../src/core/names.ts";
import { entryOf } from "./fields.ts";
import { quoted } from "./text-file.ts";

/** By vgmstream's numbers for them, which is how a name table holds a codec. TXTH has no codec 13. */
// biome-ignore format: a table
const CODECS: readonly string[] = [
  "PSX", "XBOX", "NGC_DTK", "PCM16BE", "PCM16LE", "PCM8", "SDX2", "DVI_IMA", "MPEG", "IMA", "AICA", "MSADPCM",
  "NGC_DSP", "", "PSX_bf", "MS_IMA", "PCM8_U", "APPLE_IMA4", "ATRAC3", "ATRAC3PLUS", "XMA1", "XMA2", "FFMPEG", "AC3",
  "PCFX", "PCM4", "PCM4_U", "OKI16", "AAC", "TGC", "ASF", "EAXA", "OKI4S", "PCM24LE", "PCM24BE", "PCM16LE_U", "XA",
  "XA_EA", "CP_YM", "PCM_FLOAT_LE", "IMA_HV", "PCM8_SB", "HEVAG", "YMZ", "ULAW", "ALAW", "DPCM_KCEJ", "IMA_SNDS",
  "XBOX_SABER",
];

const ALIASES: Readonly<Record<string, string>> = { DSP: "NGC_DSP", DTK: "NGC_DTK", GCOM_ADPCM: "TGC" };

/** What people call some codecs. These are only suggested, so that a TXTH goes on working in vgmstream. */
const NICKNAMES: Readonly<Record<string, string>> = {
  PCM: "PCM16LE",
  PCM16: "PCM16LE",
  MP3: "MPEG",
  MP2: "MPEG",
  VAG: "PSX",
  XBOX_IMA: "XBOX",
  IMA_ADPCM: "IMA",
};

/** The number of a codec's name, in any letter case. */
export function codecNumber(word: string): number | undefined {
  const name = entryOf(ALIASES, word.toUpperCase()) ?? word.toUpperCase();
  const number = CODECS.findIndex((codec) => codec !== "" && codec.toUpperCase() === name);
  return number < 0 ? undefined : number;
}

/** The codec that a word names, or that has a number. */
export function codecOf(given: string | number): string {
  const codec = CODECS[typeof given === "number" ? given : (codecNumber(given) ?? -1)];
  if (codec) return codec;
  if (typeof given === "number") throw new RomwaveError("malformed", `there is no codec number ${given}`);
  const meant = entryOf(NICKNAMES, given.toUpperCase()) ?? given;
  const hint = didYouMean(meant, [...CODECS, ...Object.keys(ALIASES)]) ?? "docs/txth.md lists them";
  throw new RomwaveError("malformed", `unknown codec ${quoted(given)}`, { hint });
}
