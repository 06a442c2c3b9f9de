import type { Layout } from "../descriptor.ts";
import type { RawAudio, RawCodec } from "../raw-audio.ts";
import { byChannel, byGroup, flat, isInterleaved, needChannels, needFrameSize, needInterleave } from "./layouts.ts";

type LayOut = (raw: RawAudio) => Layout;

/** A codec with `frameSamples` samples in every `frameBytes` bytes of a channel. */
function fixed(
  codec: string | ((mode: number) => string),
  frameBytes: number,
  frameSamples: number,
  layOut: LayOut,
): RawCodec {
  return {
    coding: (raw) => ({ codec: typeof codec === "string" ? codec : codec(raw.codecMode), layout: layOut(raw) }),
    samplesIn: (bytes, { channels }) => Math.floor(bytes / channels / frameBytes) * frameSamples,
  };
}

function pcm(codec: string, width: number): RawCodec {
  return { ...fixed(codec, width, 1, byChannel), usualInterleave: width, pairs: true };
}

function nibbles(codec: string | ((mode: number) => string), layOut: LayOut, pairs: boolean): RawCodec {
  return { ...fixed(codec, 0.5, 1, layOut), pairs };
}

/** Without an interleave, the channels share each byte or frame. */
const sharedUnlessInterleaved: LayOut = (raw) => (isInterleaved(raw) ? byChannel(raw) : flat(raw));
const monoOrStereo: LayOut = (raw) => flat(needChannels(raw, raw.channels <= 2, "mono or stereo"));
const inTurns: LayOut = (raw) => byChannel(needInterleave(raw));

function playStation(codec: string, carriesHistory: boolean): RawCodec {
  return {
    ...fixed(codec, 16, 28, inTurns),
    coding: (raw) => ({ codec, layout: inTurns(raw), carriesHistory }),
    usualInterleave: 16,
    pairs: true,
  };
}

/** Mode 0 interleaves frames, mode 1 the bytes within them, and mode 2 nothing. */
function dspLayout(raw: RawAudio): Layout {
  return raw.codecMode === 2 ? byChannel({ ...raw, interleave: 0 }) : inTurns(raw);
}

/** Frames are stereo, or mono in mode 1. An interleave of less than a frame, which old GENH files have, means none. */
function xboxLayout(given: RawAudio): Layout {
  const raw = given.interleave < 0x24 ? { ...given, interleave: 0 } : given;
  if (raw.codecMode === 1 || raw.channels === 1) return byGroup(needInterleave(raw), 1);
  return byGroup(needChannels(raw, raw.channels % 2 === 0, "mono or in pairs unless its mode is 1"), 2);
}

function xboxSamples(bytes: number, { channels }: RawAudio): number {
  const frameBytes = 0x24 * channels;
  return Math.floor(bytes / frameBytes) * 64 + Math.max(0, Math.floor(((bytes % frameBytes) * 2) / channels) - 8);
}

/**
 * Frames of a given size, with a header for each channel that holds its first samples. A frame has all the
 * channels, unless both its size and an interleave are given.
 */
function microsoft(codec: string, headerBytes: number, headerSamples: number): RawCodec {
  const isMono = (raw: RawAudio): boolean => Boolean(raw.frameSize && raw.interleave);
  return {
    coding: (raw) => ({
      codec,
      codecOptions: { frameBytes: needFrameSize(raw) },
      layout: isMono(raw) ? byGroup({ ...raw, lastInterleave: 0 }, 1) : flat(raw),
    }),
    samplesIn(total, raw) {
      const frameBytes = needFrameSize(raw);
      const [bytes, lanes] = isMono(raw) ? [Math.floor(total / raw.channels), 1] : [total, raw.channels];
      // As in vgmstream, a last frame too short for its header counts for less than nothing.
      const samples = (size: number): number => Math.floor((size * 2) / lanes) - headerBytes * 2 + headerSamples;
      return Math.floor(bytes / frameBytes) * samples(frameBytes) + (bytes % frameBytes && samples(bytes % frameBytes));
    },
  };
}

const appleIma: RawCodec = {
  ...fixed("apple-ima", 0x22, 64, (raw) => byChannel({ ...raw, interleave: raw.interleave || 0x22 })),
  // vgmstream's count, which takes a block for a frame and leaves out the channels.
  samplesIn: (bytes, { interleave, channels }) =>
    interleave ? Math.floor(bytes / interleave) * (interleave - 2) * 2 : Math.floor(bytes / channels / 0x22) * 64,
  pairs: true,
};

