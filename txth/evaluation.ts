import type { ByteOrder } from "../src/core/byte-reader.ts";
import type { ByteSource } from "../src/core/byte-source.ts";
import { type ErrorCode, grouped, hex, RomwaveError } from "../src/core/error.ts";
import type { InputFile } from "../src/core/input-file.ts";
import type { Script, StrayLine } from "./commands.ts";
import { apply, byPrecedence, type Expression, leftToRight, parseExpression, type Read } from "./expression.ts";
import { FIELDS, type Field } from "./fields.ts";
import { isTxth } from "./lookup.ts";
import { PagedReader, unsignedOf } from "./paged-reader.ts";
import type { LinePlace } from "./text-file.ts";
import type { Trace } from "./trace.ts";

/** The old way to do arithmetic, in the order in which it applies to every value. */
const MODIFIERS = [
  ["value_mul", "*"],
  ["value_div", "/"],
  ["value_add", "+"],
  ["value_sub", "-"],
] as const;

/** What the keys set, other than numbers. */
export interface Settings {
  codec?: string;
  sampleType: "samples" | "bytes" | "blocks";
  loopBehavior: "default" | "negative" | "positive" | "inverted";
  hasLoopFlag?: boolean;
  findsLoop?: boolean;
  coefOrder: ByteOrder;
  areCoefsSplit?: boolean;
  coefTable?: Uint8Array;
  historyOrder: ByteOrder;
  chunkOrder: ByteOrder;
  subfileExtension?: string;
  nameValues: number[];
  /** Where the next subsong starts, which is where this one ends; 0 if that is not known. */
  nextOffset: number;
}

/** The state of a TXTH as its lines run, for one subsong of one file. */
export class Evaluation {
  /** The file that was opened: the audio, or the TXTH itself. */
  readonly base: InputFile;
  readonly fields: Record<Field, number>;
  readonly settings: Settings = {
    sampleType: "samples",
    loopBehavior: "default",
    coefOrder: "little",
    historyOrder: "little",
    chunkOrder: "little",
    nameValues: [],
    nextOffset: 0,
  };
  /** The keys that have been given, each with the line that last gave it. */
  readonly given: Map<string, LinePlace> = new Map();
  /** The main chunk keys given since chunks were last taken out. */
  readonly chunkKeys: Set<string> = new Set();
  /** The scripts that are running, each included by the one before. */
  readonly running: Script[] = [];
  readonly strays: StrayLine[] = [];
  /** Why each TXTH of a `multi_txth` was passed over, where all of them were. */
  readonly rejections: RomwaveError[] = [];
  readonly trace: Trace | undefined;
  includes: number = 0;
  /** How many subsongs the headers that were read have room for. */
  subsongRoom: number = Infinity;
  /** What `@` reads. */
  header: InputFile | undefined;
  body: InputFile | undefined;
  /** The body's bytes, less what lies outside its chunks. */
  audio: ByteSource | undefined;
  /** Whether anything but the stem of the opened file's name has had a say in the result. */
  usesBase: boolean = false;
  /** A field that lay past the end of the header, which is the likely cause if a later line fails. */
  overrun: string | undefined;
  place: LinePlace | undefined;
  private readonly readers: Map<ByteSource, PagedReader> = new Map();

  /** `subsong` counts from 0. */
  constructor(base: InputFile, subsong: number, trace?: Trace) {
    this.base = base;
    this.fields = Object.fromEntries(FIELDS.map((field) => [field, 0])) as Record<Field, number>;
    this.fields.subsong = subsong + 1;
    this.trace = trace;
    if (isTxth(base)) return;
    this.header = base;
    this.body = base;
    this.audio = base.source;
  }

  /** About the line that is running, or else the line that gave `key`. */
  warn(message: string, key?: string): void {
    this.base.warn(message, key ? this.placeOf(key) : this.place);
  }

  /** An error at the line that gave `key`. */
  fault(key: string, detail: string, hint?: string, code: ErrorCode = "malformed"): RomwaveError {
    return new RomwaveError(code, detail, { ...this.placeOf(key), hint: hint ?? this.overrun });
  }

  needHeader(): InputFile {
    if (this.header) return this.header;
    throw noAudioYet("header_file or body_file");
  }

  needBody(): { file: InputFile; audio: ByteSource } {
    if (this.body && this.audio) return { file: this.body, audio: this.audio };
    throw noAudioYet("body_file");
  }

