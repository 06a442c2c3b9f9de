import type { Loop } from "../../src/core/descriptor.ts";
import type { InputFile } from "../../src/core/input-file.ts";
import type { PcmSource } from "../../src/core/pcm-source.ts";
import type { Playback, PlaybackOptions } from "../../src/core/playback.ts";
import type { Sound } from "../../src/core/sound.ts";
import { type Clip, playScriptOf, withLoopChoice } from "./clip.ts";
import { Mixer } from "./mixer.ts";
import { FreeLayer, Layers, type Part, Segments, SILENCE, sourceOf } from "./sources.ts";

/** A clip for the pipeline to loop, trim and fade. `txtp` is the file that plays its parts. */
export function soundOf(clip: Clip, txtp: InputFile): Sound {
  const { sampleRate, samples, loop, mix } = clip;
  return {
    descriptor: {
      format: "TXTP",
      sampleRate,
      channels: mix.channels,
      samples,
      loop,
      channelMask: mix.channels === mix.inputs ? clip.channelMask : undefined,
      codec: codecOf(clip) ?? "silence",
      layout: { kind: "generated" },
    },
    script: clip.script && playScriptOf(clip),
    mix: mix.isPlain ? undefined : { inputs: mix.inputs, apply: (source) => new Mixer(source, mix) },
    generate: () => openContent(clip, txtp, loop),
    adapt: (options) => soundOf(adapted(clip, options), txtp),
  };
}

/** Layers loop by themselves, so they must hear of the caller's choice. The group still tells of an ignored loop. */
function adapted(clip: Clip, { ignoreLoop, forceLoop }: PlaybackOptions): Clip {
  if (clip.content.kind !== "layers") return clip;
  const forced = withLoopChoice(clip, { forceLoop });
  return { ...withLoopChoice(forced, { ignoreLoop }), loop: forced.loop };
}

/** That of the first file. */
function codecOf({ content }: Clip): string | undefined {
  if (content.kind === "file") return content.sound.descriptor.codec;
  return content.kind === "silence" ? undefined : content.parts.map(codecOf).find(Boolean);
}

/** Within a group, a part goes once through its loop and does not fade, unless its commands say otherwise. */
function playWhole(clip: Clip, txtp: InputFile): Playback {
  return txtp.play(soundOf(clip, txtp), { loops: 1, fadeSeconds: 0 });
}

/** How long a clip is as a part of a group. */
export function playedSamples(clip: Clip, txtp: InputFile): number {
  return clip.script ? playWhole(clip, txtp).samples : clip.samples;
}

/** The PCM before the clip's mix. `loop` is the loop that the caller will play with it. */
async function openContent({ content, mix }: Clip, txtp: InputFile, loop: Loop | undefined): Promise<PcmSource> {
  if (content.kind === "silence") return SILENCE;
  if (content.kind === "file") return content.file.openSource(content.sound);
  if (content.kind === "layers") return Layers.open(content.parts.map((part) => layerOf(part, txtp, loop)));
  return new Segments(
    content.parts.map((part) => partOf(part, txtp, undefined)),
    mix.inputs,
  );
}

function partOf(clip: Clip, txtp: InputFile, loop: Loop | undefined): Part {
  const { mix } = clip;
  return {
    channels: mix.channels,
    samples: playedSamples(clip, txtp),
    async open() {
      if (clip.script) return sourceOf(playWhole(clip, txtp));
      const source = await openContent(clip, txtp, loop);
      return mix.isPlain ? source : new Mixer(source, mix);
    },
  };
}

/** A layer whose loop is not its group's goes on looping by itself. */
function layerOf(clip: Clip, txtp: InputFile, groupLoop: Loop | undefined): Part {
  const { loop } = clip;
  if (clip.script || !loop || (loop.start === groupLoop?.start && loop.end === groupLoop.end)) {
    return partOf(clip, txtp, loop);
  }
  return {
    channels: clip.mix.channels,
    samples: Infinity,
    open: () => new FreeLayer(txtp.play(soundOf(clip, txtp), { loops: Infinity }), loop.start),
  };
}
