import { alignUp, ByteWriter } from "../src/core/byte-writer.ts";
import { choose, type Writer } from "../src/core/writer.ts";
import { PACKINGS } from "./block-writer.ts";
import { coefsOf, contextAt, nibbleOf } from "./dsp-header-writer.ts";

const HEADER_BYTES = 0x80;
const BLOCK_HEADER_BYTES = 0x20;
/** The game's buffer for the audio of one block, of all channels. */
const MAX_BLOCK_BYTES = 0x10000;
const ALIGNMENT = 0x20;
/** The samples in 32 bytes. */
const ALIGNED_SAMPLES = 56;

function fullBlockSamples(channels: number): number {
  return PACKINGS.dsp.samplesIn(MAX_BLOCK_BYTES / channels);
}

/** The starts of blocks that share a stretch evenly: a short one would play out before the disc gave the next. */
function blockStarts(from: number, to: number, channels: number): number[] {
  const count = Math.ceil((to - from) / fullBlockSamples(channels));
  return Array.from({ length: count }, (_, block) => from + alignUp((block * (to - from)) / count, ALIGNED_SAMPLES));
}

/** The last block loops by pointing back at another, so a loop can start only where a block does. */
export const hpsWriter: Writer = {
  name: "HPS",
  options: ["codec"],
  limits(options, channels) {
    choose("the codec of HPS", options.codec, ["dsp"]);
    return {
      channels: 2,
      sampleRate: 48000,
      loopAlignment: fullBlockSamples(channels),
      finestLoopAlignment: ALIGNED_SAMPLES,
    };
  },
  async write(input) {
    const { samples, loop } = input;
    const coded = await input.encode("dsp");
    const channels = coded.planes.length;
    const file = new ByteWriter("big").ascii(" HALPST\0").u32(input.sampleRate, channels);
    for (const channel of coded.planes.keys()) {
      file.u32(MAX_BLOCK_BYTES, nibbleOf(0), nibbleOf(samples - 1), nibbleOf(0));
      file.u16(...coefsOf(coded, channel), 0, ...contextAt(coded, channel, 0));
    }
    file.at(HEADER_BYTES);

    const split = loop?.start ?? 0;
    const starts = [...blockStarts(0, split, channels), ...blockStarts(split, samples, channels)];
    let loopOffset = -1;
    for (const [block, start] of starts.entries()) {
      const length = (starts[block + 1] ?? samples) - start;
      const [from, bytes] = [PACKINGS.dsp.bytesFor(start), PACKINGS.dsp.bytesFor(length)];
      const size = alignUp(bytes, ALIGNMENT) * channels;
      if (start === loop?.start) loopOffset = file.position;
      file.u32(
        size,
        nibbleOf(length - 1),
        block + 1 < starts.length ? file.position + BLOCK_HEADER_BYTES + size : loopOffset,
      );
      for (const channel of coded.planes.keys()) file.u16(...contextAt(coded, channel, start), 0);
      for (const plane of coded.planes) file.align(ALIGNMENT).bytes(plane.subarray(from, from + bytes));
      file.align(ALIGNMENT);
    }
    return file.finish();
  },
};
