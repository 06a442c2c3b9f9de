import type { Layout, StreamDescriptor } from "./descriptor.ts";
import { RomwaveError } from "./error.ts";

/** Headerless audio, in the terms that GENH and TXTH share. A size of 0 means that it was not given. */
export interface RawAudio {
  /** By its TXTH name, such as "NGC_DSP". */
  readonly codec: string;
  readonly codecMode: number;
  readonly channels: number;
  readonly offset: number;
  readonly interleave: number;
  readonly lastInterleave?: number | undefined;
  readonly firstInterleave?: number | undefined;
  readonly firstSkip?: number | undefined;
  readonly frameSize?: number | undefined;
}

/** The part of a descriptor that the codec's name and the interleave settle. */
export type RawCoding = Pick<StreamDescriptor, "codec" | "codecOptions" | "layout" | "carriesHistory">;

export interface RawCodec {
  coding(raw: RawAudio): RawCoding;
  /** How many samples a channel there are in `bytes` bytes of all channels. */
  samplesIn(bytes: number, raw: RawAudio): number;
}

const NO_INTERLEAVE = 0xffffffff;

function flat({ offset }: RawAudio): Layout {
  return { kind: "flat", offset };
}

function isInterleaved({ interleave }: RawAudio): boolean {
  return interleave !== 0 && interleave !== NO_INTERLEAVE;
}

/** For codecs of one channel a plane. Without an interleave, every channel gets the same bytes, as in vgmstream. */
function byChannel(raw: RawAudio): Layout {
  const { offset, interleave, lastInterleave, firstInterleave, firstSkip } = raw;
  if (isInterleaved(raw))
    return { kind: "interleaved", offset, interleave, lastInterleave, firstInterleave, firstSkip };
  if (raw.channels === 1) return flat(raw);
  return { kind: "planar", planes: Array.from({ length: raw.channels }, () => ({ offset })) };
}

function pcm(codec: string, bytesPerSample: number): RawCodec {
  return {
    coding: (raw) => ({ codec, layout: byChannel(raw) }),
    samplesIn: (bytes, { channels }) => Math.floor(bytes / channels / bytesPerSample),
  };
}

/** Without an interleave, two channels share each byte. */
function nibbles(codec: string): RawCodec {
  return {
    coding: (raw) => ({ codec, layout: isInterleaved(raw) ? byChannel(raw) : flat(raw) }),
    samplesIn: (bytes, { channels }) => Math.floor((bytes * 2) / channels),
  };
}

const dsp: RawCodec = {
  // Mode 0 interleaves frames, mode 1 the bytes within them, and mode 2 nothing.
  coding(raw) {
    if (raw.codecMode === 2) return { codec: "dsp", layout: byChannel({ ...raw, interleave: 0 }) };
    if (raw.channels > 1 && !isInterleaved(raw)) {
      throw new RomwaveError("malformed", `NGC_DSP with ${raw.channels} channels needs an interleave`);
    }
    return { codec: "dsp", layout: byChannel(raw) };
  },
  samplesIn: (bytes, { channels }) => Math.floor(bytes / channels / 8) * 14,
};

/** The codecs of GENH and TXTH, by their TXTH names. */
export const RAW_CODECS: Readonly<Record<string, RawCodec>> = {
  PCM16LE: pcm("pcm16le", 2),
  PCM16BE: pcm("pcm16be", 2),
  PCM16LE_U: pcm("pcm16le-unsigned", 2),
  PCM8: pcm("pcm8", 1),
  PCM8_U: pcm("pcm8-unsigned", 1),
  PCM8_SB: pcm("pcm8-sign-bit", 1),
  PCM8_U_int: { ...pcm("pcm8-unsigned", 1), coding: (raw) => ({ codec: "pcm8-unsigned", layout: flat(raw) }) },
  IMA: nibbles("ima"),
  DVI_IMA: nibbles("dvi-ima"),
  NGC_DSP: dsp,
};

export function rawCodec(name: string): RawCodec {
  if (!Object.hasOwn(RAW_CODECS, name)) throw new RomwaveError("unsupported", `the codec ${name} is not supported`);
  return RAW_CODECS[name];
}
