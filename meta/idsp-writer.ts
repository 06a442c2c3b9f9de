import { alignUp, ByteWriter } from "../src/core/byte-writer.ts";
import { choose, chooseBlockSize, type Writer, type WriterOptions } from "../src/core/writer.ts";
import { PACKINGS, planBlocks, withBlocks } from "./block-writer.ts";
import { DSP_HEADER_BYTES } from "./dsp-header.ts";
import { DSP_HEADER_LIMITS, writeDspHeader } from "./dsp-header-writer.ts";

const HEADER_BYTES = 0x40;
const FRAME_BYTES = 8;

/** 0 puts one channel after the other. */
function interleaveOf(options: WriterOptions): number {
  choose("the codec of IDSP", options.codec, ["dsp"]);
  return options.blockSize === 0 ? 0 : chooseBlockSize(options, 0x10, FRAME_BYTES);
}

export const idspWriter: Writer = {
  name: "IDSP",
  options: ["codec", "blockSize"],
  limits: (options) => ({
    ...DSP_HEADER_LIMITS,
    channels: 8,
    loopAlignment: PACKINGS.dsp.samplesIn(interleaveOf(options) || FRAME_BYTES),
  }),
  async write(input, options) {
    const { samples, sampleRate, loop } = input;
    const channels = input.pcm.length;
    const interleave = interleaveOf(options);
    const coded = await input.encode("dsp");
    const bytes = interleave || alignUp(PACKINGS.dsp.bytesFor(samples), FRAME_BYTES);
    const blocks = planBlocks(input, PACKINGS.dsp, bytes, bytes);
    const header = new ByteWriter("big").ascii("IDSP");
    header.u32(0, channels, sampleRate, samples, loop?.start ?? 0, loop?.end ?? 0, interleave);
    header.u32(HEADER_BYTES, DSP_HEADER_BYTES, HEADER_BYTES + channels * DSP_HEADER_BYTES, blocks.count * bytes);
    header.at(HEADER_BYTES);
    for (let channel = 0; channel < channels; channel++) writeDspHeader(header, input, coded, channel);
    return withBlocks(header.finish(), coded.planes, blocks);
  },
  match: (_, head) => ({ blockSize: head.inOrder("big").u32(0x1c) }),
};
