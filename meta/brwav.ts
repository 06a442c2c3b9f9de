import { type ByteReader, readUpTo } from "../src/core/byte-reader.ts";
import { type ByteSource, joinSources } from "../src/core/byte-source.ts";
import { alignUp, ByteWriter } from "../src/core/byte-writer.ts";
import type { Format } from "../src/core/format.ts";
import type { InputFile } from "../src/core/input-file.ts";
import type { Sound } from "../src/core/sound.ts";
import { nibblesToSamples } from "./dsp-header.ts";
import { channelsAt, noteExtraBytes, wareCodec, wareSignature } from "./nintendo-ware.ts";

const HEADER_BYTES = 0x20;
const MAX_INFO_BYTES = 0x2000;
const DSP_CODEC = 2;

/** BRWAV: the Wii's wave, which is played from memory. */
export const brwav: Format = {
  name: "BRWAV",
  description: "Nintendo RWAV header",
  extensions: ["brwav", "rwav"],
  detect: ({ head }) => head.has(0, "RWAV"),
  signature: /* @__PURE__ */ wareSignature("RWAV", 0x08),
  parse,
};

async function parse(file: InputFile): Promise<Sound> {
  const header = file.head.byMark(0x04);
  noteExtraBytes(file, header.u32(0x08));
  const section = await readUpTo(file.source, header.u32(0x10), MAX_INFO_BYTES, header.order);
  section.expect(0x00, "INFO");
  const info = section.at(0x08);
  const codec = wareCodec(info.u8(0x00), header.order, info.origin);
  const records = channelRecords(info);
  const offsets = records.map((record) => header.u32(0x18) + 8 + info.u32(record));
  const { start, end } = readPoints(info, (offsets[1] ?? header.u32(0x08)) - offsets[0]);
  return {
    descriptor: {
      format: "BRWAV",
      sampleRate: (info.u8(0x03) << 16) | info.u16(0x04),
      channels: records.length,
      samples: end,
      loop: info.u8(0x01) ? { start, end } : undefined,
      codec,
      channelSetup: codec === "dsp" ? records.map((at) => ({ coefs: info.i16s(info.u32(at + 4), 16) })) : undefined,
      layout: channelsAt(offsets),
    },
  };
}

/** The offsets of the channels' records, which like all others count from the start of the wave's info. */
function channelRecords(info: ByteReader): number[] {
  return info.table(info.u32(0x10), info.u8(0x02), 4, (at) => info.u32(at));
}

/**
 * The loop start and the end are addresses for the sound chip: nibbles for ADPCM, and samples for PCM. vgmstream
 * takes both for nibbles, which cuts PCM short by an eighth. We do so only where `room` bytes are too few for that.
 */
function readPoints(info: ByteReader, room: number): { start: number; end: number } {
  const [codec, start, last] = [info.u8(0x00), info.u32(0x08), info.u32(0x0c)];
  const most = Math.floor(room / (codec + 1));
  if (codec !== DSP_CODEC && last <= most) return { start, end: Math.min(last + 1, most) };
  return { start: nibblesToSamples(start), end: nibblesToSamples(last) };
}

/** Early archives keep a wave's info apart from the samples of all waves. This makes a BRWAV of the two. */
export function assembleBrwav(info: ByteReader, allSamples: ByteSource): ByteSource {
  const [codec, last, records] = [info.u8(0x00), info.u32(0x0c), channelRecords(info)];
  const infoEnds = records.flatMap((at) => [at + 0x1c, codec === DSP_CODEC ? info.u32(at + 4) + 0x2e : 0]);
  const fields = info.range(0, Math.max(info.u32(0x10) + records.length * 4, ...infoEnds));
  const channelBytes = codec === DSP_CODEC ? alignUp(last + 1, 16) / 2 : (last + 1) * (codec + 1);
  const rest = allSamples.slice(info.u32(0x14));
  const samples = rest.slice(0, Math.min(Math.max(0, ...records.map((at) => info.u32(at))) + channelBytes, rest.size));

  const data = alignUp(HEADER_BYTES + 8 + fields.length, 0x20);
  const header = new ByteWriter(info.order)
    .ascii("RWAV")
    .u16(0xfeff, 0x0102)
    .u32(data + 8 + samples.size);
  header.u16(HEADER_BYTES, 2).u32(HEADER_BYTES, data - HEADER_BYTES, data, 8 + samples.size);
  header
    .ascii("INFO")
    .u32(data - HEADER_BYTES)
    .bytes(fields);
  // In a BRWAV the samples' offset counts from the info.
  header.at(HEADER_BYTES + 8 + 0x14).u32(data - HEADER_BYTES);
  header
    .at(data)
    .ascii("DATA")
    .u32(8 + samples.size);
  return joinSources([header.finish(), samples]);
}
