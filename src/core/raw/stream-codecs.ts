import type { RawAudio, RawCodec, RawCoding } from "../raw-audio.ts";
import { flat, needFrameSize } from "./layouts.ts";

function whole(codec: string, raw: RawAudio): RawCoding {
  return { codec, layout: flat(raw), dataSize: raw.dataSize || undefined };
}

function withDelay(codec: string, raw: RawAudio): RawCoding {
  return { ...whole(codec, raw), skipSamples: raw.skipSamples };
}

/** The size of a frame is that for all the channels. */
function atrac(codec: string, frameSamples: number): RawCodec {
  return {
    coding: (raw) => ({ ...withDelay(codec, raw), codecOptions: { frameBytes: needFrameSize(raw) } }),
    samplesIn: (bytes, raw) => Math.floor(bytes / needFrameSize(raw)) * frameSamples,
  };
}

/** XMA states its delay within its frames. In mode 1, XMA1 has a stream for each channel, not for each pair. */
function xma(codec: string): RawCodec {
  return {
    coding: (raw) => ({
      ...whole(codec, raw),
      codecOptions: { hasMonoStreams: codec === "xma1" && raw.codecMode === 1 },
    }),
    samplesIn: () => 0,
    countSamples: async (data) => (await import("./xma-frames.ts")).countXmaSamples(data),
    findLoop: async (data, given, adjust) => (await import("./xma-frames.ts")).findXmaLoop(data, given, adjust),
  };
}

/** The codecs of GENH and TXTH that an outside decoder takes. */
export const RAW_STREAM_CODECS: Readonly<Record<string, RawCodec>> = /* @__PURE__ */ ((): Record<string, RawCodec> => ({
  MPEG: {
    coding: (raw) => whole("mpeg", raw),
    samplesIn: () => 0,
    countSamples: async (data) => (await import("./mpeg-frames.ts")).countMpegSamples(data),
  },
  AAC: {
    coding: (raw) => withDelay("aac", raw),
    samplesIn: () => 0,
    countSamples: async (data) => (await import("./mpeg-frames.ts")).countAacSamples(data),
  },
  AC3: {
    coding: (raw) => withDelay("ac3", raw),
    // vgmstream's count, which is right for six channels.
    samplesIn: (bytes, raw) =>
      raw.frameSize || raw.interleave ? Math.floor(bytes / needFrameSize(raw)) * 256 * raw.channels : 0,
    findsLength: true,
  },
  ATRAC3: atrac("atrac3", 1024),
  ATRAC3PLUS: atrac("atrac3plus", 2048),
  XMA1: xma("xma1"),
  XMA2: xma("xma2"),
  FFMPEG: { coding: (raw) => withDelay("ffmpeg", raw), samplesIn: () => 0, findsLength: true },
}))();
