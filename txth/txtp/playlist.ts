import { RomwaveError } from "../../src/core/error.ts";
import type { InputFile } from "../../src/core/input-file.ts";
import { checkLimit } from "../../src/core/limits.ts";
import { didYouMean, stemOf } from "../../src/core/names.ts";
import { entryOf } from "../fields.ts";
import {
  atLine,
  checkLength,
  isAbsolute,
  type LinePlace,
  oneOf,
  openNamed,
  quoted,
  readLines,
  unquoted,
} from "../text-file.ts";
import { parseCommands, type Settings } from "./settings.ts";

export interface Entry {
  /** None for silence. */
  readonly file: InputFile | undefined;
  /** From 1. */
  readonly subsong: number;
  readonly settings: Settings;
}

export interface Group {
  readonly kind: "segments" | "layers" | "choice";
  /** Of its first member, from 0, among what the groups before it have left. */
  readonly position: number;
  /** 0 for all from there on. */
  readonly count: number;
  /** More groups of the same count follow, for as long as there are members. */
  readonly repeats: boolean;
  /** The member that a choice takes, from 1. Without it, all are played in turn. */
  readonly chosen: number | undefined;
  readonly settings: Settings;
}

/** A TXTP, parsed and with its files found. */
export interface Playlist {
  readonly entries: Entry[];
  readonly groups: Group[];
  mode: "segments" | "layers" | "mixed";
  /** From 1. */
  loopStartSegment: number;
  loopEndSegment: number;
  readonly loopModes: Set<"auto" | "keep">;
  /** The last line that said something about the loop. */
  loopPlace?: LinePlace;
  /** For the result. */
  commands?: Settings;
}

