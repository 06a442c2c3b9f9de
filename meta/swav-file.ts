import { checkField } from "../src/core/assembly.ts";
import { ByteReader } from "../src/core/byte-reader.ts";
import { alignUp } from "../src/core/byte-writer.ts";
import { lookUp, RomwaveError } from "../src/core/error.ts";
import { nitroHeader, TIMER_HZ } from "./nitro.ts";
import { WAVE_DATA, WAVE_INFO } from "./swav.ts";

const CODECS = ["pcm8", "pcm16", "ima"] as const;

/** A SWAV's fields. */
export interface Swav {
  codec: (typeof CODECS)[number];
  sampleRate: number;
  isLooped: boolean;
  /** Where the loop starts, in 4-byte words of `data`. IMA's header is the first word, so there it is at least 1. */
  loopStartWords: number;
  /** The coded samples; for IMA, after a 4-byte header. Writing pads them to whole words. */
  data: Uint8Array;
}

/** The file that each record was read from, so that what no field shows is written back as it was. */
const originals: WeakMap<Swav, ByteReader> = /* @__PURE__ */ new WeakMap();

export function readSwav(bytes: Uint8Array): Swav {
  const file = new ByteReader(new Uint8Array(bytes), "little", 0, true);
  file.expect(0x00, "SWAV");
  file.expect(0x10, "DATA");
  const wave = fieldsOf(file);
  wave.data = wave.data.slice();
  originals.set(wave, file);
  return wave;
}

function fieldsOf(file: ByteReader): Swav {
  const info = file.at(WAVE_INFO);
  const blockBytes = file.u32(0x14) - (WAVE_DATA - 0x10);
  const isStale = blockBytes <= 0 || WAVE_DATA + blockBytes > file.length;
  return {
    codec: lookUp(CODECS, info.u8(0x00), "wave type", WAVE_INFO),
    sampleRate: info.u16(0x02),
    isLooped: info.u8(0x01) !== 0,
    loopStartWords: info.u16(0x06),
    data: file.range(WAVE_DATA, isStale ? (info.u16(0x06) + info.u32(0x08)) * 4 : blockBytes),
  };
}

/** The timer, which the console plays by, follows `sampleRate`. A record from `readSwav` changes only where it was changed. */
export function writeSwav(wave: Swav): Uint8Array {
  const { codec, sampleRate, isLooped, loopStartWords, data } = wave;
  const original = originals.get(wave);
  const before = original && fieldsOf(original);
  const type = CODECS.indexOf(codec);
  if (type < 0) throw new RomwaveError("option", `a SWAV holds ${CODECS.join(", ")}, not "${codec}"`);
  const keepsSize = original !== undefined && before?.data.length === data.length;
  const words = Math.ceil(data.length / 4);
  const writer = keepsSize
    ? nitroHeader("SWAV", 0).at(0).bytes(original.bytes)
    : nitroHeader("SWAV", WAVE_DATA + alignUp(data.length, 4)).fill(WAVE_DATA - WAVE_INFO + words * 4);

  writer.at(WAVE_INFO).u8(type, isLooped ? original?.u8(WAVE_INFO + 1) || 1 : 0);
  writer.u16(checkField(sampleRate, 16, "the sample rate"));
  if (original && before?.sampleRate === sampleRate) writer.u16(original.u16(WAVE_INFO + 4));
  else writer.u16(checkField(Math.floor(TIMER_HZ / sampleRate), 16, `the timer for ${sampleRate} Hz`));
  if (!keepsSize || before?.loopStartWords !== loopStartWords) {
    if (loopStartWords > words) throw new RomwaveError("option", "the loop starts after the end of the data");
    writer.u16(checkField(loopStartWords, 16, "the loop's start, in words,")).u32(words - loopStartWords);
  }
  return writer.at(WAVE_DATA).bytes(data).finish();
}
