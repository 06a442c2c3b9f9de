import { MPEGDecoder } from "mpg123-decoder";
import type { ByteSource } from "../src/core/byte-source.ts";
import type { DecodeContext } from "../src/core/codec.ts";
import type { StreamDescriptor } from "../src/core/descriptor.ts";
import { counted, hex, RomwaveError } from "../src/core/error.ts";
import type { PcmSource } from "../src/core/pcm-source.ts";
import { walkFrames } from "../src/core/raw/frame-walk.ts";
import { mpegHeader, noFrames } from "../src/core/raw/mpeg-frames.ts";
import { RestartingSource } from "./restarting-source.ts";
import { floatToSample } from "./wide-pcm.ts";

export function mpegSource(stream: StreamDescriptor, data: ByteSource, context: DecodeContext): PcmSource {
  return new RestartingSource(stream, data, context, () => decode(stream, data, context));
}

/** mpg123 is given whole frames only: left to find its way through other bytes, it prints and may never return. */
async function* decode(
  { channels, layout }: StreamDescriptor,
  data: ByteSource,
  context: DecodeContext,
): AsyncGenerator<Int16Array> {
  // As in vgmstream, the encoder's delay is played.
  const decoder = new MPEGDecoder({ enableGapless: false });
  await decoder.ready;
  const origin = layout.kind === "flat" ? layout.offset : 0;
  let isFirst = true;
  let hasWarned = false;
  try {
    for await (const frames of walkFrames(data, mpegHeader)) {
      if (isFirst && frames[0].channels !== channels) {
        const detail = `the MPEG frames have ${counted(frames[0].channels, "channel")}, but the header gives ${channels}`;
        throw new RomwaveError("malformed", detail, { offset: origin + frames[0].offset });
      }
      const broken = frames.find(({ gap }, index) => gap > 0 && !(isFirst && index === 0));
      if (broken && !hasWarned)
        context.warn(`skipped what is no MPEG frame, at ${hex(origin + broken.offset - broken.gap)}`);
      hasWarned ||= broken !== undefined;
      isFirst = false;
      const { channelData, samplesDecoded } = decoder.decodeFrames(frames.map(({ bytes }) => bytes));
      const pcm = new Int16Array(samplesDecoded * channels);
      for (const [channel, floats] of channelData.slice(0, channels).entries()) {
        for (let i = 0; i < samplesDecoded; i++) pcm[i * channels + channel] = floatToSample(floats[i]);
      }
      yield pcm;
    }
    if (isFirst) throw noFrames("MPEG");
  } finally {
    decoder.free();
  }
}
