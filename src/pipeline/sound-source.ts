import type { ByteSource } from "../core/byte-source.ts";
import type { Codec, DecodeContext, FrameCodec } from "../core/codec.ts";
import type { StreamDescriptor } from "../core/descriptor.ts";
import { RomwaveError } from "../core/error.ts";
import type { PcmSource } from "../core/pcm-source.ts";
import type { Sound } from "../core/sound.ts";
import { CodedSource } from "./coded-source.ts";
import { Window } from "./effects.ts";
import { planeCount } from "./spans.ts";

/** What checking and decoding a sound need from the file that it came from. */
export interface SoundContext extends Pick<DecodeContext, "salvage" | "warn"> {
  readonly path: string;
  readonly codecs: readonly Codec[];
}

export function findCodec(codecs: readonly Codec[], name: string): Codec {
  const codec = codecs.find((candidate) => candidate.name === name);
  if (!codec) throw new RomwaveError("unsupported", `no decoder for the codec "${name}" is available here`);
  return codec;
}

export function channelsPerPlane({ layout, channels }: StreamDescriptor): number {
  return channels / planeCount(layout, channels);
}

/** The PCM of a checked sound, once through and at its first sample. */
export async function openSource(sound: Sound, { codecs, salvage, warn }: SoundContext): Promise<PcmSource> {
  if (sound.generate) return sound.generate();
  const { descriptor, sources = [] } = sound;
  const codec = findCodec(codecs, descriptor.codec);
  const stream = "open" in codec ? descriptor : withFewestPlanes(descriptor, codec);
  const context = { channelsPerPlane: channelsPerPlane(stream), salvage, warn };
  let source: PcmSource;
  if ("open" in codec) {
    const whole = await codec.open(stream, codedBytes(stream, sources[0]), context);
    source = new Window(whole, stream.channels, stream.skipSamples ?? 0, stream.samples);
  } else {
    const framing = codec.framing(stream, context.channelsPerPlane);
    source = new CodedSource(stream, sources, framing, await codec.createDecoder(stream, context));
  }
  if (source instanceof CodedSource && !stream.skipSamples) return source;
  try {
    await source.seek(0);
    return source;
  } catch (error) {
    await source.close();
    throw error;
  }
}

/** Planes that take turns a frame at a time are one plane, to a codec that can join channels. */
function withFewestPlanes(stream: StreamDescriptor, codec: FrameCodec): StreamDescriptor {
  const { layout } = stream;
  if (!codec.joinsChannels || layout.kind !== "interleaved") return stream;
  const { offset, interleave, lastInterleave, firstInterleave, firstSkip } = layout;
  if (lastInterleave || firstInterleave || firstSkip) return stream;
  const { frameBytes } = codec.framing(stream, channelsPerPlane(stream));
  return interleave === frameBytes ? { ...stream, layout: { kind: "flat", offset } } : stream;
}

/** The sound with its length, if the header gives none and the codec can find it. */
export async function withLength(sound: Sound, codecs: readonly Codec[]): Promise<Sound> {
  const { descriptor: stream, sources = [] } = sound;
  const codec = codecs.find(({ name }) => name === stream.codec);
  if (stream.samples !== 0 || !(stream.channels > 0) || !codec || !("open" in codec) || !codec.measure) return sound;
  return { ...sound, descriptor: { ...stream, samples: await codec.measure(stream, codedBytes(stream, sources[0])) } };
}

function codedBytes({ layout, dataSize = Infinity }: StreamDescriptor, source: ByteSource): ByteSource {
  const rest = source.slice(layout.kind === "flat" ? layout.offset : 0);
  return rest.slice(0, Math.min(dataSize, rest.size));
}
