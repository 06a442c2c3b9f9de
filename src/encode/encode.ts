import type { ChannelGroup } from "../core/descriptor.ts";
import { counted, grouped, RomwaveError, withPath } from "../core/error.ts";
import { checkLimit } from "../core/limits.ts";
import type { PlanarAudio, StoredAudio, WriterInput, WriterLimits } from "../core/writer.ts";
import { type EncodeInput, type Source, sourceOf } from "./input.ts";
import { mixChannels } from "./mix.ts";
import { checkOptions, type EncodeOptions } from "./options.ts";
import { loadEncoder, loadWriter } from "./registry.ts";
import { retime } from "./retime.ts";
import { type Extent, planTiming, type Timing } from "./timing.ts";

/** No player takes audio for slower than this. */
const LOWEST_RATE = 300;

/** Encodes a track, or PCM in memory, as a file of a game format. */
export async function encode(input: EncodeInput, options: EncodeOptions): Promise<Uint8Array> {
  const source = sourceOf(input);
  try {
    return await encodeSource(source, options);
  } catch (error) {
    throw "path" in input ? withPath(error, input.path) : error;
  }
}

async function encodeSource(source: Source, options: EncodeOptions): Promise<Uint8Array> {
  const writer = await loadWriter(options.format);
  checkOptions(writer, options);
  checkLimit("sampleRate", source.sampleRate, "samples a second");
  const picked = pickChannels(source, options.channels);
  const channels = options.mix ?? picked.length;
  const limits = writer.limits(options, channels);
  checkShape(writer.name, limits, channels, options.sampleRate ?? source.sampleRate);
  const timing = planTiming(source, options, limits);
  checkLength(writer.name, limits, timing.final);
  const held = Math.max(timing.taken.samples * picked.length, timing.final.samples * channels);
  checkLimit("encodedSamples", held, "samples of all channels to encode");
  const isAsItWas = options.channels === undefined && channels === source.channels;
  const tracks = checkTracks(options.tracks, channels) ?? (isAsItWas ? source.tracks : undefined);

  const audio = await prepare(source, picked, channels, timing, options.channels ? undefined : source.channelMask);
  const warn = options.onWarning ?? (() => {});
  for (const warning of timing.warnings) warn(warning);
  const code: WriterInput["encode"] = async (codec, settings = {}) => (await loadEncoder(codec))(audio, settings);
  return writer.write({ ...audio, tracks, encode: code, warn }, options);
}

function pickChannels({ channels }: Source, picked: readonly number[] | undefined): readonly number[] {
  checkLimit("channels", Math.max(channels, picked?.length ?? 0), "channels");
  if (picked?.length === 0) throw new RomwaveError("option", "cannot encode 0 channels");
  for (const channel of picked ?? []) {
    if (Number.isInteger(channel) && channel >= 0 && channel < channels) continue;
    throw new RomwaveError("missing", `there is no channel ${channel}: the input has ${channels}, counted from 0`);
  }
  return picked ?? Array.from({ length: channels }, (_, channel) => channel);
}

function checkShape(name: string, limits: WriterLimits, channels: number, sampleRate: number): void {
  if (channels > limits.channels) {
    throw new RomwaveError("limit", `${name} holds at most ${counted(limits.channels, "channel")}, not ${channels}`, {
      hint: `--mix ${limits.channels} mixes down, and --channels picks some`,
    });
  }
  const nearest = Math.min(limits.sampleRate, Math.max(sampleRate, limits.lowestSampleRate ?? 0, LOWEST_RATE));
  if (nearest === sampleRate) return;
  const bound = `${nearest < sampleRate ? "at most" : "at least"} ${grouped(nearest)} Hz`;
  throw new RomwaveError("limit", `${name} holds a rate of ${bound}, not ${grouped(sampleRate)}`, {
    hint: "--rate resamples",
  });
}

function checkLength(name: string, limits: WriterLimits, { samples, loop }: Extent): void {
  const bounds = [
    ["holds at most", limits.samples, " samples", samples],
    ["can start its loop at sample", limits.loopStart, " at the latest", loop?.start ?? 0],
  ] as const;
  for (const [before, limit = Infinity, after, value] of bounds) {
    if (value > limit)
      throw new RomwaveError("limit", `this ${name} ${before} ${grouped(limit)}${after}, not ${grouped(value)}`);
  }
}

function checkTracks(tracks: readonly ChannelGroup[] | undefined, count: number): readonly ChannelGroup[] | undefined {
  const isBelow = (value: number, end: number): boolean => Number.isInteger(value) && value >= 0 && value < end;
  const fits = ({ channels, volume = 0, pan = 0 }: ChannelGroup): boolean =>
    isBelow(channels.length - 1, count) &&
    channels.every((channel) => isBelow(channel, count)) &&
    isBelow(volume, 256) &&
    isBelow(pan, 256);
  if (!tracks || (isBelow(tracks.length - 1, 255) && tracks.every(fits))) return tracks;
  throw new RomwaveError(
    "option",
    `the track table does not fit ${counted(count, "channel")}, or a level is not a byte`,
  );
}

async function prepare(
  source: Source,
  picked: readonly number[],
  channels: number,
  timing: Timing,
  channelMask: number | undefined,
): Promise<PlanarAudio> {
  const { taken, final } = timing;
  const targets = Array.from({ length: source.channels }, (_, channel) =>
    picked.includes(channel) ? new Int16Array(taken.samples) : undefined,
  );
  await source.read(targets);
  const pcm: Int16Array[] = [];
  for (const channel of mixChannels(
    picked.flatMap((index) => targets[index] ?? []),
    channels,
    channelMask,
  ))
    pcm.push(await retime(channel, timing));
  const isUnchanged = taken.sampleRate === final.sampleRate && channels >= picked.length;
  const stored = isUnchanged ? await source.stored(taken.samples) : undefined;
  return {
    ...final,
    pcm,
    stored:
      stored &&
      storedChannels(
        stored,
        pcm.map((_, channel) => picked[channel % picked.length]),
      ),
  };
}

function storedChannels(stored: StoredAudio, channels: readonly number[]): StoredAudio {
  const { planes, channelSetup } = stored;
  return {
    ...stored,
    planes: channels.map((channel) => planes[channel]),
    channelSetup: channelSetup && channels.map((channel) => channelSetup[channel]),
  };
}
