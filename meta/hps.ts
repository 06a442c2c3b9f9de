import { readRange } from "../src/core/byte-reader.ts";
import { alignUp } from "../src/core/byte-writer.ts";
import type { BlockedLayout } from "../src/core/descriptor.ts";
import { hex, RomwaveError } from "../src/core/error.ts";
import type { Format } from "../src/core/format.ts";
import type { InputFile } from "../src/core/input-file.ts";
import { checkLimit } from "../src/core/limits.ts";
import type { Sound } from "../src/core/sound.ts";
import { nibblesToSamples } from "./dsp-header.ts";

const CHANNEL_BYTES = 0x38;

/** HPS: HAL Laboratory's GameCube stream (Kirby Air Ride). A chain of blocks, whose last points back to loop. */
export const hps: Format = {
  name: "HPS",
  description: "HAL Laboratory HALPST header",
  extensions: ["hps"],
  detect: ({ head }) => head.has(0, " HALPST\0"),
  parse,
};

async function parse(file: InputFile): Promise<Sound> {
  const header = file.head.inOrder("big");
  const channels = checkLimit("channels", header.u32(0x0c), "channels", 0x0c);
  if (channels === 0) throw new RomwaveError("malformed", "the header gives 0 channels", { offset: 0x0c });
  const records = await readRange(file.source, 0x10, channels * CHANNEL_BYTES, "big");
  // The address is that of the last sample.
  const samples = nibblesToSamples(records.u32(0x08)) + 1;
  const { blocks, loopStart } = await readChain(file, Math.max(0x80, alignUp(0x10 + records.length, 0x20)), channels);
  return {
    descriptor: {
      format: "HPS",
      sampleRate: header.u32(0x08),
      channels,
      samples,
      loop: loopStart === undefined ? undefined : { start: loopStart, end: samples },
      codec: "dsp",
      channelSetup: records.table(0, channels, CHANNEL_BYTES, (at) => ({ coefs: records.i16s(at + 0x10, 16) })),
      layout: { kind: "blocked", blocks },
    },
  };
}

async function readChain(
  file: InputFile,
  first: number,
  channels: number,
): Promise<{ blocks: BlockedLayout["blocks"]; loopStart?: number | undefined }> {
  // After its three fields, a block has the decoder's state for each channel, which only seeking needs.
  const headerBytes = alignUp(0x0c + channels * 8, 0x20);
  const blocks: BlockedLayout["blocks"][number][] = [];
  const nibblesBefore = new Map<number, number>();
  for (let offset = first, nibbles = 0; offset + headerBytes <= file.size; ) {
    checkLimit("entries", blocks.length + 1, "blocks", offset);
    const block = await readRange(file.source, offset, 0x0c, "big");
    const stride = Math.floor(block.u32(0x00) / channels);
    blocks.push({ offset: offset + headerBytes, size: stride - (stride % 8), stride });
    nibblesBefore.set(offset, nibbles);
    nibbles += block.u32(0x04) + 1;
    const next = block.i32(0x08);
    if (next <= offset) {
      const start = nibblesBefore.get(next);
      if (start === undefined && next !== -1)
        file.warn(`the loop leads to ${hex(next)}, which is no block, and was ignored`);
      return { blocks, loopStart: start && nibblesToSamples(start) };
    }
    offset = next;
  }
  return { blocks };
}
