import { RomwaveError } from "../core/error.ts";
import type { Encoder, Writer } from "../core/writer.ts";

/** By their usual extensions. */
export const WRITERS = {
  brstm: async () => (await import("../../meta/brstm-writer.ts")).brstmWriter,
  bcstm: async () => (await import("../../meta/bxstm-writer.ts")).bcstmWriter,
  bfstm: async () => (await import("../../meta/bxstm-writer.ts")).bfstmWriter,
  dsp: async () => (await import("../../meta/dsp-writer.ts")).dspWriter,
  idsp: async () => (await import("../../meta/idsp-writer.ts")).idspWriter,
  genh: async () => (await import("../../meta/genh-writer.ts")).genhWriter,
  hps: async () => (await import("../../meta/hps-writer.ts")).hpsWriter,
  strm: async () => (await import("../../meta/strm-writer.ts")).strmWriter,
  swav: async () => (await import("../../meta/swav-writer.ts")).swavWriter,
  adx: async () => (await import("../../meta/adx-writer.ts")).adxWriter,
  hca: async () => (await import("../../meta/hca-writer.ts")).hcaWriter,
} as const;

/** A format that can be written, by its usual extension. */
export type EncodeFormat = keyof typeof WRITERS;

/** By the names of their codecs. */
const ENCODERS: Readonly<Record<string, () => Promise<Encoder>>> = {
  dsp: async () => (await import("../../codecs/dsp-encoder.ts")).encodeDsp,
  ima: async () => (await import("../../codecs/ima-encoder.ts")).encodeIma,
  "ds-ima": async () => (await import("../../codecs/ima-encoder.ts")).encodeDsIma,
  pcm8: async () => (await import("../../codecs/pcm-encoder.ts")).encodePcm8,
  pcm16le: async () => (await import("../../codecs/pcm-encoder.ts")).encodePcm16le,
  pcm16be: async () => (await import("../../codecs/pcm-encoder.ts")).encodePcm16be,
  adx: async () => (await import("../../codecs/adx-encoder.ts")).encodeAdx,
  hca: async () => (await import("../../codecs/hca/encoder.ts")).encodeHca,
};

export function isEncodeFormat(name: string): name is EncodeFormat {
  return Object.hasOwn(WRITERS, name);
}

export async function loadWriter(format: string): Promise<Writer> {
  if (isEncodeFormat(format)) return WRITERS[format]();
  const hint = `the formats are ${Object.keys(WRITERS).join(", ")}`;
  throw new RomwaveError("option", `cannot encode to "${format}"`, { hint });
}

export function loadEncoder(codec: string): Promise<Encoder> {
  return ENCODERS[codec]();
}
