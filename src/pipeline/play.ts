import type { Loop } from "../core/descriptor.ts";
import { grouped, RomwaveError, withPath } from "../core/error.ts";
import { LIMITS } from "../core/limits.ts";
import type { PcmSource } from "../core/pcm-source.ts";
import type { AudioInfo, Playback, PlaybackOptions } from "../core/playback.ts";
import type { Sound } from "../core/sound.ts";
import { chooseChannels } from "./channel-choice.ts";
import { ChannelMap, Window } from "./effects.ts";
import { Fade } from "./fade.ts";
import { Looper } from "./looper.ts";
import { Resampler, rescale } from "./resampler.ts";
import { openSource, type SoundContext } from "./sound-source.ts";
import { checkAmount, loopOf, planTimeline, withScript } from "./timeline.ts";

export const MIN_OUTPUT_RATE = 1000;

/** Chains loop, trim, mix, choice of channels, fade, rate and cut onto a checked sound. Nothing is read until asked for. */
export function play(given: Sound, asked: PlaybackOptions, context: SoundContext): Playback {
  const script = asked.ignoreScript ? undefined : given.script;
  const options = script ? withScript(asked, script) : asked;
  checkRate(options.sampleRate);
  const sound = given.adapt?.(options) ?? given;
  const stream = sound.descriptor;
  const timeline = planTimeline(stream, options, script);
  const map = chooseChannels(stream, options);
  const channels = map?.length ?? stream.channels;
  const sampleRate = options.sampleRate ?? stream.sampleRate;
  const scaled = (sample: number): number => rescale(sample, stream.sampleRate, sampleRate);

  const total = scaled(timeline.samples);
  const start = Math.floor(checkAmount(options.startSample ?? 0, "the start"));
  if (start > total) throw new RomwaveError("option", `cannot start at sample ${grouped(start)} of ${grouped(total)}`);
  const longest = Math.round(checkAmount(options.lengthSeconds ?? Infinity, "the length", true) * sampleRate);
  const samples = Math.min(total - start, longest);
  const ownLoop = loopOf(stream, options);
  const placed = (sample: number): number => scaled(sample + timeline.padStart - timeline.trimStart) - start;
  const loop = ownLoop &&
    ownLoop.start >= timeline.trimStart && { start: placed(ownLoop.start), end: placed(ownLoop.end) };

  const open = async (): Promise<PcmSource> => {
    let source = await openSource(sound, context);
    const inputs = sound.mix?.inputs ?? stream.channels;
    if (timeline.loop) source = new Looper(source, inputs, timeline.loop, timeline.jumps);
    if (script) source = new Window(source, inputs, timeline.trimStart, timeline.audible);
    if (timeline.padStart > 0) source = new Window(source, inputs, -timeline.padStart, Infinity);
    if (sound.mix) source = sound.mix.apply(source);
    if (map) source = new ChannelMap(source, stream.channels, map);
    if (timeline.fadeSamples > 0) source = new Fade(source, channels, timeline.fadeStart, timeline.fadeSamples);
    if (sampleRate !== stream.sampleRate) {
      const seam = options.seamless && !timeline.loop && !script ? ownLoop : undefined;
      source = await resample(source, channels, stream.sampleRate, sampleRate, seam);
    }
    return start > 0 ? new Window(source, channels, start, samples) : source;
  };
  const info: AudioInfo = {
    sampleRate,
    channels,
    samples,
    loop: loop && loop.start >= 0 && loop.end <= samples ? loop : undefined,
    channelMask: options.channels || options.track !== undefined ? undefined : stream.channelMask,
  };
  return new Player(info, open, context.path);
}

/** With a loop, the filter goes round its seam and not past it. */
async function resample(
  source: PcmSource,
  channels: number,
  from: number,
  to: number,
  loop: Loop | undefined,
): Promise<PcmSource> {
  const scaled = loop && { start: rescale(loop.start, from, to), end: rescale(loop.end, from, to) };
  if (!loop || !scaled || scaled.end <= scaled.start) return new Resampler(source, channels, from, to);
  const { LoopResampler } = await import("./loop-resampler.ts");
  return new LoopResampler(source, channels, { sampleRate: from, loop }, { sampleRate: to, loop: scaled });
}

function checkRate(rate: number | undefined): void {
  if (rate === undefined || isOutputRate(rate)) return;
  throw new RomwaveError(
    "option",
    `the output rate must be from ${grouped(MIN_OUTPUT_RATE)} to ${grouped(LIMITS.sampleRate)} Hz, not ${rate}`,
  );
}

/** Opens its source on first use, and runs its calls one after another, however they are made. */
class Player implements Playback {
  readonly sampleRate: number;
  readonly channels: number;
  readonly samples: number;
  readonly loop: Loop | undefined;
  readonly channelMask: number | undefined;
  position: number = 0;
  private readonly open: () => Promise<PcmSource>;
  private readonly path: string;
  private source: PcmSource | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private isClosed: boolean = false;

  constructor(info: AudioInfo, open: () => Promise<PcmSource>, path: string) {
    this.sampleRate = info.sampleRate;
    this.channels = info.channels;
    this.samples = info.samples;
    this.loop = info.loop;
    this.channelMask = info.channelMask;
    this.open = open;
    this.path = path;
  }

  read(out: Int16Array): Promise<number> {
    return this.use(async (source) => {
      const count = Math.min(Math.floor(out.length / this.channels), this.samples - this.position);
      if (count > 0) await source.read(out.subarray(0, count * this.channels));
      this.position += count;
      return count;
    });
  }

  seek(sample: number): Promise<void> {
    return this.use(async (source) => {
      const target = Math.min(Math.floor(checkAmount(sample, "the position")), this.samples);
      await source.seek(target);
      this.position = target;
    });
  }

  close(): Promise<void> {
    return this.enqueue(async () => {
      const { source } = this;
      this.isClosed = true;
      this.source = undefined;
      await source?.close();
    });
  }

  private use<T>(task: (source: PcmSource) => Promise<T>): Promise<T> {
    return this.enqueue(async () => {
      if (this.isClosed) throw new RomwaveError("option", "this playback has been closed");
      this.source ??= await this.open();
      return task(this.source);
    });
  }

  private enqueue<T>(task: () => Promise<T>): Promise<T> {
    const result = this.queue.then(task).catch((error: unknown) => Promise.reject(withPath(error, this.path)));
    this.queue = result.catch(() => {});
    return result;
  }
}

export function isOutputRate(rate: number): boolean {
  return Number.isInteger(rate) && rate >= MIN_OUTPUT_RATE && rate <= LIMITS.sampleRate;
}
