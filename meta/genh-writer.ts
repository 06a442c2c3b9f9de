import { ByteWriter } from "../src/core/byte-writer.ts";
import { LIMITS } from "../src/core/limits.ts";
import { choose, chooseBlockSize, type Writer, type WriterOptions } from "../src/core/writer.ts";
import { blockSizeOption, codecOption, PACKINGS, planBlocks, withBlocks } from "./block-writer.ts";
import { coefsOf } from "./dsp-header-writer.ts";
import { GENH_CODECS } from "./genh.ts";

const FIELD_BYTES = 0x100;
const COEF_BYTES = 0x20;
/** From the names in descriptors to those of the header's table. */
const RAW_NAMES: Readonly<Record<string, string>> = {
  dsp: "NGC_DSP",
  pcm16le: "PCM16LE",
  pcm16be: "PCM16BE",
  pcm8: "PCM8",
};

function settingsOf(options: WriterOptions): { codec: keyof typeof PACKINGS; name: string; blockSize: number } {
  const codec = choose("the codec of GENH", options.codec, ["dsp", "pcm16", "pcm8"]);
  const order = choose("the byte order", options.byteOrder, ["little", "big"]);
  return {
    codec,
    name: codec !== "pcm16" ? codec : order === "big" ? "pcm16be" : "pcm16le",
    blockSize: chooseBlockSize(options, 0x200, { dsp: 8, pcm16: 2, pcm8: 1 }[codec]),
  };
}

/** Only players read GENH, and they can loop at any sample. */
export const genhWriter: Writer = {
  name: "GENH",
  options: ["codec", "byteOrder", "blockSize"],
  limits(options) {
    settingsOf(options);
    return { channels: LIMITS.channels, sampleRate: 192000, loopAlignment: 1, keepsOutro: true };
  },
  async write(input, options) {
    const { samples, sampleRate, loop } = input;
    const channels = input.pcm.length;
    const { codec, name, blockSize } = settingsOf(options);
    const coded = await input.encode(name);
    const blocks = planBlocks(input, PACKINGS[codec], blockSize, blockSize);
    const coefs = new ByteWriter("big").u16(...input.pcm.flatMap((_, channel) => coefsOf(coded, channel))).finish();
    const audioAt = FIELD_BYTES + coefs.length;

    const header = new ByteWriter().ascii("GENH").u32(channels, blockSize, sampleRate);
    header.u32(loop?.start ?? -1, loop?.end ?? samples, GENH_CODECS.indexOf(RAW_NAMES[name]), audioAt, audioAt);
    // The second word is the right channel's offset in stereo, and the spacing for more channels.
    if (codec === "dsp") header.u32(FIELD_BYTES, channels === 2 ? FIELD_BYTES + COEF_BYTES : COEF_BYTES);
    header.at(0x40).u32(samples).at(0x50).u32(blocks.totalBytes);
    return withBlocks(header.at(FIELD_BYTES).bytes(coefs).finish(), coded.planes, blocks);
  },
  match: (stream) => ({
    codec: codecOption(stream),
    byteOrder: stream.codec === "pcm16be" ? "big" : undefined,
    blockSize: blockSizeOption(stream, stream.codec === "dsp" ? 8 : 2),
  }),
};
