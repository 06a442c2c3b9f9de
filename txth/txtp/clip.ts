import type { Loop } from "../../src/core/descriptor.ts";
import type { InputFile } from "../../src/core/input-file.ts";
import type { PlayScript } from "../../src/core/playback.ts";
import type { Sound } from "../../src/core/sound.ts";
import type { Mix } from "./mix.ts";
import { inSamples, type Time } from "./time.ts";

type Length = "body" | "trimStart" | "trimEnd" | "padStart" | "padEnd";

/** The play commands, as written. */
export type Script = Omit<PlayScript, Length | "forceLoop"> & {
  readonly [key in Length]?: Time;
} & { readonly loopsWhole?: boolean; readonly loopsIfUnlooped?: boolean };

export type Content =
  | { readonly kind: "file"; readonly file: InputFile; readonly sound: Sound }
  | { readonly kind: "silence" }
  | { readonly kind: "segments" | "layers"; readonly parts: readonly Clip[] };

/** A file or a group, with what its commands have made of it. */
export interface Clip {
  readonly content: Content;
  readonly sampleRate: number;
  /** Before any looping, and before the trims and pads of `script`. */
  readonly samples: number;
  readonly loop?: Loop | undefined;
  readonly channelMask?: number | undefined;
  readonly mix: Mix;
  /** With this, a part of a group plays as a whole of its own, loops and fade included. */
  readonly script?: Script | undefined;
  /** How many files and groups it is made of, itself included. */
  readonly size: number;
  /** How many groups lie inside each other in it. */
  readonly depth: number;
}

export function fits({ start, end }: Loop, samples: number): boolean {
  return start >= 0 && start < end && end <= samples;
}

/** The clip with another loop, or with none. Layers follow their group, unless they have play commands. */
export function withLoop(clip: Clip, loop: Loop | undefined): Clip {
  if (loop && !fits(loop, clip.samples)) return clip;
  const { content } = clip;
  if (content.kind !== "layers") return { ...clip, loop };
  const parts = content.parts.map((part) => (part.script ? part : withLoop(part, loop)));
  return { ...clip, loop, content: { kind: "layers", parts } };
}

/** The clip with the loop that `#i`, `#e` and `#E`, or the options of the same meaning, leave it. */
export function withLoopChoice(clip: Clip, { ignoreLoop, forceLoop }: PlayScript): Clip {
  if (ignoreLoop) return withLoop(clip, undefined);
  return forceLoop === "always" || (forceLoop && !clip.loop) ? withLoop(clip, { start: 0, end: clip.samples }) : clip;
}

export function playScriptOf({ script = {}, sampleRate, loop }: Clip): PlayScript {
  const { loopsWhole, loopsIfUnlooped, body, trimStart, trimEnd, padStart, padEnd, ...rest } = script;
  const samples = (time: Time | undefined): number | undefined => time && inSamples(time, sampleRate);
  const isEndless = script.isEndless && loop !== undefined;
  return {
    ...rest,
    isEndless,
    outro: script.outro && !isEndless && script.loops !== 0,
    forceLoop: loopsWhole ? "always" : loopsIfUnlooped ? "if-missing" : undefined,
    body: samples(body),
    trimStart: samples(trimStart),
    trimEnd: samples(trimEnd),
    padStart: samples(padStart),
    padEnd: samples(padEnd),
  };
}
