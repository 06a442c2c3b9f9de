import { type ByteReader, readUpTo } from "../src/core/byte-reader.ts";
import type { ChannelSetup } from "../src/core/descriptor.ts";
import type { Format } from "../src/core/format.ts";
import type { InputFile } from "../src/core/input-file.ts";
import { checkLimit } from "../src/core/limits.ts";
import type { Sound } from "../src/core/sound.ts";
import { follow, followAll, readSections, requireSection } from "./bxstm.ts";
import { channelsAt, noteExtraBytes, wareCodec, wareSignature } from "./nintendo-ware.ts";

const SECTION = { info: 0x7000, data: 0x7001 } as const;
const IMA_CODEC = 3;
/** Room for the most channels that a stream may have. */
const MAX_INFO_BYTES = 0x2000;

/** BCWAV: the 3DS's wave, which is played from memory. */
export const bcwav: Format = /* @__PURE__ */ waveFormat("BCWAV", "CWAV");
/** BFWAV: the wave of the Wii U (big-endian) and the Switch (little-endian). */
export const bfwav: Format = /* @__PURE__ */ waveFormat("BFWAV", "FWAV");

function waveFormat(name: string, magic: string): Format {
  return {
    name,
    description: `Nintendo ${magic} header`,
    extensions: [name.toLowerCase(), magic.toLowerCase()],
    detect: ({ head }) => head.has(0, magic),
    signature: wareSignature(magic, 0x0c),
    parse: (file) => parse(file, name),
  };
}

async function parse(file: InputFile, format: string): Promise<Sound> {
  const header = file.head.byMark(0x04);
  noteExtraBytes(file, header.u32(0x0c));
  const sections = readSections(header);
  const info = await readUpTo(
    file.source,
    requireSection(sections, SECTION.info, "INFO"),
    MAX_INFO_BYTES,
    header.order,
  );
  info.expect(0x00, "INFO");
  const data = requireSection(sections, SECTION.data, "DATA") + 8;
  const codec = info.u8(0x08) === IMA_CODEC ? "ima" : wareCodec(info.u8(0x08), header.order, info.origin + 0x08);
  const samples = info.u32(0x14);
  const records = followAll(info.at(0x1c), checkLimit("channels", info.u32(0x1c), "channels", info.origin + 0x1c));
  const readSetup = SETUP_READERS[codec];
  return {
    descriptor: {
      format,
      sampleRate: info.u32(0x0c),
      channels: records.length,
      samples,
      loop: info.u8(0x09) ? { start: info.u32(0x10), end: samples } : undefined,
      codec,
      channelSetup: readSetup && records.map((record) => readSetup(follow(record, 0x08))),
      layout: channelsAt(records.map((record) => data + record.u32(0x04))),
    },
    // The LEGO games on the 3DS have a file for each side.
    pairing: format === "BCWAV" ? { lengthSlack: 0, loopSlack: 0 } : undefined,
  };
}

const SETUP_READERS: Readonly<Record<string, ((state: ByteReader) => ChannelSetup) | undefined>> = {
  dsp: (state) => ({ coefs: state.i16s(0x00, 16) }),
  ima: (state) => ({ history: [state.i16(0x00)], stepIndex: state.i16(0x02) }),
};
