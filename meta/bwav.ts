import { type ByteReader, readRange } from "../src/core/byte-reader.ts";
import { counted, lookUp, RomwaveError } from "../src/core/error.ts";
import type { Format } from "../src/core/format.ts";
import type { InputFile } from "../src/core/input-file.ts";
import { checkLimit } from "../src/core/limits.ts";
import type { Sound } from "../src/core/sound.ts";
import { channelsAt, hasOrderMark } from "./nintendo-ware.ts";

const CHANNEL_BYTES = 0x4c;
const CODEC = { pcm: 0, dsp: 1, opus: 2 } as const;

/** BWAV: the wave of later Switch games (Super Mario Maker 2). Each channel has a whole header of its own. */
export const bwav: Format = {
  name: "BWAV",
  description: "Nintendo BWAV header",
  extensions: ["bwav"],
  detect: ({ head }) => head.has(0, "BWAV") && hasOrderMark(head),
  signature: { magic: "BWAV", size: sizeOf },
  parse,
};

/** The file ends with its last channel. */
function sizeOf(head: ByteReader): number | undefined {
  if (!hasOrderMark(head) || head.length < 0x10) return undefined;
  const header = head.byMark(0x04);
  const end = 0x10 + header.u16(0x0e) * CHANNEL_BYTES;
  if (end === 0x10 || end > head.length) return undefined;
  const last = header.at(end - CHANNEL_BYTES);
  const samples = last.u32(0x0c);
  if (last.u16(0x00) === CODEC.pcm) return last.u32(0x34) + samples * 2;
  return last.u16(0x00) === CODEC.dsp ? last.u32(0x34) + Math.ceil(samples / 14) * 8 : undefined;
}

async function parse(file: InputFile): Promise<Sound> {
  const header = file.head.byMark(0x04);
  const channels = checkLimit("channels", header.u16(0x0e), "channels", 0x0e);
  if (channels === 0) throw new RomwaveError("malformed", "the header gives 0 channels", { offset: 0x0e });
  const first = await readRange(file.source, 0x10, channels * CHANNEL_BYTES, header.order);
  const records = first.table(0, channels, CHANNEL_BYTES, (at) => first.at(at));
  if (first.u16(0x00) === CODEC.opus) {
    throw new RomwaveError("unsupported", "this BWAV holds Opus, which romwave does not decode", { offset: 0x10 });
  }
  const codec = lookUp([header.order === "big" ? "pcm16be" : "pcm16le", "dsp"], first.u16(0x00), "codec", 0x10);
  const [fullSamples, samples] = [first.u32(0x08), first.u32(0x0c)];
  if (header.u16(0x0c) !== 0 && samples < fullSamples) {
    file.warn(`this is a prefetch: only the start of a stream of ${counted(fullSamples, "sample")}`);
  }
  const isDsp = codec === "dsp";
  return {
    descriptor: {
      format: "BWAV",
      sampleRate: first.u32(0x04),
      channels,
      samples,
      loop: first.i32(0x3c) === -1 ? undefined : { start: first.u32(0x40), end: first.u32(0x3c) },
      codec,
      channelSetup: isDsp
        ? records.map((one) => ({ coefs: one.i16s(0x10, 16), history: one.i16s(0x46, 2) }))
        : undefined,
      layout: channelsAt(records.map((one) => one.u32(0x34))),
    },
    // Animal Crossing: Happy Home Paradise has a file for each side.
    pairing: isDsp ? { lengthSlack: 0, loopSlack: 0 } : undefined,
  };
}
