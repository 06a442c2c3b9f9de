import type { ChannelGroup, Loop } from "../core/descriptor.ts";
import { counted, grouped, RomwaveError } from "../core/error.ts";
import type { StoredAudio } from "../core/writer.ts";
import { PlaneReader } from "../pipeline/plane-reader.ts";
import { channelsPerPlane, findCodec } from "../pipeline/sound-source.ts";
import { spansOf } from "../pipeline/spans.ts";
import { Track } from "../pipeline/track.ts";

/** Audio in memory. */
export interface PcmAudio {
  readonly sampleRate: number;
  readonly channels: number;
  /** Interleaved. */
  readonly pcm: Int16Array;
  readonly loop?: Loop | undefined;
}

/** Several inputs of one rate are joined as the channels of one stream, as long as the longest. */
export type EncodeInput = Track | PcmAudio | readonly (Track | PcmAudio)[];

/** An input's shape, which is known before anything is decoded, and the means to read it. */
export interface Source {
  readonly sampleRate: number;
  readonly channels: number;
  readonly samples: number;
  readonly loop: Loop | undefined;
  readonly tracks?: readonly ChannelGroup[] | undefined;
  readonly channelMask?: number | undefined;
  /** Fills each channel's array, as far as there is audio. A channel that is not wanted has none. */
  read(targets: readonly (Int16Array | undefined)[]): Promise<void>;
  /** The frames of the first `samples` samples, if they are in a codec whose encoder can copy them. */
  stored(samples: number): Promise<StoredAudio | undefined>;
}

const CHUNK_SAMPLES = 1 << 15;
const COPIED_CODECS: readonly string[] = ["dsp", "ima", "ds-ima"];

export function sourceOf(input: EncodeInput): Source {
  if (input instanceof Track) return trackSource(input);
  if (Array.isArray(input) && input.length > 0)
    return input.length === 1 ? sourceOf(input[0]) : joinedSource(input.map(sourceOf));
  if (typeof input === "object" && input !== null && "pcm" in input) return memorySource(input);
  throw new RomwaveError("option", "give a track, or an object with sampleRate, channels and pcm");
}

/** Copies interleaved samples into the channels' arrays, from sample `at` on. */
function spread(pcm: Int16Array, targets: readonly (Int16Array | undefined)[], at: number): void {
  const channels = targets.length;
  for (const [channel, target] of targets.entries()) {
    if (!target) continue;
    const end = Math.min(target.length, at + pcm.length / channels);
    for (let n = at, from = channel; n < end; n++, from += channels) target[n] = pcm[from];
  }
}

function memorySource({ sampleRate, channels, pcm, loop }: PcmAudio): Source {
  if (!(pcm instanceof Int16Array)) throw new RomwaveError("option", "the PCM must be an Int16Array");
  if (!Number.isInteger(sampleRate) || sampleRate < 1)
    throw new RomwaveError("option", `the rate cannot be ${sampleRate}`);
  if (!Number.isInteger(channels) || channels < 1 || pcm.length % channels !== 0)
    throw new RomwaveError("option", `${counted(pcm.length, "sample")} cannot be shared among ${channels} channels`);
  return {
    sampleRate,
    channels,
    samples: pcm.length / channels,
    loop,
    read: async (targets) => spread(pcm, targets, 0),
    stored: async () => undefined,
  };
}

function trackSource(track: Track): Source {
  const { sampleRate, channels, samples, loop, tracks, channelMask } = track.descriptor;
  return {
    ...{ sampleRate, channels, samples, loop, tracks, channelMask },
    async read(targets) {
      const playback = track.play({ ignoreLoop: true });
      const wanted = Math.min(playback.samples, Math.max(0, ...targets.map((target) => target?.length ?? 0)));
      const chunk = new Int16Array(CHUNK_SAMPLES * channels);
      try {
        for (let at = 0; at < wanted; at += CHUNK_SAMPLES) {
          const count = await playback.read(chunk.subarray(0, (wanted - at) * channels));
          spread(chunk.subarray(0, count * channels), targets, at);
        }
      } finally {
        await playback.close();
      }
    },
    stored: (count) => storedFrames(track, Math.min(count, samples)),
  };
}

async function storedFrames({ descriptor, sound, context }: Track, samples: number): Promise<StoredAudio | undefined> {
  const { codec, codecOptions, channelSetup, channels, skipSamples } = descriptor;
  if (sound.generate || !COPIED_CODECS.includes(codec) || skipSamples || channelsPerPlane(descriptor) !== 1)
    return undefined;
  const decoder = findCodec(context.codecs, codec);
  if (!("framing" in decoder)) return undefined;
  const { sources = [] } = sound;
  const framing = decoder.framing(descriptor, 1);
  const reader = new PlaneReader(spansOf(descriptor, framing), sources, channels, framing.fillByte ?? 0);
  try {
    const planes = await reader.read(0, Math.ceil(samples / framing.frameSamples) * framing.frameBytes);
    return { codec, codecOptions, channelSetup, planes, samples };
  } finally {
    for (const source of sources) source.release();
  }
}

function joinedSource(parts: readonly Source[]): Source {
  const { sampleRate } = parts[0];
  const other = parts.find((part) => part.sampleRate !== sampleRate);
  if (other)
    throw new RomwaveError(
      "option",
      `cannot join inputs of ${grouped(sampleRate)} Hz and ${grouped(other.sampleRate)} Hz`,
    );
  return {
    sampleRate,
    channels: parts.reduce((total, part) => total + part.channels, 0),
    samples: Math.max(...parts.map((part) => part.samples)),
    loop: parts.find((part) => part.loop)?.loop,
    async read(targets) {
      const rest = [...targets];
      for (const part of parts) await part.read(rest.splice(0, part.channels));
    },
    async stored(samples) {
      const all = await Promise.all(parts.map((part) => part.stored(samples)));
      // DSP is the codec that comes as a file a channel.
      if (!all.every((part): part is StoredAudio => part?.codec === "dsp")) return undefined;
      return {
        codec: "dsp",
        planes: all.flatMap((part) => part.planes),
        channelSetup: all.flatMap((part) => part.channelSetup ?? []),
        samples: Math.min(...all.map((part) => part.samples)),
      };
    },
  };
}
