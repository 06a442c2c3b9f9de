import { type ByteReader, readUpTo } from "../src/core/byte-reader.ts";
import type { ChannelGroup, Layout } from "../src/core/descriptor.ts";
import { RomwaveError } from "../src/core/error.ts";
import type { Format } from "../src/core/format.ts";
import type { InputFile } from "../src/core/input-file.ts";
import type { Sound } from "../src/core/sound.ts";
import { noteExtraBytes, optionalTracks, wareCodec, wareSignature } from "./nintendo-ware.ts";

const SECTION = { info: 0x4000, seek: 0x4001, data: 0x4002 } as const;
const REFERENCE = { table: 0x0101, samples: 0x1f00 } as const;
const MAX_INFO_BYTES = 0x8000;
const CAMELOT_INTERLEAVE = 0x200;

/** BCSTM: the 3DS's stream. */
export const bcstm: Format = /* @__PURE__ */ streamFormat("BCSTM", "CSTM");
/** BFSTM: the stream of the Wii U (big-endian) and the Switch (little-endian). */
export const bfstm: Format = /* @__PURE__ */ streamFormat("BFSTM", "FSTM");

function streamFormat(name: string, magic: string): Format {
  return {
    name,
    description: `Nintendo ${magic} Header`,
    extensions: [name.toLowerCase()],
    detect: ({ head }) => head.has(0, magic),
    signature: wareSignature(magic, 0x0c),
    parse: (file) => parse(file, name),
  };
}

/** The offsets of a file's sections by their ids. Which there are, and in what order, varies by version. */
export function readSections(header: ByteReader): Map<number, number> {
  return new Map(header.table(0x14, header.u16(0x10), 0x0c, (at) => [header.u16(at), header.u32(at + 4)] as const));
}

export function requireSection(sections: Map<number, number>, id: number, name: string): number {
  const offset = sections.get(id);
  if (!offset) throw new RomwaveError("malformed", `the table of sections has no ${name}`, { offset: 0x14 });
  return offset;
}

/** A reference is a type, then at +4 an offset from the start of the structure that holds it. */
export function follow(base: ByteReader, reference: number): ByteReader {
  return base.at(base.i32(reference + 4));
}

/** The targets of a counted table of references. */
export function followAll(table: ByteReader, count: number = table.u32(0)): ByteReader[] {
  return table.table(4, count, 8, (reference) => follow(table, reference));
}

async function parse(file: InputFile, format: string): Promise<Sound> {
  const header = file.head.byMark(0x04);
  const sections = readSections(header);
  const section = await readUpTo(
    file.source,
    requireSection(sections, SECTION.info, "INFO"),
    MAX_INFO_BYTES,
    header.order,
  );
  section.expect(0x00, "INFO");
  const body = section.at(0x08);
  const info = follow(body, 0x00);
  const channels = info.u8(0x02);
  const samples = info.u32(0x0c);
  const common = {
    format,
    sampleRate: info.u32(0x04),
    channels,
    samples,
    loop: info.u8(0x01) ? { start: info.u32(0x08), end: samples } : undefined,
    tracks: body.u16(0x08) === REFERENCE.table ? optionalTracks(file, () => readTracks(follow(body, 0x08))) : undefined,
  };

  const codec = wareCodec(info.u8(0x00), header.order, info.origin);
  const seek = sections.get(SECTION.seek);
  if (format === "BCSTM" && codec === "dsp" && seek && !(await readUpTo(file.source, seek, 4)).has(0, "SEEK")) {
    if (seek + 4 > file.size)
      throw new RomwaveError("truncated", "the file ends before its seek table", { offset: seek });
    return { descriptor: { ...common, codec: "camelot-ima", layout: camelotLayout(seek, file.size, channels) } };
  }

  noteExtraBytes(file, header.u32(0x0c));
  const dataSkip = info.u16(0x30) === REFERENCE.samples ? info.u32(0x34) : 0x18;
  const offset = requireSection(sections, SECTION.data, "DATA") + 8 + dataSkip;
  const records = codec === "dsp" ? followAll(follow(body, 0x10), channels) : undefined;
  return {
    descriptor: {
      ...common,
      codec,
      channelSetup: records?.map((record) => ({ coefs: follow(record, 0x00).i16s(0, 16) })),
      layout: { kind: "interleaved", offset, interleave: info.u32(0x14), lastInterleave: info.u32(0x24) },
    },
  };
}

/** Camelot's games say DSP, but put their own IMA where the seek table would be, and ignore the block sizes. */
function camelotLayout(offset: number, fileSize: number, channels: number): Layout {
  const lastInterleave = Math.floor(((fileSize - offset) % (CAMELOT_INTERLEAVE * channels)) / channels);
  return { kind: "interleaved", offset, interleave: CAMELOT_INTERLEAVE, lastInterleave };
}

function readTracks(table: ByteReader): ChannelGroup[] {
  return followAll(table).map((track) => {
    const list = follow(track, 0x04);
    return { channels: [...list.range(4, list.u32(0))], volume: track.u8(0x00), pan: track.u8(0x01) };
  });
}