/** The codecs of GENH and TXTH that need no outside library. */
export const RAW_FRAME_CODECS: Readonly<Record<string, RawCodec>> = /* @__PURE__ */ (() => ({
  PCM16LE: pcm("pcm16le", 2),
  PCM16BE: pcm("pcm16be", 2),
  PCM16LE_U: pcm("pcm16le-unsigned", 2),
  PCM24LE: pcm("pcm24le-32767", 3),
  PCM24BE: pcm("pcm24be-32767", 3),
  PCM_FLOAT_LE: pcm("float32le-32767", 4),
  PCM8: pcm("pcm8", 1),
  PCM8_U: pcm("pcm8-unsigned", 1),
  PCM8_SB: pcm("pcm8-sign-bit", 1),
  PCM8_U_int: fixed("pcm8-unsigned", 1, 1, flat),
  PCM4: nibbles((mode) => (mode & 1 ? "pcm4-high-first" : "pcm4"), sharedUnlessInterleaved, true),
  PCM4_U: nibbles((mode) => (mode & 1 ? "pcm4-unsigned-high-first" : "pcm4-unsigned"), sharedUnlessInterleaved, true),
  ULAW: pcm("mu-law", 1),
  ALAW: pcm("a-law", 1),
  // vgmstream counts a sample for every byte, whatever the channels.
  SDX2: { ...fixed("sdx2", 1, 1, sharedUnlessInterleaved), samplesIn: (bytes: number) => bytes, pairs: true },
  DPCM_KCEJ: fixed("kcej-dpcm", 1, 1, (raw) => flat(needChannels(raw, raw.channels > 1, "stereo"))),

  NGC_DSP: { ...fixed("dsp", 8, 14, dspLayout), usualInterleave: 8, pairs: true },
  PSX: playStation("psx", true),
  PSX_bf: playStation("psx-bad-flags", true),
  HEVAG: playStation("hevag", false),
  XA: { ...fixed("xa", 0x80, 224, monoOrStereo), samplesIn: xaSamples },
  XA_EA: { ...fixed("xa-ea", 0x80, 224, monoOrStereo), samplesIn: xaSamples },
  NGC_DTK: fixed("dtk", 0x10, 28, (raw) => flat(needChannels(raw, raw.channels === 2, "stereo"))),
  EAXA: fixed("ea-xa", 15, 28, (raw) => (raw.codecMode === 1 ? inTurns(raw) : monoOrStereo(raw))),
  ASF: fixed("asf", 0x11, 32, (raw) => byChannel({ ...raw, interleave: 0x11, lastInterleave: 0 })),
  MSADPCM: microsoft("ms-adpcm", 7, 2),

  IMA: nibbles("ima", sharedUnlessInterleaved, true),
  DVI_IMA: nibbles("dvi-ima", sharedUnlessInterleaved, true),
  IMA_HV: nibbles("high-voltage-ima", byChannel, true),
  IMA_SNDS: nibbles("snds-ima", flat, false),
  MS_IMA: microsoft("ms-ima", 4, 1),
  XBOX: { ...fixed("xbox-ima", 0x24, 64, xboxLayout), samplesIn: xboxSamples },
  XBOX_SABER: {
    coding: (raw: RawAudio) => ({ codec: raw.channels > 2 ? "saber-ima" : "xbox-ima", layout: flat(raw) }),
    samplesIn: xboxSamples,
  },
  APPLE_IMA4: appleIma,

  AICA: nibbles("aica", sharedUnlessInterleaved, true),
  YMZ: nibbles("ymz", sharedUnlessInterleaved, true),
  CP_YM: nibbles("capcom-yamaha", flat, false),
  OKI16: nibbles("oki16", flat, false),
  OKI4S: nibbles("oki4s", flat, true),
  PCFX: nibbles((mode) => (mode === 1 ? "pcfx-encoder" : mode === 3 ? "pcfx-encoder-loud" : "pcfx"), inTurns, false),
  TGC: nibbles("tgc", byChannel, true),
}))();

/** A sound group has 224 samples, of all channels. */
function xaSamples(bytes: number, { channels }: RawAudio): number {
  return Math.floor(bytes / 0x80) * Math.floor(224 / channels);
}
