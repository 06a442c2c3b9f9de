import type { Loop } from "../src/core/descriptor.ts";
import type { Format } from "../src/core/format.ts";
import type { InputFile } from "../src/core/input-file.ts";
import type { Sound } from "../src/core/sound.ts";
import { isWave, readWave } from "./riff.ts";

const GUID = "\xd2\x42\xe1\x47\xba\x36\x8d\x4d\x88\xfc\x61\x65\x4f\x8c\x83\x6c";
const SPEAKER = { left: 1, centre: 4 } as const;

/** AT9: ATRAC9 in a WAVE file, as Sony's encoder writes it for the Vita and the PS4. */
export const at9: Format = {
  name: "AT9",
  description: "RIFF WAVE header",
  extensions: ["at9", "wav"],
  detect: ({ head }) => isWave(head) && head.ascii(0, head.length).includes(GUID),
  parse,
};

async function parse(file: InputFile): Promise<Sound> {
  const { channels, sampleRate, blockAlign, channelMask, format, data, fact, loop } = await readWave(file);
  const dataSize = Math.min(data.size, file.size - data.offset);
  const samples = fact?.u32(0x00) ?? Math.floor(data.size / blockAlign) * format.u16(0x12);
  const delay = fact && fact.length >= 0x0c ? fact.u32(0x08) : 0;
  return {
    descriptor: {
      format: "AT9",
      sampleRate,
      channels,
      samples,
      loop: loop && withoutDelay(loop, delay, samples),
      // The encoder marks a lone channel as the left one.
      channelMask: channels === 1 && channelMask === SPEAKER.left ? SPEAKER.centre : channelMask,
      codec: "atrac9",
      codecOptions: { config: format.inOrder("big").u32(0x2c), extendsBands: format.u32(0x28) > 1 },
      layout: { kind: "flat", offset: data.offset },
      dataSize,
      skipSamples: delay,
    },
    // A chunk that follows the audio is none of it.
    sources: [file.source.slice(0, data.offset + dataSize)],
  };
}

/** The loop's points count the encoder's delay too. Some tools put its end a sample past the last. */
function withoutDelay({ start, end }: Loop, delay: number, samples: number): Loop {
  return { start: start - delay, end: end - delay === samples + 1 ? samples : end - delay };
}
