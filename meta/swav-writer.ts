import { ByteWriter } from "../src/core/byte-writer.ts";
import { choose, type Writer, type WriterOptions } from "../src/core/writer.ts";
import { codecOption, PACKINGS } from "./block-writer.ts";
import { TIMER_HZ } from "./nitro.ts";
import { type Swav, writeSwav } from "./swav-file.ts";

const WORD_SAMPLES = { ima: 8, pcm16: 2, pcm8: 4 } as const;
/** The sound hardware's registers count words: in 16 bits up to the loop, and in 22 from there on. */
const MAX_INTRO_WORDS = 0xffff;
const MAX_WORDS = 0x3fffff;

function codecOf(options: WriterOptions): Swav["codec"] {
  return choose("the codec of SWAV", options.codec, ["ima", "pcm16", "pcm8"]);
}

export const swavWriter: Writer = {
  name: "SWAV",
  options: ["codec"],
  limits(options) {
    const codec = codecOf(options);
    return {
      channels: 1,
      sampleRate: 0xffff,
      lowestSampleRate: Math.ceil(TIMER_HZ / 0xffff),
      samples: PACKINGS[codec].samplesIn(MAX_WORDS * 4),
      loopStart: PACKINGS[codec].samplesIn(MAX_INTRO_WORDS * 4),
      loopAlignment: WORD_SAMPLES[codec],
      finestLoopAlignment: WORD_SAMPLES[codec],
      loopLengthAlignment: WORD_SAMPLES[codec],
      lengthAlignment: WORD_SAMPLES[codec],
    };
  },
  async write(input, options) {
    const { sampleRate, loop } = input;
    const codec = codecOf(options);
    const { planes, channelSetup } = await input.encode(codec === "pcm16" ? "pcm16le" : codec);
    const data = new ByteWriter();
    for (const { history = [], stepIndex = 0 } of channelSetup ?? []) data.u16(history[0], stepIndex);
    const loopStartWords = PACKINGS[codec].bytesFor(loop?.start ?? 0) / 4;
    return writeSwav({
      codec,
      sampleRate,
      isLooped: loop !== undefined,
      loopStartWords,
      data: data.bytes(planes[0]).finish(),
    });
  },
  match: (stream) => ({ codec: codecOption(stream) }),
};
