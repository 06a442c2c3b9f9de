import { type ByteReader, readRange } from "../src/core/byte-reader.ts";
import { crc16 } from "../src/core/crc16.ts";
import type { Loop } from "../src/core/descriptor.ts";
import { lookUp, RomwaveError } from "../src/core/error.ts";
import type { InputFile } from "../src/core/input-file.ts";
import type { Sound } from "../src/core/sound.ts";
import { findHcaKey } from "./cri-keys.ts";
import { waveFacts } from "./cri-wave.ts";

export const HCA_FRAME_SAMPLES = 1024;
export const HCA_BANDS = 128;
const MIN_FRAME_BYTES = 8;

/** Chunks carry no size. A comment or padding comes last, so neither needs one here. */
const CHUNK_BYTES = { fmt: 0x10, comp: 0x10, dec: 0x0c, vbr: 0x08, ath: 0x06, loop: 0x10, ciph: 0x06, rva: 0x08 };
/** The speakers for each number of channels, as vgmstream assumes them. */
const CHANNEL_MASKS: Readonly<Record<number, number>> = { 3: 0xb, 4: 0x603, 5: 0x3b, 6: 0x60f, 7: 0x1cf, 8: 0x63f };

type Chunks = { -readonly [tag in keyof typeof CHUNK_BYTES]?: ByteReader };

/** How the bands of a frame are coded. */
export type Bands = {
  readonly tracks: number;
  readonly channelConfig: number;
  readonly totalBands: number;
  readonly baseBands: number;
  readonly stereoBands: number;
  readonly bandsPerGroup: number;
};

export async function parseHca(file: InputFile): Promise<Sound> {
  const header = await readRange(file.source, 0, file.head.inOrder("big").u16(0x06), "big");
  const version = lookUp({ 1: 1, 2: 2, 3: 3 }, header.u8(0x04), "HCA version", 0x04);
  checkHeader(header, file);
  const { fmt, comp, dec, vbr, ath, loop, ciph } = readChunks(header);
  const coding = comp ?? dec;
  if (!fmt || !coding) throw new RomwaveError("malformed", `the header has no "${fmt ? "comp" : "fmt"}" chunk`);
  if (vbr) throw new RomwaveError("unsupported", "HCA with a variable bit rate", { offset: vbr.origin });
  if (comp?.u8(0x0e)) throw new RomwaveError("unsupported", "HCA with mid-side stereo", { offset: comp.origin + 0x0e });

  const channels = fmt.u8(0x04);
  const statedFrames = fmt.u32(0x08);
  const delay = fmt.u16(0x0c);
  const frameBytes = coding.u16(0x04);
  const [minResolution, maxResolution] = coding.range(0x06, 2);
  const bands = comp ? readBands(comp) : readEarlyBands(coding);
  const refuse = (detail: string): never => {
    throw new RomwaveError("malformed", detail, { offset: coding.origin });
  };
  if (frameBytes < MIN_FRAME_BYTES) refuse(`the frame size is ${frameBytes}`);
  if (minResolution > maxResolution || maxResolution > 15)
    refuse(`resolutions run from ${minResolution} to ${maxResolution}`);
  if (channels > 0 && bands.tracks > channels) refuse(`there are more tracks (${bands.tracks}) than channels`);
  const coded = bands.baseBands + bands.stereoBands;
  if (bands.stereoBands < 0 || coded === 0 || coded > bands.totalBands || bands.totalBands > HCA_BANDS) {
    refuse(`${bands.baseBands} base and ${bands.stereoBands} stereo bands do not fit a total of ${bands.totalBands}`);
  }

  const cipher = ciph ? lookUp({ 0: 0, 1: 1, 56: 56 }, ciph.u16(0x04), "HCA cipher", ciph.origin) : 0;
  const usesThreshold = ath ? lookUp([false, true], ath.u16(0x04), "hearing threshold", ath.origin) : version < 2;
  const key = cipher === 56 ? await findHcaKey(file) : undefined;
  const { name, isPrefetch, sameAs } = waveFacts(file);
  const frames = Math.min(statedFrames, Math.floor((file.size - header.length) / frameBytes));
  const isStub = isPrefetch && frames < statedFrames;
  return {
    sameAs,
    descriptor: {
      format: "HCA",
      sampleRate: fmt.u24(0x05),
      channels,
      samples: (isStub ? frames * HCA_FRAME_SAMPLES : statedFrames * HCA_FRAME_SAMPLES - fmt.u16(0x0e)) - delay,
      loop: loop && !isStub ? readLoop(loop, delay) : undefined,
      name,
      channelMask: CHANNEL_MASKS[channels],
      codec: "hca",
      codecOptions: { version, frameBytes, frames, minResolution, maxResolution, ...bands, usesThreshold, cipher, key },
      layout: { kind: "flat", offset: header.length },
      dataSize: frames * frameBytes,
      skipSamples: delay,
      // Players jump to the loop's first frame with the state that they have. That is heard only in filled-in
      // noise, and in the frame's first block, which encoders keep out of the loop.
      carriesHistory: loop && (minResolution === 0 || loop.u16(0x0c) < HCA_BANDS),
    },
  };
}

function checkHeader(header: ByteReader, file: InputFile): void {
  if (crc16(header.bytes) === 0) return;
  const detail = "the header fails its checksum";
  if (!file.options.salvage) throw new RomwaveError("malformed", detail, { hint: "--salvage uses it as it is" });
  file.warn(detail);
}

function readChunks(header: ByteReader): Chunks {
  const chunks: Chunks = {};
  for (let at = 0x08; at + 4 <= header.length - 2; ) {
    const letters = String.fromCharCode(...header.range(at, 4).map((byte) => byte & 0x7f)).replace("\0", "");
    if (!Object.hasOwn(CHUNK_BYTES, letters)) break;
    const tag = letters as keyof Chunks;
    chunks[tag] = header.at(at, CHUNK_BYTES[tag]);
    at += CHUNK_BYTES[tag];
  }
  return chunks;
}

function readBands(comp: ByteReader): Bands {
  const [tracks, channelConfig, totalBands, baseBands, stereoBands, bandsPerGroup] = comp.range(0x08, 6);
  return { tracks: tracks || 1, channelConfig, totalBands, baseBands, stereoBands, bandsPerGroup };
}

/** Version 1 stores each count less one, and copies no bands. */
function readEarlyBands(dec: ByteReader): Bands {
  const totalBands = dec.u8(0x08) + 1;
  const baseBands = dec.u8(0x0b) ? dec.u8(0x09) + 1 : totalBands;
  const [tracks, channelConfig] = [dec.u8(0x0a) >> 4 || 1, dec.u8(0x0a) & 0xf];
  return { tracks, channelConfig, totalBands, baseBands, stereoBands: totalBands - baseBands, bandsPerGroup: 0 };
}

/** The first and the last frame, then how many of their samples lie outside the loop. */
function readLoop(loop: ByteReader, delay: number): Loop {
  return {
    start: loop.u32(0x04) * HCA_FRAME_SAMPLES + loop.u16(0x0c) - delay,
    end: (loop.u32(0x08) + 1) * HCA_FRAME_SAMPLES - loop.u16(0x0e) - delay,
  };
}
