import type { StreamDescriptor } from "../core/descriptor.ts";
import { RomwaveError } from "../core/error.ts";
import type { Warning } from "../core/input-file.ts";
import type { AudioInfo, Playback, PlaybackOptions } from "../core/playback.ts";
import type { Input } from "../pipeline/open-input.ts";
import type { Track } from "../pipeline/track.ts";
import { type Open, Opener, type Target } from "./opener.ts";
import { serve } from "./remote.ts";

/** What a player has loaded. */
export interface LoadedTrack {
  readonly path: string;
  readonly name: string;
  readonly descriptor: StreamDescriptor;
  readonly warnings: readonly Warning[];
}

/** The player's side in the worker. The player makes one call at a time. */
export class Decoder {
  private readonly open: Open;
  private opener: Opener | undefined;
  private track: Track | undefined;
  private playback: Playback | undefined;

  constructor(open: Open) {
    this.open = open;
  }

  take(input: Input): void {
    this.opener = new Opener(this.open, input);
  }

  async load(target: Target, number: number | undefined): Promise<LoadedTrack> {
    const opener = loaded(this.opener);
    this.track = await (await opener.item(target)).track(number);
    const { path, name, descriptor } = this.track;
    return { path, name, descriptor, warnings: opener.warningsFor(path) };
  }

  async configure(options: PlaybackOptions): Promise<AudioInfo> {
    const playback = loaded(this.track).play(options);
    await this.playback?.close();
    this.playback = playback;
    const { sampleRate, channels, samples, loop } = playback;
    return { sampleRate, channels, samples, loop };
  }

  async read(start: number, samples: number): Promise<Float32Array<ArrayBuffer>[]> {
    const playback = loaded(this.playback);
    if (playback.position !== start) await playback.seek(start);
    const pcm = new Int16Array(samples * playback.channels);
    const count = await playback.read(pcm);
    return forSpeakers(pcm.subarray(0, count * playback.channels), playback);
  }
}

function loaded<T>(value: T | undefined): T {
  if (value === undefined) throw new RomwaveError("option", "no track is loaded");
  return value;
}

/**
 * Web Audio mixes 5.1 down, but of most other counts it drops all but two channels. In games those are stereo layers,
 * so they are added up here.
 */
export function forSpeakers(
  pcm: Int16Array,
  { channels, channelMask }: Pick<AudioInfo, "channels" | "channelMask">,
): Float32Array<ArrayBuffer>[] {
  const outputs = channels === 6 && channelMask ? 6 : Math.min(channels, 2);
  const scale = 1 / 32768 / Math.sqrt(Math.ceil(channels / outputs));
  const planes = Array.from({ length: outputs }, () => new Float32Array(pcm.length / channels));
  for (let channel = 0; channel < channels; channel++) {
    const isUnpaired = channel === channels - 1 && channels % 2 === 1;
    for (const plane of isUnpaired ? planes : [planes[channel % outputs]]) {
      for (let from = channel, to = 0; from < pcm.length; from += channels) plane[to++] += pcm[from] * scale;
    }
  }
  return planes;
}

/** Makes the worker that calls it the decoder of a `Player`. `open` is romwave's, or one made with `openWith`. */
export function servePlayer(open: Open): void {
  serve(new Decoder(open));
}
