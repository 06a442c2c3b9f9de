import { type ByteReader, readUpTo } from "../src/core/byte-reader.ts";
import type { ChannelGroup, ChannelSetup } from "../src/core/descriptor.ts";
import type { Format } from "../src/core/format.ts";
import type { InputFile } from "../src/core/input-file.ts";
import type { Sound } from "../src/core/sound.ts";
import { noteExtraBytes, optionalTracks, wareCodec, wareSignature } from "./nintendo-ware.ts";

/** HEAD's own size field is wrong in early files, and no real HEAD comes near this. */
const MAX_HEAD_BYTES = 0x8000;

/** BRSTM: the Wii's stream. Ports to little-endian machines keep the layout and swap the bytes. */
export const brstm: Format = {
  name: "BRSTM",
  description: "Nintendo RSTM header",
  extensions: ["brstm", "brstmspm"],
  // Rockstar's PS2 streams have the same magic, followed by a zero word.
  detect: ({ head }) => head.has(0, "RSTM") && !head.has(4, "\0\0\0\0"),
  signature: /* @__PURE__ */ wareSignature("RSTM", 0x08),
  parse,
};

async function parse(file: InputFile): Promise<Sound> {
  const header = file.head.byMark(0x04);
  noteExtraBytes(file, header.u32(0x08));
  // Version 0.1 (Trauma Center: Second Opinion) has no table of chunks, and none inside HEAD.
  const isEarly = header.has(0x06, "\0\x01") && header.order === "big";
  const head = await readUpTo(file.source, isEarly ? header.u16(0x0c) : header.u32(0x10), MAX_HEAD_BYTES, header.order);
  head.expect(0x00, "HEAD");
  const body = head.at(0x08);
  const info = isEarly ? body : follow(body, 0x00);

  const codec = wareCodec(info.u8(0x00), header.order, info.origin);
  const channels = info.u8(0x02);
  const sampleRate = info.u16(0x04);
  const samples = info.u32(0x0c);
  return {
    descriptor: {
      format: "BRSTM",
      // Super Paper Mario plays these at half the stated rate; rips mark them by the extension.
      sampleRate: file.extension === "brstmspm" && sampleRate === 44100 ? 22050 : sampleRate,
      channels,
      samples,
      loop: info.u8(0x01) ? { start: info.u32(0x08), end: samples } : undefined,
      tracks: isEarly ? undefined : optionalTracks(file, () => readTracks(body)),
      codec,
      channelSetup: codec === "dsp" ? readChannels(body, channels, isEarly) : undefined,
      layout: {
        kind: "interleaved",
        offset: info.u32(0x10),
        interleave: info.u32(0x18),
        lastInterleave: info.u32(0x28),
      },
    },
  };
}

/** A reference is a word of type flags, then an offset from the start of HEAD's body. */
function follow(body: ByteReader, reference: number): ByteReader {
  return body.at(body.u32(reference + 4));
}

function readTracks(body: ByteReader): ChannelGroup[] {
  const table = body.u32(0x0c);
  const hasLevels = body.u8(table + 1) === 1;
  return body.table(table + 4, body.u8(table), 8, (reference) => {
    const track = follow(body, reference);
    // Super Smash Bros. Brawl's entries are short: the channels alone.
    const list = hasLevels ? track.at(0x08) : track;
    const channels = [...list.range(1, list.u8(0))];
    return hasLevels ? { channels, volume: track.u8(0x00), pan: track.u8(0x01) } : { channels };
  });
}

/** Decoding starts from silence, as in vgmstream: the stored history and the seek table are often wrong. */
function readChannels(body: ByteReader, channels: number, isEarly: boolean): ChannelSetup[] {
  if (isEarly) return body.table(0x30, channels, 0x30, (at) => ({ coefs: body.i16s(at, 16) }));
  return body.table(body.u32(0x14) + 4, channels, 8, (reference) => {
    const record = body.u32(reference + 4);
    // Some converters leave a record's own reference empty; its coefficients then follow it.
    return { coefs: body.i16s(body.u32(record + 4) || record + 8, 16) };
  });
}
