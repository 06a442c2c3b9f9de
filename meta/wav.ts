import type { StreamDescriptor } from "../src/core/descriptor.ts";
import { hex, RomwaveError } from "../src/core/error.ts";
import type { Format } from "../src/core/format.ts";
import type { InputFile } from "../src/core/input-file.ts";
import { checkLimit } from "../src/core/limits.ts";
import { rawCodec } from "../src/core/raw-audio.ts";
import type { Sound } from "../src/core/sound.ts";
import { isWave, readWave, type Wave } from "./riff.ts";

type Coding = Pick<StreamDescriptor, "codec" | "codecOptions" | "channelSetup" | "samples">;

const MS_ADPCM = 0x02;
/** By format tag, then by the bytes in a sample. */
const PCM_CODECS: Readonly<Record<number, Readonly<Record<number, string>>>> = {
  1: { 1: "pcm8-unsigned", 2: "pcm16le", 3: "pcm24le", 4: "pcm32le" },
  3: { 4: "float32le", 8: "float64le" },
  6: { 1: "a-law" },
  7: { 1: "mu-law" },
};
/** By format tag, their TXTH names. */
const ADPCM_CODECS: Readonly<Record<number, string>> = { [MS_ADPCM]: "MSADPCM", 17: "MS_IMA", 105: "XBOX" };

export const wav: Format = {
  name: "WAV",
  description: "RIFF WAVE header",
  extensions: ["wav", "lwav", "wave", "rf64"],
  detect: ({ head }) => isWave(head),
  parse,
};

async function parse(file: InputFile): Promise<Sound> {
  const wave = await readWave(file);
  const { channels, sampleRate, channelMask, data, loop } = wave;
  if (checkLimit("channels", channels, "channels") === 0) {
    throw new RomwaveError("malformed", "the header gives 0 channels", { offset: wave.format.origin + 0x02 });
  }
  const coding = wave.tag in ADPCM_CODECS ? adpcmCoding(wave) : pcmCoding(wave, file);
  return {
    descriptor: {
      format: "WAV",
      sampleRate,
      channels,
      channelMask,
      ...coding,
      // Some programs store the end as exclusive, which shows when it is the end of the audio.
      loop: loop?.end === coding.samples + 1 ? { start: loop.start, end: coding.samples } : loop,
      layout: { kind: "flat", offset: data.offset },
      dataSize: data.size,
    },
  };
}

function pcmCoding({ tag, channels, blockAlign, bitsPerSample, data, format }: Wave, file: InputFile): Coding {
  if (!(tag in PCM_CODECS)) {
    throw new RomwaveError("unsupported", `the WAV codec ${hex(tag)} is not supported`, {
      offset: format.origin,
      hint: "a TXTH with codec = FFMPEG hands the file to ffmpeg",
    });
  }
  // 20 or 24 bits may lie at the top of four bytes.
  const width = bitsPerSample > 16 && blockAlign === channels * 4 ? 4 : Math.ceil(bitsPerSample / 8);
  const codec = PCM_CODECS[tag][width];
  if (!codec) {
    const detail = `the WAV codec ${hex(tag)} is not supported with ${bitsPerSample} bits`;
    throw new RomwaveError("unsupported", detail, { offset: format.origin + 0x0e });
  }
  if (blockAlign !== channels * width)
    file.warn(`the block size is ${blockAlign}, and was taken as ${channels * width}`);
  return { codec, samples: Math.floor(data.size / (channels * width)) };
}

function adpcmCoding({ tag, channels, blockAlign, data, fact, format }: Wave): Coding {
  if (blockAlign === 0) throw new RomwaveError("malformed", "the block size is 0", { offset: format.origin + 0x0c });
  const raw = { codec: ADPCM_CODECS[tag], codecMode: 0, channels, offset: 0, interleave: 0, frameSize: blockAlign };
  const { coding, samplesIn } = rawCodec(raw.codec);
  const { codec, codecOptions } = coding(raw);
  const whole = Math.max(samplesIn(data.size, raw), samplesIn(data.size - (data.size % blockAlign), raw));
  const pairs = tag === MS_ADPCM && format.length >= 0x16 ? format.u16(0x14) : 0;
  const coefs = pairs > 0 ? format.i16s(0x16, pairs * 2) : undefined;
  return {
    codec,
    codecOptions,
    channelSetup: coefs && Array.from({ length: channels }, () => ({ coefs })),
    // The last block is padded, and `fact` says where the audio ends in it.
    samples: Math.min(whole, fact?.u32(0x00) || whole),
  };
}
