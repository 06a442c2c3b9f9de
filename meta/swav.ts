import { lookUp } from "../src/core/error.ts";
import type { Format } from "../src/core/format.ts";
import type { InputFile } from "../src/core/input-file.ts";
import type { Sound } from "../src/core/sound.ts";
import { nitroHeader, nitroSignature, TIMER_HZ } from "./nitro.ts";

/** Where the wave's own 12-byte header starts, and where its data does. */
export const WAVE_INFO = 0x18;
export const WAVE_DATA = 0x24;

const WAVE_TYPES: readonly { readonly codec: string; readonly bits: number }[] = [
  { codec: "pcm8", bits: 8 },
  { codec: "pcm16le", bits: 16 },
  { codec: "ima", bits: 4 },
];

/** SWAV: a DS wave, which is an instrument's recording or an effect. A SWAR holds many. */
export const swav: Format = {
  name: "SWAV",
  description: "Nintendo SWAV header",
  extensions: ["swav", "adpcm"],
  detect: ({ head }) => head.has(0, "SWAV"),
  signature: /* @__PURE__ */ nitroSignature("SWAV", "DATA"),
  parse,
};

/** What goes before a wave of `size` bytes, header included, to make it a file. */
export function swavPreamble(size: number): Uint8Array {
  return nitroHeader("SWAV", WAVE_INFO + size).finish();
}

async function parse(file: InputFile): Promise<Sound> {
  file.head.expect(0x10, "DATA");
  const info = file.head.at(WAVE_INFO);
  const { codec, bits } = lookUp(WAVE_TYPES, info.u8(0x00), "wave type", WAVE_INFO);
  // The header measures in words. For IMA, the starting state takes up the first of them.
  const introBytes = info.u16(0x06) * 4;
  const endBytes = introBytes + info.u32(0x08) * 4;
  const headerBytes = codec === "ima" ? 4 : 0;
  const samplesIn = (bytes: number): number => Math.floor(((bytes - headerBytes) * 8) / bits);
  // A few games hold a second channel, in turns with the first, that no size field counts.
  const channels = file.size > WAVE_DATA && file.size - WAVE_DATA === (file.head.u32(0x08) - WAVE_DATA) * 2 ? 2 : 1;
  const offset = WAVE_DATA + headerBytes * channels;
  const starts = file.head.table(WAVE_DATA, headerBytes ? channels : 0, 4, (at) => file.head.i16s(at, 2));
  return {
    descriptor: {
      format: "SWAV",
      sampleRate: rateOf(file, info.u16(0x02), info.u16(0x04)),
      channels,
      samples: samplesIn(dataBytes(file, endBytes)),
      loop: info.u8(0x01) ? { start: samplesIn(introBytes), end: samplesIn(endBytes) } : undefined,
      codec,
      channelSetup: headerBytes
        ? starts.map(([sample, stepIndex]) => ({ history: [sample], stepIndex: stepIndex & 0xff }))
        : undefined,
      layout:
        channels === 1 ? { kind: "flat", offset } : { kind: "interleaved", offset, interleave: Math.ceil(bits / 8) },
    },
  };
}

/** The block's size, unless that is stale and the wave's own length fits the file. */
function dataBytes(file: InputFile, waveBytes: number): number {
  const stated = file.head.u32(0x14) - (WAVE_DATA - 0x10);
  const present = file.size - WAVE_DATA;
  if ((stated > 0 && stated <= present) || waveBytes === 0 || waveBytes > present) return stated;
  file.warn(`the DATA block's size does not fit the file; using the wave's own length of ${waveBytes} bytes`);
  return waveBytes;
}

/** The console plays by the timer alone, so the rate field can be anything (TrackMania Turbo, Face Training). */
function rateOf(file: InputFile, rate: number, timer: number): number {
  const timed = Math.round(TIMER_HZ / timer);
  if (timer === 0 || Math.abs(rate - timed) <= timed * 0.03) return rate;
  file.warn(`the rate field says ${rate} Hz but the timer says ${timed} Hz, which was used`);
  return timed;
}
