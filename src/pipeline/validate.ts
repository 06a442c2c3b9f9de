import type { Framing } from "../core/codec.ts";
import type { StreamDescriptor } from "../core/descriptor.ts";
import { counted, grouped, RomwaveError } from "../core/error.ts";
import { checkDuration, checkLimit, checkPadding } from "../core/limits.ts";
import type { Sound } from "../core/sound.ts";
import { channelsPerPlane, findCodec, type SoundContext } from "./sound-source.ts";
import { planeCount, presentBytes, spansOf } from "./spans.ts";

/** The least and the most that "the last block" means, for a file that ends early. */
const SLACK_BYTES = { least: 0x20, most: 0x8000 } as const;

/** The one check of every descriptor. It mends what has one clear meaning, with a warning, and refuses the rest. */
export function validate(sound: Sound, context: SoundContext): Sound {
  let stream = sound.descriptor;
  checkCount(stream.channels, "channels", "channels");
  checkCount(stream.sampleRate, "sampleRate", "Hz as the sample rate");
  checkCount(stream.samples, "samples", "samples");
  checkDuration(stream.samples, stream.sampleRate);
  stream = checkTracks(checkLoop(stream, context), context);
  if (!sound.generate) {
    const codec = findCodec(context.codecs, stream.codec);
    checkLayout(stream);
    if ("framing" in codec) stream = checkData(sound, stream, codec.framing(stream, channelsPerPlane(stream)), context);
  }
  return { ...sound, descriptor: stream };
}

function checkCount(value: number, limit: "channels" | "sampleRate" | "samples", what: string): void {
  if (!Number.isInteger(value) || value <= 0) throw new RomwaveError("malformed", `the header gives ${value} ${what}`);
  checkLimit(limit, value, what);
}

/** vgmstream plays such a file once through; formats whose games clamp the end do so before this. */
function checkLoop(stream: StreamDescriptor, { warn }: SoundContext): StreamDescriptor {
  const { loop, samples } = stream;
  if (!loop || (loop.start >= 0 && loop.start < loop.end && loop.end <= samples)) return stream;
  warn(
    `the loop from ${grouped(loop.start)} to ${grouped(loop.end)} does not fit ${counted(samples, "sample")}, and was ignored`,
  );
  return { ...stream, loop: undefined };
}

function checkTracks(stream: StreamDescriptor, { warn }: SoundContext): StreamDescriptor {
  const isSound = ({ channels }: { channels: readonly number[] }): boolean =>
    channels.length > 0 && channels.every((n) => n < stream.channels);
  if (stream.tracks?.every(isSound) !== false) return stream;
  warn("the track table names channels that the stream does not have, and was ignored");
  return { ...stream, tracks: undefined };
}

function checkLayout({ layout, channels, channelSetup, skipSamples = 0 }: StreamDescriptor): void {
  const planes = planeCount(layout, channels);
  if (!Number.isInteger(planes) || !Number.isInteger(channels / planes)) {
    throw new RomwaveError("malformed", `${counted(channels, "channel")} do not divide into this layout`);
  }
  if (channelSetup && channelSetup.length !== channels) {
    throw new RomwaveError(
      "malformed",
      `there are ${counted(channels, "channel")}, but ADPCM setup for ${channelSetup.length}`,
    );
  }
  if (!(skipSamples >= 0)) throw new RomwaveError("malformed", `cannot skip ${skipSamples} samples`);
  checkLimit("samples", skipSamples, "samples to skip");
}

/** Compares the bytes that the samples need with those that the file has. */
function checkData(sound: Sound, stream: StreamDescriptor, framing: Framing, context: SoundContext): StreamDescriptor {
  const { frameBytes, frameSamples } = framing;
  if (!(frameBytes >= 1 && frameSamples >= 1)) {
    throw new RomwaveError("malformed", `a frame of ${counted(frameBytes, "byte")} has no room for audio`);
  }
  checkLimit("frameBytes", frameBytes, "bytes in a frame");
  const { layout, skipSamples = 0 } = stream;
  const planes = planeCount(layout, stream.channels);
  const needed = Math.ceil(((stream.samples + skipSamples) * frameBytes) / frameSamples);
  const sizes = (sound.sources ?? []).map(({ size }) => size);
  const { least, total } = presentBytes(spansOf(stream, framing), sizes, needed);
  const sized = { ...stream, dataSize: stream.dataSize ?? needed * planes };
  if (least >= needed) return sized;

  const promise = `the header promises ${grouped(needed * planes)} bytes of audio, but ${grouped(total)} are there`;
  const samples = Math.floor(least / frameBytes) * frameSamples - skipSamples;
  if (sound.trustsLength) checkPadding(stream.samples - samples, stream);
  const block = layout.kind === "interleaved" ? Math.min(layout.interleave, SLACK_BYTES.most) : 0;
  const slack = Math.max(block, frameBytes, SLACK_BYTES.least);
  const lastBlockStart = Math.min(needed - SLACK_BYTES.least, Math.floor((needed - 1) / slack) * slack);
  if (sound.trustsLength || (total > 0 && least >= lastBlockStart)) {
    context.warn(`${promise}; the rest was padded`);
    return sized;
  }
  if (samples <= 0) throw new RomwaveError("truncated", promise);
  if (!context.salvage) throw new RomwaveError("truncated", promise, { hint: "--salvage decodes those" });
  context.warn(`${promise}; salvaged ${grouped(samples)} of ${counted(stream.samples, "sample")}`);
  return {
    ...stream,
    samples,
    dataSize: total,
    loop: stream.loop && stream.loop.end <= samples ? stream.loop : undefined,
    layout: keepBlocks(stream),
  };
}

/** A salvaged stream ends before its short last blocks, so its own last are full-size. */
function keepBlocks({ layout }: StreamDescriptor): StreamDescriptor["layout"] {
  return layout.kind === "interleaved" ? { ...layout, lastInterleave: undefined } : layout;
}