  /** The value of an expression. `words` are what the key would take in its place. */
  async number(text: string, words?: readonly string[]): Promise<number> {
    return this.modified(await this.unmodified(parseExpression(text, words)));
  }

  /** What an expression would be for another subsong, counted from 1. It gives no warnings. */
  async numberFor(subsong: number, expression: Expression): Promise<number> {
    return this.modified(leftToRight(expression, await this.operands(expression, subsong)));
  }

  async unmodified(expression: Expression): Promise<number> {
    const values = await this.operands(expression, this.fields.subsong);
    const result = leftToRight(expression, values);
    if (expression.oddity) this.warn(expression.oddity);
    else if (byPrecedence(expression, values) !== result)
      this.warn("arithmetic runs from left to right, whatever the brackets, which changes this value");
    return result;
  }

  modified(value: number): number {
    const { fields } = this;
    return MODIFIERS.reduce((all, [key, operator]) => (fields[key] ? apply(all, operator, fields[key]) : all), value);
  }

  /** How far the subsong's own header lies from the first subsong's. */
  subsongShift(subsong: number = this.fields.subsong): number {
    return apply(this.fields.subsong_spacing, "*", subsong - 1);
  }

  /** What `subsong_count` says, or as many as there can be. 0 if it was not given. */
  get subsongs(): number {
    // Each takes a byte at the least, even where no header is read.
    const bytes = Math.max(this.base.size, this.header?.size ?? 0, this.body?.size ?? 0);
    return Math.min(this.fields.subsong_count, this.subsongRoom, bytes);
  }

  /** Lets go of the files that were read, other than the opened one. */
  release(): void {
    for (const source of [...this.readers.keys(), this.header?.source, this.body?.source]) {
      if (source !== this.base.source) source?.release();
    }
  }

  private placeOf(key: string): { path: string; line?: number } {
    return this.given.get(key) ?? { path: this.running[0].path };
  }

  private async operands({ terms }: Expression, subsong: number): Promise<number[]> {
    const values: number[] = [];
    for (const { operand } of terms) {
      if (operand.kind === "number") values.push(operand.value);
      else if (operand.kind === "read") values.push(await this.read(operand, subsong));
      else if (operand.kind === "name-value") values.push(this.settings.nameValues[operand.index] ?? 0);
      else values.push(operand.field === "subsong" ? subsong : this.fields[operand.field]);
    }
    return values;
  }

  private async read({ offset: written, size, order }: Read, subsong: number): Promise<number> {
    const header = this.needHeader();
    const first = apply(written, "+", this.fields.base_offset);
    const offset = apply(first, "+", this.subsongShift(subsong));
    const isOwn = subsong === this.fields.subsong;
    const pastEnd = (): string => `${hex(offset)} is past the end of ${header.name}, at ${grouped(header.size)} bytes`;
    if (first > header.size) {
      const hint = this.fields.base_offset ? `base_offset adds ${hex(this.fields.base_offset)}` : undefined;
      throw new RomwaveError("malformed", `the offset ${pastEnd()}`, { hint });
    }
    this.usesBase ||= header === this.base;
    const spacing = this.fields.subsong_spacing | 0;
    if (spacing > 0) this.subsongRoom = Math.min(this.subsongRoom, Math.ceil(header.size / spacing) || 1);
    const reader = this.readers.get(header.source) ?? new PagedReader(header.source);
    this.readers.set(header.source, reader);
    // vgmstream takes the low 24 bits of a whole word, and existing files allow for that.
    const at = size === 3 && order === "big" ? offset + 1 : offset;
    if (at !== offset && isOwn) this.warn("as in vgmstream, :BE$3 reads the three bytes after the one at its offset");
    const bytes = await reader.bytes(at, size);
    // Tables whose last entry has no successor rely on this value.
    const value = bytes.length < size ? 256 ** size - 1 : unsignedOf(bytes, order === "big");
    if (bytes.length < size && isOwn) {
      this.overrun = `the field at ${pastEnd()}, and reads as ${hex(value)}`;
      this.warn(this.overrun);
    }
    this.trace?.noteRead({ path: header.path, offset: at, bytes: [...bytes], order, value });
    return value;
  }
}

/** Its code makes a walk pass over a TXTH that only describes other files. */
function noAudioYet(keys: string): RomwaveError {
  return new RomwaveError("unrecognised", "this TXTH has no audio of its own", {
    hint: `open the file that it describes, or give ${keys} first`,
  });
}
