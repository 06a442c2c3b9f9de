import type { Codec, StreamCodec } from "../core/codec.ts";

function throughFfmpeg(name: string, description: string): StreamCodec {
  return {
    name,
    description,
    open: async (stream, data, context) => (await import("./ffmpeg-decode.ts")).ffmpegSource(stream, data, context),
    measure: async (stream, data) => (await import("./ffmpeg-decode.ts")).measure(stream, data),
  };
}

/** Codecs that need an outside program, and so exist only under Node. */
export const NODE_CODECS: readonly Codec[] = [
  throughFfmpeg("atrac3", "ATRAC3"),
  throughFfmpeg("atrac3plus", "ATRAC3plus"),
  throughFfmpeg("xma1", "Xbox Media Audio 1"),
  throughFfmpeg("xma2", "Xbox Media Audio 2"),
  throughFfmpeg("ac3", "ATSC A/52 (AC-3)"),
  throughFfmpeg("aac", "Advanced Audio Coding (AAC)"),
  throughFfmpeg("ffmpeg", "A format that ffmpeg reads"),
];
