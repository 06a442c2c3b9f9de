import { type ByteReader, readRange } from "../src/core/byte-reader.ts";
import { RomwaveError } from "../src/core/error.ts";
import type { Format } from "../src/core/format.ts";
import type { InputFile } from "../src/core/input-file.ts";
import { checkLimit, LIMITS } from "../src/core/limits.ts";
import type { Sound } from "../src/core/sound.ts";
import { DSP_HEADER_BYTES, type DspHeader, loopWithin, readDspHeader } from "./dsp-header.ts";

/** IDSP: Namco's wrapper around one DSP header a channel (Super Smash Bros., Tekken, Taiko no Tatsujin). */
export const idsp: Format = {
  name: "IDSP",
  description: "Namco IDSP header",
  extensions: ["idsp"],
  detect: ({ head }) => head.has(0, "IDSP"),
  signature: { magic: "IDSP", size: (head) => sizeOf(head.inOrder("big")) },
  parse,
};

function sizeOf(header: ByteReader): number | undefined {
  if (header.length < 0x30 || header.u32(0x04) !== 0 || header.u32(0x08) > LIMITS.channels) return undefined;
  return header.u32(0x28) + header.u32(0x2c) * header.u32(0x08);
}

/** Unrelated formats have the same magic. Only Namco's has zero at 0x04. */
function otherMaker(header: ByteReader): string {
  if (header.u32(0x04) <= 3) return "Traveller's Tales'";
  return header.u32(0x0c) <= 2 ? "Inevitable Entertainment's" : "Next Level Games'";
}

async function parse(file: InputFile): Promise<Sound> {
  const header = file.head.inOrder("big");
  if (header.u32(0x04) !== 0) {
    const detail = `this is ${otherMaker(header)} IDSP, and only Namco's is supported`;
    throw new RomwaveError("unsupported", detail, { hint: "a TXTH can describe it: try romwave txth guess" });
  }
  const channels = checkLimit("channels", header.u32(0x08), "channels", 0x08);
  if (channels === 0) throw new RomwaveError("malformed", "the header gives 0 channels", { offset: 0x08 });
  const headers: DspHeader[] = [];
  for (let channel = 0; channel < channels; channel++) {
    const offset = header.u32(0x20) + channel * header.u32(0x24);
    headers.push(readDspHeader(await readRange(file.source, offset, DSP_HEADER_BYTES, "big")));
  }
  const [first] = headers;
  if (headers.some(({ samples, sampleRate }) => samples !== first.samples || sampleRate !== first.sampleRate)) {
    file.warn("the channels' headers disagree; using the first");
  }
  return {
    descriptor: {
      format: "IDSP",
      sampleRate: first.sampleRate,
      channels,
      samples: first.samples,
      loop: loopWithin(file, first),
      codec: "dsp",
      channelSetup: headers.map(({ setup }) => setup),
      // With no interleave (Soulcalibur Legends), each channel is one block.
      layout: { kind: "interleaved", offset: header.u32(0x28), interleave: header.u32(0x1c) || header.u32(0x2c) },
    },
    // VGAudio cuts the data at the loop's end, but leaves the uncut length in the channels' headers.
    trustsLength: header.u32(0x2c) > 0 && file.size >= header.u32(0x28) + header.u32(0x2c) * channels,
  };
}
