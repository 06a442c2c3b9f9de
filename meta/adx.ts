import { type ByteReader, readRange } from "../src/core/byte-reader.ts";
import type { Loop } from "../src/core/descriptor.ts";
import { lookUp, RomwaveError } from "../src/core/error.ts";
import type { Format } from "../src/core/format.ts";
import type { InputFile } from "../src/core/input-file.ts";
import type { Sound } from "../src/core/sound.ts";
import { waveFacts } from "./cri-wave.ts";

export const ADX_CODINGS = { 2: "fixed", 3: "linear", 4: "exponential" } as const;
/** Ends the header. */
export const COPYRIGHT = "(c)CRI";
const AHX_CODINGS = [0x10, 0x11];
export const LOOP_BYTES = 0x18;

/** ADX: CRI's ADPCM stream, from the Saturn on. */
export const adx: Format = {
  name: "ADX",
  description: "CRI ADX header",
  extensions: ["adx", "adp", "sfa", "ahx"],
  detect: ({ head }) => isAdx(head.inOrder("big")),
  signature: { magic: "\x80\0", size: (head) => sizeOf(head.inOrder("big")) },
  parse,
};

/** The magic is only two bytes, and the copyright may lie far off, so the fields between must make sense too. */
function isAdx(head: ByteReader): boolean {
  if (head.length < 0x14 || !head.has(0, "\x80\0")) return false;
  const start = head.u16(0x02) + 4;
  if (start <= head.length) return start >= 0x14 + COPYRIGHT.length && head.has(start - COPYRIGHT.length, COPYRIGHT);
  return head.u8(0x04) in ADX_CODINGS && head.u8(0x06) === 4 && head.u8(0x12) >= 3 && head.u8(0x12) <= 5;
}

function sizeOf(head: ByteReader): number | undefined {
  if (!isAdx(head) || head.u8(0x05) !== 0x12) return undefined;
  return head.u16(0x02) + 4 + Math.ceil(head.u32(0x0c) / 32) * 0x12 * head.u8(0x07);
}

async function parse(file: InputFile): Promise<Sound> {
  const start = file.head.inOrder("big").u16(0x02) + 4;
  const header = await readRange(file.source, 0, start, "big");
  header.expect(start - COPYRIGHT.length, COPYRIGHT);
  if (AHX_CODINGS.includes(header.u8(0x04))) {
    throw new RomwaveError("unsupported", "this is AHX, CRI's variant of MPEG audio, which romwave does not decode");
  }
  const coding = lookUp(ADX_CODINGS, header.u8(0x04), "ADX coding type", 0x04);
  const frameBytes = header.u8(0x05);
  const channels = header.u8(0x07);
  const version = lookUp({ 3: 3, 4: 4, 5: 5 }, header.u8(0x12), "ADX version", 0x12);
  const encryption = lookUp({ 0: 0, 8: 8, 9: 9 }, header.u8(0x13), "ADX encryption type", 0x13);
  lookUp({ 4: true }, header.u8(0x06), "number of bits a sample,", 0x06);
  if (frameBytes < 3) throw new RomwaveError("malformed", `the frame size is ${frameBytes}`, { offset: 0x05 });

  const { name, isPrefetch, sameAs } = waveFacts(file);
  const stated = header.u32(0x0c);
  const present = Math.floor((file.size - start) / (frameBytes * channels)) * (frameBytes - 2) * 2;
  // ffmpeg cannot go back to fill in the length when it writes to a pipe.
  if (stated === 0 && present > 0) file.warn("the header gives no length, so it was taken from the size of the file");
  const samples = isPrefetch ? Math.min(stated, present) : stated || present;
  const key = encryption ? await (await import("./cri-keys.ts")).findAdxKey(file, encryption) : undefined;
  return {
    sameAs,
    descriptor: {
      format: "ADX",
      sampleRate: header.u32(0x08),
      channels,
      samples,
      loop: samples < stated ? undefined : readLoop(header, version, channels),
      name,
      codec: "adx",
      codecOptions: { coding, frameBytes, cutoff: header.u16(0x10), version, encryption, key },
      channelSetup:
        version === 4 && holds(header, 0x18, channels * 4)
          ? header.table(0x18, channels, 4, (at) => ({ history: header.i16s(at, 2) }))
          : undefined,
      layout: { kind: "flat", offset: start },
    },
  };
}

/** Version 4 puts history before the loop, with room for two channels at least. */
export function adxLoopOffset(version: number, channels: number): number {
  return version === 3 ? 0x14 : 0x18 + Math.max(channels, 2) * 4;
}

/** Version 5 (in videos, as of Buggy Heat) has no loop. In version 4, a block of volumes may take its place. */
function readLoop(header: ByteReader, version: number, channels: number): Loop | undefined {
  const at = adxLoopOffset(version, channels);
  if (version === 5 || !holds(header, at, LOOP_BYTES) || header.has(at + 0x04, "AINF")) return undefined;
  return header.u32(at + 0x04) ? { start: header.u32(at + 0x08), end: header.u32(at + 0x10) } : undefined;
}

/** A header has only the fields that fit before its copyright. */
function holds(header: ByteReader, offset: number, length: number): boolean {
  return offset + length <= header.length - COPYRIGHT.length;
}
