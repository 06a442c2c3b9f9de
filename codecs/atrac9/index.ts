import type { FrameCodec } from "../../src/core/codec.ts";
import { readConfig } from "./config.ts";

/** Sony's transform codec for the Vita and the PS4. What the pipeline calls a frame is a superframe here. */
export const atrac9: FrameCodec = {
  name: "atrac9",
  description: "ATRAC9",
  framing(stream) {
    const { superframeBytes, frames, frameSamples } = readConfig(stream);
    // Band extension draws on a generator of noise, which runs on through the whole stream.
    const warmUpFrames = stream.codecOptions?.extendsBands ? undefined : 1;
    return { frameBytes: superframeBytes, frameSamples: frames * frameSamples, warmUpFrames };
  },
  createDecoder: async (stream, context) => new (await import("./decoder.ts")).Atrac9Decoder(stream, context),
};
