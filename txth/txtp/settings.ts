import type { InputFile } from "../../src/core/input-file.ts";
import { LIMITS } from "../../src/core/limits.ts";
import { didYouMean } from "../../src/core/names.ts";
import { entryOf } from "../fields.ts";
import { type LinePlace, quoted } from "../text-file.ts";
import type { Clip, Script } from "./clip.ts";
import { type Balance, crossLayers, crossTracks, downmix, foldLayers, keepChannels } from "./macros.ts";
import { ALL } from "./mix.ts";
import { type MixCommand, parseMixes, pattern } from "./mix-commands.ts";
import { DECIMAL, parseTime, TIME, type Time } from "./time.ts";

/** What the `#` commands of a line ask for. A later one replaces an earlier, but mixes add up. */
export interface Settings {
  /** The line that last added to them. */
  place: LinePlace;
  /** From 1. */
  subsongs?: { readonly first: number; readonly last: number };
  sampleRate?: number;
  loop?: { readonly start: Time; readonly end: Time | undefined };
  trim?: Time;
  part?: "intro" | "main" | "outro";
  /** The channels that are not silenced, from 0. */
  audible?: readonly number[];
  readonly mixes: { readonly command: MixCommand; readonly place: LinePlace }[];
  script?: Script;
  startsLoop?: boolean;
  endsLoop?: boolean;
}

/** Takes the text between a command's name and the next `#`. What it returns is the text that it could not use. */
type Command = (settings: Settings, text: string) => string | undefined;

/** A command whose value starts with this pattern. Like vgmstream, it lets units and remarks follow. */
function taking(source: string, apply: (settings: Settings, given: readonly string[], rest: string) => void): Command {
  const expression = pattern(source);
  return (settings, text) => {
    const match = expression.exec(text);
    if (!match) return text;
    apply(settings, match.slice(1), text.slice(match[0].length));
    return undefined;
  };
}

/** Any play command makes a part play as a whole of its own, even one whose value is bad. */
function playing(source: string, change: (given: string) => Script): Command {
  const command = taking(source, (settings, [given]) => {
    settings.script = { ...settings.script, ...change(given) };
  });
  return (settings, text) => {
    settings.script ??= {};
    return command(settings, text);
  };
}

function mixing(source: string, make: (given: readonly string[], rest: string) => (clip: Clip) => void): Command {
  return taking(source, (settings, given, rest) => {
    const apply = make(given, rest);
    settings.mixes.push({ command: (clip) => void apply(clip), place: settings.place });
  });
}

/** "1,2 5~8", as channels counted from 0. */
function channelsIn(text: string): number[] {
  const channels = new Set<number>();
  for (const [, first, last = first] of text.matchAll(/[\s,-]*(\d+)(?:\s*~\s*(\d+))?/gy)) {
    for (let n = Math.max(1, Number(first)); n <= Math.min(Number(last), LIMITS.channels); n++) channels.add(n - 1);
  }
  return [...channels].sort((a, b) => a - b);
}

const COUNT = "0*([1-9]\\d*)";
const AMOUNT = `(?!-)(${DECIMAL})`;
const LENGTH = `(?!-)(${TIME})`;
const CHANNELS = "(?=0*[1-9])";

