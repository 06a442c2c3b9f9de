import { alignUp, ByteWriter } from "../src/core/byte-writer.ts";
import { choose, chooseBlockSize, type Writer, type WriterOptions } from "../src/core/writer.ts";
import { blockSizeOption, PACKINGS, planBlocks, withBlocks } from "./block-writer.ts";
import { DSP_HEADER_LIMITS, writeDspHeader } from "./dsp-header-writer.ts";

const FRAME_BYTES = 8;

function settingsOf(options: WriterOptions): { order: "big" | "little"; blockSize: number } {
  choose("the codec of DSP", options.codec, ["dsp"]);
  return {
    order: choose("the byte order", options.byteOrder, ["big", "little"]),
    // The header counts a block's frames in 16 bits, and players take the highest counts for garbage.
    blockSize: chooseBlockSize(options, 0x2000, FRAME_BYTES, 0x40000),
  };
}

/** One header a channel, then the audio: as it is for one channel, and in blocks for more. */
export const dspWriter: Writer = {
  name: "DSP",
  options: ["codec", "byteOrder", "blockSize"],
  limits(options, channels) {
    const { order, blockSize } = settingsOf(options);
    const loopAlignment = PACKINGS.dsp.samplesIn(channels === 1 ? FRAME_BYTES : blockSize);
    // The Switch's little-endian files are one a channel.
    return { ...DSP_HEADER_LIMITS, channels: order === "little" ? 1 : 16, loopAlignment };
  },
  async write(input, options) {
    const { order, blockSize } = settingsOf(options);
    const coded = await input.encode("dsp");
    const channels = input.pcm.length;
    // Readers work out the last block's size, so short audio needs a short block rather than padding.
    const bytes = Math.min(blockSize, alignUp(PACKINGS.dsp.bytesFor(input.samples), FRAME_BYTES));
    const header = new ByteWriter(order);
    for (let channel = 0; channel < channels; channel++)
      writeDspHeader(header, input, coded, channel, channels > 1 ? [channels, bytes / FRAME_BYTES] : []);
    return withBlocks(header.finish(), coded.planes, planBlocks(input, PACKINGS.dsp, bytes, FRAME_BYTES));
  },
  match(stream, head) {
    const blockSize = blockSizeOption(stream, FRAME_BYTES) ?? Infinity;
    return {
      byteOrder: head.inOrder("big").u32(0x08) === stream.sampleRate ? "big" : "little",
      // A file of one block does not show what size its game expects.
      blockSize: stream.samples > PACKINGS.dsp.samplesIn(blockSize) ? blockSize : undefined,
    };
  },
};
