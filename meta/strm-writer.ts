import { ByteWriter } from "../src/core/byte-writer.ts";
import { grouped } from "../src/core/error.ts";
import { choose, chooseBlockSize, type Writer, type WriterOptions } from "../src/core/writer.ts";
import { blockSizeOption, codecOption, PACKINGS, planBlocks, withBlocks } from "./block-writer.ts";
import { TIMER_HZ } from "./nitro.ts";

const CODECS = {
  pcm8: { id: 0, name: "pcm8" },
  pcm16: { id: 1, name: "pcm16le" },
  ima: { id: 2, name: "ds-ima" },
} as const;
const DATA_SECTION = 0x60;
/** A stream's timer counts 32 ticks at a time, so only some rates can be played. */
const STREAM_TIMER_HZ = TIMER_HZ / 32;
/** About five cents. */
const AUDIBLE_DETUNING = 0.003;

function settingsOf(options: WriterOptions): { codec: keyof typeof CODECS; blockSize: number } {
  return {
    codec: choose("the codec of STRM", options.codec, ["ima", "pcm16", "pcm8"]),
    blockSize: chooseBlockSize(options, 0x200, 8),
  };
}

export const strmWriter: Writer = {
  name: "STRM",
  options: ["codec", "blockSize"],
  limits(options) {
    const { codec, blockSize } = settingsOf(options);
    return { channels: 2, sampleRate: 0xffff, loopAlignment: PACKINGS[codec].samplesIn(blockSize) };
  },
  async write(input, options) {
    const { samples, sampleRate, loop } = input;
    const { codec, blockSize } = settingsOf(options);
    const { planes } = await input.encode(CODECS[codec].name, { frameBytes: blockSize });
    const blocks = planBlocks(input, PACKINGS[codec], blockSize, 4);
    const timer = Math.round(STREAM_TIMER_HZ / sampleRate);
    const playedRate = Math.floor(STREAM_TIMER_HZ / timer);
    if (Math.abs(playedRate / sampleRate - 1) > AUDIBLE_DETUNING) {
      const rates = `${grouped(sampleRate)} Hz at ${grouped(playedRate)} Hz`;
      input.warn(`the DS plays a stream of ${rates}; --rate ${playedRate} keeps the pitch`);
    }

    const dataBytes = 8 + blocks.totalBytes;
    const header = new ByteWriter().ascii("STRM").u16(0xfeff, 0x0100);
    header.u32(DATA_SECTION + dataBytes).u16(0x10, 2);
    header.ascii("HEAD").u32(DATA_SECTION - 0x10);
    header.u8(CODECS[codec].id, loop ? 1 : 0, planes.length, 0).u16(sampleRate, timer);
    header.u32(loop?.start ?? 0, samples, DATA_SECTION + 8);
    header.u32(blocks.count, blocks.bytes, blocks.samples, blocks.lastPaddedBytes, blocks.lastSamples);
    return withBlocks(header.at(DATA_SECTION).ascii("DATA").u32(dataBytes).finish(), planes, blocks);
  },
  // Mono PCM is often stored as one block of the whole length, which says nothing about the game.
  match: (stream, head) => ({
    codec: codecOption(stream),
    blockSize: head.u32(0x2c) > 1 ? blockSizeOption(stream, 8) : undefined,
  }),
};
