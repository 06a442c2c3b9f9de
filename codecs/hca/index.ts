import type { FrameCodec } from "../../src/core/codec.ts";
import { RomwaveError } from "../../src/core/error.ts";
import { FRAME_SAMPLES, type HcaOptions } from "./options.ts";

/** CRI's transform codec. Each frame holds all the channels. */
export const hcaCodec: FrameCodec = {
  name: "hca",
  description: "CRI HCA",
  framing(stream, channelsPerPlane) {
    if (channelsPerPlane !== stream.channels) throw new RomwaveError("malformed", "HCA has its own interleave");
    const { frameBytes, minResolution } = stream.codecOptions as HcaOptions;
    // Resolution 0 is filled in by a random generator, which runs on through the whole stream.
    return { frameBytes, frameSamples: FRAME_SAMPLES, warmUpFrames: minResolution > 0 ? 1 : undefined };
  },
  createDecoder: async (stream, context) => new (await import("./decoder.ts")).HcaDecoder(stream, context),
};