/** How many of a line's `#` are tried as the end of a file's name. */
const MAX_NAME_ENDS = 16;
const GROUP = /^(-)?\s*(\d+)?\s*([SLR])\s*(\d+)?\s*(R)?\s*(?:>\s*(-|\d+))?\s*(#.*)?$/i;
const GROUP_KINDS = { S: "segments", L: "layers", R: "choice" } as const;

class Parser {
  readonly playlist: Playlist = {
    entries: [],
    groups: [],
    mode: "segments",
    loopStartSegment: 0,
    loopEndSegment: 0,
    loopModes: new Set(),
  };
  private readonly txtp: InputFile;
  private readonly files: Map<string, InputFile | undefined> = new Map();
  /** How many entries and groups there are side by side at this line. */
  private standing: number = 0;

  private readonly keys: Readonly<Record<string, (value: string, place: LinePlace) => void>> = {
    mode: (value) => {
      this.playlist.mode = oneOf(firstWord(value), ["segments", "layers", "mixed"]);
    },
    loop_mode: (value, place) => {
      this.playlist.loopModes.add(oneOf(firstWord(value), ["auto", "keep"]));
      this.playlist.loopPlace = place;
    },
    loop_start_segment: (value, place) => this.setSegment("loopStartSegment", value, place),
    loop_end_segment: (value, place) => this.setSegment("loopEndSegment", value, place),
    commands: (value, place) => {
      this.playlist.commands = parseCommands(value, { mixes: [], ...this.playlist.commands, place }, this.txtp.warn);
    },
    group: (value, place) => this.addGroup(value, place),
  };

  constructor(txtp: InputFile) {
    this.txtp = txtp;
  }

  async addLine(text: string, place: LinePlace): Promise<void> {
    const [, key = "", value] = /^([^\s#=]+)\s*=\s*(.*)/s.exec(text) ?? /^(group)\s+(-[SLR]\d.*)/.exec(text) ?? [];
    const set = entryOf(this.keys, key.toLowerCase());
    if (set) return set(value, place);
    // Any other key may yet be the start of a file's name.
    await this.addEntry(text, place).catch((error: unknown) => {
      if (!/^\w+$/.test(key) || !(error instanceof RomwaveError) || error.code !== "missing") throw error;
      const hint = didYouMean(key, Object.keys(this.keys)) ?? `the keys are ${Object.keys(this.keys).join(", ")}`;
      throw new RomwaveError("malformed", `unknown key ${quoted(key)}`, { hint });
    });
  }

  async addEntry(text: string, place: LinePlace): Promise<void> {
    const ends = nameEnds(text);
    const { file, end } = text[0] === "?" ? { file: undefined, end: ends[0] } : await this.findFile(text, ends);
    const settings = parseCommands(text.slice(end), { mixes: [], place }, this.txtp.warn);
    const { first = 1, last = 1 } = settings.subsongs ?? {};
    if (last < first) throw new RomwaveError("malformed", `the subsongs ${first}~${last} run backwards`);
    const { entries } = this.playlist;
    checkLimit("playlistParts", entries.length + last - first + 1, "files in a TXTP");
    for (let n = 0; n <= last - first; n++) entries.push({ file, subsong: first + n, settings });
    this.standing += last - first + 1;
  }

  /** A name may have a `#` in it, so the first of its possible ends that gives a file is taken. */
  private async findFile(text: string, ends: readonly number[]): Promise<{ file: InputFile; end: number }> {
    const nameUpTo = (end: number): string => unquoted(text.slice(0, end).trim());
    for (const end of isAbsolute(nameUpTo(ends[0])) ? [] : ends) {
      const name = nameUpTo(end);
      if (!this.files.has(name)) this.files.set(name, await this.txtp.sibling(name));
      const file = this.files.get(name);
      if (file) return { file, end };
    }
    return { file: await openNamed(this.txtp, nameUpTo(ends[0])), end: ends[0] };
  }

  private setSegment(which: "loopStartSegment" | "loopEndSegment", value: string, place: LinePlace): void {
    const [digits] = /^(0x[\da-f]+|\d+)/i.exec(value) ?? [];
    if (!digits) throw new RomwaveError("malformed", `${quoted(value)} is not the number of a segment`);
    this.playlist[which] = Number(digits);
    this.playlist.loopPlace = place;
  }

  private addGroup(value: string, place: LinePlace): void {
    const [, isAuto, position = "1", letter, count = "0", repeat, chosen, commands = ""] = GROUP.exec(value) ?? [];
    if (!letter) {
      const hint = "write it as -S2 for the two before it in turn, -L2 for both at once, or -R2>1 for the first";
      throw new RomwaveError("malformed", `cannot make out the group ${quoted(value)}`, { hint });
    }
    this.standing += 1 - Number(count);
    const group: Group = {
      kind: chosen ? "choice" : GROUP_KINDS[letter.toUpperCase() as keyof typeof GROUP_KINDS],
      position: (isAuto && !repeat ? this.standing : Number(position)) - 1,
      count: Number(count),
      repeats: repeat !== undefined,
      chosen: chosen && chosen !== "-" ? Number(chosen) : undefined,
      settings: parseCommands(commands, { mixes: [], place }, this.txtp.warn),
    };
    checkLimit("playlistParts", this.playlist.groups.push(group), "groups in a TXTP");
  }
}

function firstWord(value: string): string {
  return value.split(/[\s#]/, 1)[0];
}

/** Where the name in a line might end, the likeliest first: at a `#` that comes after an extension. */
function nameEnds(text: string): number[] {
  const ends = [...[...text.matchAll(/[#\t]/g)].slice(0, MAX_NAME_ENDS).map(({ index }) => index), text.length];
  const extension = text.search(/\.\d*[a-z]/i);
  return [...ends.filter((end) => end > extension), ...ends.filter((end) => end < extension)];
}

export async function readPlaylist(txtp: InputFile): Promise<Playlist> {
  const parser = new Parser(txtp);
  const { path } = txtp;
  for (const [index, whole] of (await readLines(txtp)).entries()) {
    const text = whole.trim();
    if (text === "" || text[0] === "#") continue;
    const place = { path, line: index + 1 };
    await parser
      .addLine(checkLength(text, place), place)
      .catch((error: unknown) => Promise.reject(atLine(error, place)));
  }
  if (parser.playlist.entries.length > 0) return parser.playlist;
  // A TXTP that names no file has the file and its commands in its own name.
  await parser.addEntry(stemOf(txtp.name).trim(), { path, line: 1 }).catch((error: unknown) => {
    if (!(error instanceof RomwaveError) || error.code !== "missing") throw error;
    throw new RomwaveError("missing", `it lists no file, and by its own name ${error.detail}`, {
      path,
      hint: error.hint,
    });
  });
  return parser.playlist;
}
