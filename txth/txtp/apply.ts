import { grouped, RomwaveError } from "../../src/core/error.ts";
import type { InputFile } from "../../src/core/input-file.ts";
import { checkDuration, checkLimit } from "../../src/core/limits.ts";
import { atLine } from "../text-file.ts";
import { type Clip, fits, playScriptOf, withLoop, withLoopChoice } from "./clip.ts";
import type { Settings } from "./settings.ts";
import { playedSamples } from "./sound.ts";
import { inSamples } from "./time.ts";

type Warn = (message: string) => void;

/** A loop end in seconds may be rounded up by this much. */
const LOOP_END_SLACK_SECONDS = 0.1;

/** Carries out a line's commands. Whatever their order there: rate, loop, trim, play commands, and then mixes. */
export function applySettings(given: Clip, settings: Settings, txtp: InputFile): Clip {
  const warn: Warn = (message) => txtp.warn(message, settings.place);
  try {
    const sampleRate = checkLimit("sampleRate", settings.sampleRate ?? given.sampleRate, "Hz as the sample rate");
    let clip = installLoop({ ...given, sampleRate }, settings, warn);
    const { trim, script } = withPart(settings, clip, warn);
    if (trim) clip = trimmed(clip, inSamples(trim, sampleRate));
    if (script) clip = { ...clip, script: { ...clip.script, ...script } };
    clip = mixed(withLoopChoice(clip, playScriptOf(clip)), settings, txtp);
    checkLimit("channels", clip.mix.channels, "channels");
    return checkPlayed(clip, txtp);
  } catch (error) {
    throw atLine(error, settings.place);
  }
}

/** Returns the clip, or refuses its length. What is trimmed off its start counts, as that may have to be decoded. */
export function checkPlayed(clip: Clip, txtp: InputFile): Clip {
  const samples = playedSamples(clip, txtp) + (playScriptOf(clip).trimStart ?? 0);
  checkDuration(samples, clip.sampleRate);
  checkLimit("playlistSamples", samples * Math.max(clip.mix.inputs, clip.mix.channels), "samples of all channels");
  return clip;
}

function installLoop(clip: Clip, { loop }: Settings, warn: Warn): Clip {
  if (!loop) return clip;
  const { sampleRate, samples } = clip;
  const start = inSamples(loop.start, sampleRate);
  const given = loop.end ? inSamples(loop.end, sampleRate) : samples;
  const isRounded = loop.end?.seconds && given - samples <= LOOP_END_SLACK_SECONDS * sampleRate;
  const end = isRounded ? Math.min(given, samples) : given;
  if (fits({ start, end }, samples)) return withLoop(clip, { start, end });
  warn(`the loop from ${grouped(start)} to ${grouped(end)} does not fit ${grouped(samples)} samples, and was ignored`);
  return clip;
}

/** `#@body-intro`, `-main` and `-outro` are short for a trim at each end. */
function withPart(settings: Settings, { loop, samples }: Clip, warn: Warn): Pick<Settings, "trim" | "script"> {
  const { part } = settings;
  if (!part) return settings;
  const [start, end] = !loop
    ? [0, 0]
    : { intro: [0, loop.start], main: [loop.start, loop.end], outro: [loop.end, samples] }[part];
  if (start === end) {
    warn(`there is no ${loop ? part : "loop"}, so #@body-${part} was ignored`);
    return settings;
  }
  const trimStart = part === "intro" ? settings.script?.trimStart : { seconds: 0, samples: start };
  return {
    trim: part === "outro" ? settings.trim : { seconds: 0, samples: end },
    script: { ...settings.script, ignoreLoop: true, trimStart },
  };
}

/** A negative length counts from the end. */
function trimmed(clip: Clip, length: number): Clip {
  const samples = length < 0 ? clip.samples + length : Math.min(clip.samples, length || Infinity);
  if (samples <= 0) throw new RomwaveError("malformed", `#t leaves nothing of ${grouped(clip.samples)} samples`);
  const loop = clip.loop && { start: clip.loop.start, end: Math.min(clip.loop.end, samples) };
  return { ...clip, samples, loop: loop && fits(loop, samples) ? loop : undefined };
}

function mixed(clip: Clip, { mixes, audible }: Settings, txtp: InputFile): Clip {
  const { mix, script } = clip;
  for (const { command, place } of mixes) {
    const obstacle = command(clip);
    if (obstacle) txtp.warn(obstacle, place);
  }
  for (let channel = 0; audible && channel < mix.inputs; channel++) {
    if (!audible.includes(channel)) mix.scale(channel, 0);
  }
  const loops = mix.leastLoops;
  mix.leastLoops = 0;
  return loops > (script?.loops ?? 0) ? { ...clip, script: { ...script, loops } } : clip;
}
