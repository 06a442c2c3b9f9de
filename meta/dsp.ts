import { type ByteReader, readRange, readUpTo } from "../src/core/byte-reader.ts";
import { alignUp } from "../src/core/byte-writer.ts";
import type { StreamDescriptor } from "../src/core/descriptor.ts";
import { RomwaveError } from "../src/core/error.ts";
import type { Format } from "../src/core/format.ts";
import type { InputFile, Probe } from "../src/core/input-file.ts";
import { LIMITS } from "../src/core/limits.ts";
import type { Sound } from "../src/core/sound.ts";
import { DSP_HEADER_BYTES, type DspHeader, loopWithin, readDspHeader } from "./dsp-header.ts";

/** DSP: what Nintendo's encoder writes. It has no magic, so the header's fields must make sense together. */
export const dsp: Format = {
  name: "DSP",
  description: "Nintendo DSP header",
  extensions: ["dsp", "mdsp", "adp", "adpcm"],
  detect: (probe) => findHeader(probe) !== undefined,
  parse,
};

/** The header in its byte order: little-endian on the Switch. */
function findHeader({ head, extension }: Probe): ByteReader | undefined {
  const isVouchedFor = extension === "dsp" || extension === "mdsp";
  return [head.inOrder("big"), head].find((header) => isPlausible(header) && (isVouchedFor || isConvincing(header)));
}

function isPlausible(header: ByteReader): boolean {
  if (header.length < 0x4a) return false;
  const [samples, nibbles, sampleRate] = [header.u32(0x00), header.u32(0x04), header.u32(0x08)];
  const hasLength = samples > 0 && samples <= 0x10000000 && nibbles > 0 && nibbles <= 0x20000000;
  const isAdpcm = header.u16(0x0e) === 0 && header.u16(0x3c) === 0;
  return hasLength && isAdpcm && sampleRate >= 1000 && sampleRate <= 192000 && header.u16(0x0c) <= 1;
}

/** Without the extension's word, the counts must agree and the fields be those of the real encoder. */
function isConvincing(header: ByteReader): boolean {
  const { samples, nibbles, setup, firstPredictor } = readDspHeader(header);
  const address = header.u32(0x18);
  return (
    Math.abs((nibbles * 7) / 8 - samples) <= 0x100 &&
    (address === 0 || address === 2 || address === header.u32(0x10)) &&
    firstPredictor < 0x80 &&
    setup.coefs?.some((coef) => coef !== 0) === true
  );
}

async function parse(file: InputFile): Promise<Sound> {
  const head = findHeader(file) ?? file.head;
  const first = readDspHeader(head);
  const common = {
    format: "DSP",
    sampleRate: first.sampleRate,
    samples: first.samples,
    loop: loopWithin(file, first),
    codec: "dsp",
    // vgmstream reads a little-endian .dsp as Unreal Engine's, which restores the history.
    carriesHistory: head.order === "big" || file.extension === "adpcm",
  };
  // Older encoders leave garbage in the channel count, so it counts only where a second header bears it out.
  const channels = head.u16(0x4a);
  const interleave = head.u16(0x4c) * 8;
  if (channels > 1 && channels <= LIMITS.channels && interleave > 0 && (await hasTwin(file, head, DSP_HEADER_BYTES))) {
    return { descriptor: { ...common, ...(await readChannels(file, head, channels, interleave)) } };
  }

  // Ultimate Board Game Collection (Wii) has its second header at 0x10000; The Sims have theirs halfway.
  for (const offset of [DSP_HEADER_BYTES, 0x10000, Math.floor(file.size / 2)]) {
    if (!(await hasTwin(file, head, offset))) continue;
    const detail = "a second DSP header shows that this is stereo, in a layout of the game's own";
    throw new RomwaveError("unsupported", detail, { offset, hint: "a TXTH can describe it: try romwave txth guess" });
  }
  if (head.length > DSP_HEADER_BYTES && head.u8(DSP_HEADER_BYTES) !== first.firstPredictor) {
    file.warn("the header's first predictor differs from the audio's, which was used");
  }
  return {
    descriptor: {
      ...common,
      channels: 1,
      channelSetup: [first.setup],
      layout: { kind: "flat", offset: DSP_HEADER_BYTES },
    },
    pairing: pairingOf(first),
  };
}

/** Whether another channel's header for the same audio lies at `offset`. */
async function hasTwin(file: InputFile, head: ByteReader, offset: number): Promise<boolean> {
  if (offset + DSP_HEADER_BYTES > file.size) return false;
  const other = await readUpTo(file.source, offset, DSP_HEADER_BYTES, head.order);
  return isPlausible(other) && other.has(0, head.ascii(0, 0x0e));
}

async function readChannels(
  file: InputFile,
  head: ByteReader,
  channels: number,
  interleave: number,
): Promise<Pick<StreamDescriptor, "channels" | "channelSetup" | "layout">> {
  const offset = channels * DSP_HEADER_BYTES;
  const all = await readRange(file.source, 0, offset, head.order);
  const headers = all.table(0, channels, DSP_HEADER_BYTES, (at) => readDspHeader(all.at(at)));
  const lastInterleave = alignUp(Math.floor(headers[0].nibbles / 2) % interleave, 8);
  return {
    channels,
    channelSetup: headers.map((header) => header.setup),
    layout: { kind: "interleaved", offset, interleave, lastInterleave },
  };
}

/** The L and R files of Harvest Moon: Tree of Tranquility, at low rates, differ in length and loop. */
function pairingOf({ sampleRate, loop }: DspHeader): Sound["pairing"] {
  if (sampleRate <= 24000) return { lengthSlack: loop ? 1600 : 700, loopSlack: 170000 };
  return { lengthSlack: 0, loopSlack: 0 };
}
