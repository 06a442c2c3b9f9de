import { type EncodeFormat, encode } from "../../src/encode/index.ts";
import { type Clip, toPcm } from "./synthesis.ts";

/** A clip as a file of a game format, scaled so that its largest sample is `peak` of full scale. */
export function encoded(clip: Clip, peak: number, format: EncodeFormat, codec?: string): Promise<Uint8Array> {
  const { sampleRate, planes, loop } = clip;
  return encode({ sampleRate, channels: planes.length, pcm: toPcm(clip, peak), loop }, { format, codec });
}