function makeCommands(): Record<string, Command> {
  const sets = (source: string, change: (given: readonly string[], rest: string) => Partial<Settings>): Command =>
    taking(source, (settings, given, rest) => Object.assign(settings, change(given, rest)));
  const subsong = sets(`${COUNT}(?: ~ ${COUNT})?`, ([first, last = first]) => ({
    subsongs: { first: Number(first), last: Number(last) },
  }));
  const track = mixing(CHANNELS, (_, rest) => (clip) => keepChannels(clip.mix, channelsIn(rest)));
  const volume = mixing(`(${DECIMAL})(d[Bb])?`, ([amount, decibels], rest) => ({ mix }) => {
    const channels = channelsIn(rest);
    const factor = decibels ? 10 ** (Number(amount) / 20) : Number(amount);
    for (const channel of channels.length > 0 ? channels : [ALL]) mix.scale(channel, factor);
  });
  const layers = (balance: Balance): Command =>
    mixing("(\\d+)?", ([width], rest) => (clip) => {
      foldLayers(clip, balance, Number(width ?? 0), width ? channelsIn(rest) : []);
    });
  const crossing = (balance: Balance): Command =>
    mixing(COUNT, (given) => (clip) => crossLayers(clip, balance, Number(given[0])));
  const startsLoop = sets("", () => ({ startsLoop: true }));
  const endsLoop = sets("", () => ({ endsLoop: true }));
  return {
    "": subsong,
    s: subsong,
    h: sets(COUNT, ([rate]) => ({ sampleRate: Number(rate) })),
    I: sets(`(${TIME})(?: (${TIME}))?`, ([start, end]) => ({
      loop: { start: parseTime(start), end: end === undefined ? undefined : parseTime(end) },
    })),
    t: sets(`(${TIME})`, ([time]) => ({ trim: parseTime(time) })),
    a: startsLoop,
    "@loop": startsLoop,
    A: endsLoop,
    "@loop-end": endsLoop,
    "@body-intro": sets("", () => ({ part: "intro" })),
    "@body-main": sets("", () => ({ part: "main" })),
    "@body-outro": sets("", () => ({ part: "outro" })),

    i: playing("$", () => ({ ignoreLoop: true })),
    e: playing("$", () => ({ loopsIfUnlooped: true })),
    E: playing("$", () => ({ loopsWhole: true })),
    F: playing("$", () => ({ outro: true })),
    L: playing("$", () => ({ isEndless: true })),
    l: playing(AMOUNT, (loops) => ({ loops: Number(loops) })),
    f: playing(AMOUNT, (seconds) => ({ fadeSeconds: Number(seconds) })),
    d: playing(AMOUNT, (seconds) => ({ fadeDelaySeconds: Number(seconds) })),
    b: playing(LENGTH, (time) => ({ body: parseTime(time) })),
    B: playing(LENGTH, (time) => ({ body: parseTime(time), fadeSeconds: 0, fadeDelaySeconds: 0 })),
    p: playing(LENGTH, (time) => ({ padStart: parseTime(time) })),
    P: playing(LENGTH, (time) => ({ padEnd: parseTime(time) })),
    r: playing(LENGTH, (time) => ({ trimStart: parseTime(time) })),
    R: playing(LENGTH, (time) => ({ trimEnd: parseTime(time) })),

    c: taking(CHANNELS, (settings, _, rest) => {
      settings.audible = [...(settings.audible ?? []), ...channelsIn(rest)];
    }),
    C: track,
    "@track": track,
    v: volume,
    "@volume": volume,
    m(settings, text) {
      const { commands, rest } = parseMixes(text);
      for (const command of commands) settings.mixes.push({ command, place: settings.place });
      return rest || commands.length === 0 ? rest : undefined;
    },
    "@layer-v": layers("v"),
    "@layer-e": layers("e"),
    "@layer-b": layers("b"),
    "@crosslayer-v": crossing("v"),
    "@crosslayer-e": crossing("e"),
    "@crosslayer-b": crossing("b"),
    "@crosstrack": mixing(COUNT, (given) => (clip) => crossTracks(clip, Number(given[0]))),
    "@downmix": mixing("", () => downmix),
  };
}

const COMMANDS: Readonly<Record<string, Command>> = /* @__PURE__ */ makeCommands();

/** Adds the commands in `text` to `settings`, up to a comment: a `#` before a space or another `#`. */
export function parseCommands(text: string, settings: Settings, warn: InputFile["warn"]): Settings {
  for (const piece of text.split("#").slice(1)) {
    if (/^(\s|$)/.test(piece)) break;
    const name = /^(@[a-z]+(-[a-z]+)*|[a-z]*)/i.exec(piece)?.[0] ?? "";
    const command = name === "" && !/^\d/.test(piece) ? undefined : entryOf(COMMANDS, name);
    if (name === "H") {
      warn("#H is not supported, and was ignored (--rate resamples)", settings.place);
    } else if (command) {
      const rest = command(settings, piece.slice(name.length).trim());
      const fault = rest ? `cannot use ${quoted(rest)}` : "needs a value";
      if (rest !== undefined) warn(`#${name} ${fault}, and that was ignored`, settings.place);
    } else {
      const hint = name.length > 2 && didYouMean(name, Object.keys(COMMANDS));
      const word = quoted(`#${piece.split(/\s/, 1)[0]}`);
      warn(`unknown command ${word}${hint ? ` (${hint})` : ""}: the rest of the line was ignored`, settings.place);
      break;
    }
  }
  return settings;
}
