import type { Clip } from "./clip.ts";
import type { Envelope } from "./envelope.ts";
import { ALL, type Mix } from "./mix.ts";
import { addTimes, DECIMAL, inSamples, parseTime, TIME } from "./time.ts";

/** Adds to the mix of a clip. What it returns is why it could not. */
export type MixCommand = (clip: Clip) => string | undefined;

/** `given` has the groups of the pattern. */
type Operation = (clip: Clip, channel: number, given: readonly string[]) => string | undefined;

/** A space in `source` stands for any amount of it, or none. */
export function pattern(source: string): RegExp {
  return new RegExp(`^ ${source}`.replaceAll(" ", "\\s*"));
}

function lacks(mix: Mix, ...channels: readonly number[]): string | undefined {
  const missing = channels.find((channel) => !mix.has(channel));
  return missing === undefined ? undefined : `there is no channel ${missing + 1} among ${mix.channels}`;
}

/** An operation on a channel, where 0 means all of them. */
function onAny(apply: (mix: Mix, channel: number, volume: number) => void): Operation {
  return ({ mix }, channel, [volume]) => {
    apply(mix, channel, Number(volume));
    return channel === ALL ? undefined : lacks(mix, channel);
  };
}

function onPair(apply: (mix: Mix, a: number, b: number, volume: number) => void): Operation {
  return ({ mix }, channel, [other, volume = "1"]) => {
    apply(mix, channel, Number(other) - 1, Number(volume));
    return lacks(mix, channel, Number(other) - 1);
  };
}

function reshape(apply: (mix: Mix, channel: number) => void): Operation {
  return ({ mix }, channel) => {
    const before = mix.channels;
    apply(mix, channel);
    return mix.channels === before ? (lacks(mix, channel) ?? "no channel would be left") : undefined;
  };
}

function addEnvelope({ mix }: Clip, channel: number, envelope: Envelope): string | undefined {
  const { from, start, end, to } = envelope;
  if (!(from <= start && start >= 0 && start <= end && end <= to)) return "its times are out of order";
  mix.envelope(channel, envelope);
  return channel === ALL ? undefined : lacks(mix, channel);
}

function span(start: string, length: string, rate: number, shift: number = 0): Pick<Envelope, "start" | "end"> {
  const from = parseTime(start);
  return { start: shift + inSamples(from, rate), end: shift + inSamples(addTimes(from, parseTime(length)), rate) };
}

/** `1{0:10+5.0` fades in and `1}2L0+5.0` out, the latter after two passes of the loop. */
const fade: Operation = (clip, channel, [shape, passes, start, length]) => {
  const { loop, sampleRate } = clip;
  const shift = passes && loop ? Math.trunc(loop.start + (loop.end - loop.start) * Number(passes)) : 0;
  const startVolume = shape === "{" || shape === "(" ? 0 : 1;
  const ends = { startVolume, endVolume: 1 - startVolume, from: -Infinity, to: Infinity };
  return addEnvelope(clip, channel, { shape, ...ends, ...span(start, length, sampleRate, shift) });
};

/** `1^1.0~0.5=(@-1~10.0+5.0~-1`. */
const fullEnvelope: Operation = (clip, channel, [startVolume, endVolume, shape, from, start, length, to]) => {
  const bound = (time: string, open: number): number =>
    time[0] === "-" ? open : inSamples(parseTime(time), clip.sampleRate);
  return addEnvelope(clip, channel, {
    startVolume: Number(startVolume),
    endVolume: Number(endVolume),
    shape,
    from: bound(from, -Infinity),
    ...span(start, length, clip.sampleRate),
    to: bound(to, Infinity),
  });
};

/** What may follow the channel's number. File names cannot have `*`, so `x` does as well. */
function operations(): (readonly [string, Operation])[] {
  return [
    ["- (\\d+)", onPair((mix, a, b) => mix.swap(a, b))],
    [`\\+ (\\d+)(?: [*x] (${DECIMAL}))?`, onPair((mix, to, from, volume) => mix.add(to, from, volume))],
    [`[*x] (${DECIMAL})`, onAny((mix, channel, volume) => mix.scale(channel, volume))],
    [`= (${DECIMAL})`, onAny((mix, channel, volume) => mix.limit(channel, volume))],
    ["u", reshape((mix, channel) => mix.insert(channel))],
    ["d", reshape((mix, channel) => mix.drop(channel))],
    ["D", reshape((mix, channel) => mix.drop(channel, Infinity))],
    [`([{}()])(?: (${DECIMAL})L)? (${TIME}) \\+ (${TIME})`, fade],
    [`\\^ (${DECIMAL}) ~ (${DECIMAL}) = (\\S) @ (${TIME}) ~ (${TIME}) \\+ (${TIME}) ~ (${TIME})`, fullEnvelope],
  ];
}

const OPERATIONS: readonly (readonly [RegExp, Operation])[] = /* @__PURE__ */ (() =>
  operations().map(([source, operation]) => [pattern(`(\\d+) ${source}[\\s,]*`), operation] as const))();

/** The operations of a `#m`, up to the first that makes no sense. `rest` is the text from there on. */
export function parseMixes(text: string): { commands: MixCommand[]; rest: string } {
  const commands: MixCommand[] = [];
  let rest = text.replace(/^[\s,]+/, "");
  for (;;) {
    const [expression, operation] = OPERATIONS.find(([candidate]) => candidate.test(rest)) ?? [];
    const [whole, channel, ...given] = expression?.exec(rest) ?? [];
    if (!operation || whole === undefined) return { commands, rest };
    commands.push((clip) => {
      const obstacle = operation(clip, Number(channel) - 1, given);
      return obstacle && `the mix ${whole.replace(/[\s,]+$/, "")} was ignored: ${obstacle}`;
    });
    rest = rest.slice(whole.length);
  }
}
