import type { ByteOrder } from "../src/core/byte-reader.ts";
import { hex, RomwaveError } from "../src/core/error.ts";
import type { InputFile } from "../src/core/input-file.ts";
import { checkLimit } from "../src/core/limits.ts";
import { stemOf } from "../src/core/names.ts";
import { takeOutChunks } from "./chunks.ts";
import { codecOf } from "./codec-names.ts";
import type { Evaluation, Settings } from "./evaluation.ts";
import { apply, parseExpression } from "./expression.ts";
import { entryOf, FIELDS, type Field, nameValueIndex } from "./fields.ts";
import { isTxth } from "./lookup.ts";
import { hasCodedLoop, paddingOf, samplesIn } from "./measure.ts";
import { loadNameValues, openMapped } from "./name-table.ts";
import { subsongSum } from "./subsong-sum.ts";
import { oneOf, openNamed } from "./text-file.ts";

/** Carries out a line, and says what its value came to. */
export type Key = (state: Evaluation, text: string) => Promise<number | string> | number | string;

/** Works out a number from the text of a value. */
type Value = (state: Evaluation, text: string) => Promise<number>;

type Words = Readonly<Record<string, (state: Evaluation) => Promise<number> | number>>;

const number: Value = (state, text) => state.number(text);

/** A key that sets a field, and may then do more. */
function sets(field: Field, value: Value = number, then?: (state: Evaluation, text: string) => unknown): Key {
  return async (state, text) => {
    state.fields[field] = await value(state, text);
    await then?.(state, text);
    return state.fields[field];
  };
}

/** One of some words, or else an expression. */
function wordOr(words: Words): Value {
  return async (state, text) => entryOf(words, text.toLowerCase())?.(state) ?? state.number(text, Object.keys(words));
}

/** A modifier applies to the other modifiers' values too, but 0 always turns it off. */
const modifier: Value = async (state, text) => {
  const value = await state.unmodified(parseExpression(text));
  return value && state.modified(value);
};

const bytes: Value = async (state, text) => samplesIn(state, await state.number(text));

/** In the unit that `sample_type` has set. */
const samples: Value = async (state, text) => {
  const { fields, settings } = state;
  const value = await state.number(text, ["data_size"]);
  if (settings.sampleType === "samples") return value;
  return samplesIn(state, apply(value, "*", settings.sampleType === "bytes" ? 1 : fields.interleave * fields.channels));
};

/** `data_size` is converted from bytes only when it stands alone. */
const samplesOrAll: Value = (state, text) =>
  text.toLowerCase() === "data_size" ? samplesIn(state, state.fields.data_size) : samples(state, text);

/** A loop in XMA's own terms is kept as it is written. */
function forLoop(value: Value): Value {
  return (state, text) => (hasCodedLoop(state) ? number : value)(state, text);
}

function adjusted(value: Value): Value {
  return forLoop(async (state, text) => apply(await value(state, text), "+", state.fields.loop_adjust));
}

/** A place in the header. It moves with `base_offset`, and with the subsong unless it is absolute. */
function headerOffset(isAbsolute: boolean = false): Value {
  return async (state, text) => {
    const shift = isAbsolute || state.fields.offset_absolute ? 0 : state.subsongShift();
    return apply(await state.number(text), "+", state.fields.base_offset + shift);
  };
}

/** Takes bytes off `data_size`, unless that was given outright or would be left with none. */
function shrinkData({ fields, given }: Evaluation, amount: number): void {
  if (!given.has("data_size") && fields.data_size > amount) fields.data_size -= amount;
}

function cutDataToSubsong(state: Evaluation): void {
  const { fields, settings } = state;
  if (settings.nextOffset > 0) fields.data_size = Math.min(fields.data_size, settings.nextOffset);
  shrinkData(state, fields.start_offset);
}

/** A subsong's data ends where the same expression puts the start of the next. */
async function afterStartOffset(state: Evaluation, text: string): Promise<void> {
  const { fields, settings } = state;
  if (state.given.has("data_size")) return;
  settings.nextOffset = fields.data_size;
  if (fields.subsong < fields.subsong_count) {
    const next = await state.numberFor(fields.subsong + 1, parseExpression(text)).catch((error: unknown) => {
      if (error instanceof RomwaveError) return fields.data_size;
      throw error;
    });
    settings.nextOffset = next < fields.start_offset ? 0 : next;
  }
  cutDataToSubsong(state);
}

function halfSize({ fields }: Evaluation): number {
  if (fields.channels === 0) throw new RomwaveError("malformed", "half_size needs channels to be set before it");
  return Math.floor(fields.data_size / fields.channels);
}

function lastInterleave(state: Evaluation): number {
  const { data_size, interleave, channels, interleave_last } = state.fields;
  if (interleave > 0 && channels > 0) return Math.floor((data_size % (interleave * channels)) / channels);
  state.warn("auto needs interleave and channels to be set before it, and was ignored");
  return interleave_last;
}

const ALL_ONES: readonly number[] = [0xff, 0xffff, 0xffffffff];

const LOOP_BEHAVIORS: Readonly<Record<Settings["loopBehavior"], (flag: number) => boolean>> = {
  default: (flag) => flag !== 0 && flag !== 0xffff && flag !== 0xffffffff,
  negative: (flag) => flag !== 0,
  positive: (flag) => !ALL_ONES.includes(flag),
  inverted: (flag) => flag === 0,
};

async function setLoopFlag(state: Evaluation, text: string): Promise<number | string> {
  const { fields, settings } = state;
  if (text.toLowerCase() === "auto") {
    settings.findsLoop = true;
    return "auto";
  }
  settings.hasLoopFlag = true;
  fields.loop_flag = Number(LOOP_BEHAVIORS[settings.loopBehavior](await state.number(text, ["auto"])));
  return fields.loop_flag;
}

/** BE, LE, or a number that is 0 for LE. */
function byteOrder(setting: "coefOrder" | "historyOrder" | "chunkOrder"): Key {
  return async (state, text) => {
    const [, letter, split] = /^([bl])e(_split)?$/i.exec(text) ?? [];
    const words = ["BE", "LE", "BE_split", "LE_split"];
    const isBig = letter ? letter.toLowerCase() === "b" : (await state.number(text, words)) !== 0;
    const order: ByteOrder = isBig ? "big" : "little";
    state.settings[setting] = order;
    if (letter && setting === "coefOrder") state.settings.areCoefsSplit = split !== undefined;
    return `${isBig ? "BE" : "LE"}${split ? "_split" : ""}`;
  };
}

function setCoefTable({ settings }: Evaluation, text: string): string {
  const digits = text.replace(/0x|\s/gi, "");
  if (!/^([\da-f]{2})+$/i.test(digits)) {
    throw new RomwaveError("malformed", "coef_table takes pairs of hexadecimal digits, such as 0x1E02DE01 3C0C0EFA");
  }
  settings.coefTable = Uint8Array.from(digits.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16));
  return `${settings.coefTable.length} bytes`;
}

async function checkId(state: Evaluation, text: string): Promise<number> {
  const found = await state.number(text);
  if (found === state.fields.id_value) return found;
  const detail = `id_check finds ${hex(found)} for ${state.base.name}, but id_value is ${hex(state.fields.id_value)}`;
  // This is how a TXTH says that a file is none of its business.
  throw new RomwaveError("unrecognised", detail);
}

const subsongDelta: Value = async (state, text) => {
  const { subsong, subsong_count, subsong_delta_max, data_size } = state.fields;
  const own = await state.number(text);
  const next = subsong < subsong_count ? await state.numberFor(subsong + 1, parseExpression(text)) : undefined;
  return apply(next ?? (subsong_delta_max || data_size), "-", own);
};

async function openCompanion(state: Evaluation, text: string): Promise<InputFile> {
  const { base } = state;
  if (text.toLowerCase() === ".txtm") {
    state.usesBase = true;
    return openMapped(base);
  }
  if (text.toLowerCase() !== "null")
    return openNamed(
      base,
      text.replace(/^\*(?=\.)/, () => stemOf(base.name)),
    );
  if (isTxth(base)) throw new RomwaveError("unrecognised", "null means the audio file, and a TXTH was opened instead");
  return base;
}

async function setBody(state: Evaluation, text: string): Promise<string> {
  const body = await openCompanion(state, text);
  state.body = body;
  state.audio = body.source;
  if (isTxth(state.base) && !state.given.has("header_file")) state.header = body;
  if (!state.given.has("data_size")) {
    state.fields.data_size = body.size;
    cutDataToSubsong(state);
    shrinkData(state, state.fields.padding_size);
  }
  return body.path;
}

/** A key that stands for one of the three that chunks need. */
function chunkKey(field: Field, main: "count" | "start" | "size", then?: (state: Evaluation) => unknown): Key {
  return sets(field, number, (state) => {
    state.chunkKeys.add(main);
    return then?.(state);
  });
}

const subsongCount: Value = async (state, text) => checkLimit("entries", await state.number(text), "subsongs");

/** Every key but `multi_txth`, by its main spelling. */
export function makeKeys(): Record<string, Key> {
  return {
    ...Object.fromEntries(FIELDS.filter((field) => field !== "subsong").map((field) => [field, sets(field)])),
    codec({ settings }, text) {
      const index = nameValueIndex(text);
      settings.codec = codecOf(index === undefined ? text : (settings.nameValues[index] ?? 0));
      return settings.codec;
    },
    value_mul: sets("value_mul", modifier),
    value_div: sets("value_div", modifier),
    value_add: sets("value_add", modifier),
    value_sub: sets("value_sub", modifier),
    id_check: checkId,

    interleave: sets("interleave", wordOr({ half_size: halfSize })),
    interleave_last: sets("interleave_last", wordOr({ auto: lastInterleave })),
    interleave_first_skip: sets("interleave_first_skip", number, (state) =>
      shrinkData(state, state.fields.interleave_first_skip * state.fields.channels),
    ),
    start_offset: sets("start_offset", number, afterStartOffset),
    padding_size: sets(
      "padding_size",
      wordOr({ auto: (state) => paddingOf(state, false), "auto-empty": (state) => paddingOf(state, true) }),
      (state) => shrinkData(state, state.fields.padding_size),
    ),

    sample_type({ settings }, text) {
      settings.sampleType = oneOf(text.replace(/^sample$/i, "samples"), ["samples", "bytes", "blocks"]);
      return settings.sampleType;
    },
    num_samples: sets("num_samples", samplesOrAll),
    num_samples_bytes: sets("num_samples", bytes),
    loop_start_sample: sets("loop_start_sample", adjusted(samples)),
    loop_start_bytes: sets("loop_start_sample", bytes),
    loop_end_sample: sets("loop_end_sample", adjusted(samplesOrAll)),
    loop_end_bytes: sets("loop_end_sample", bytes),
    loop_adjust: sets("loop_adjust", forLoop(samples)),
    skip_samples: sets("skip_samples", samples),
    loop_flag: setLoopFlag,
    loop_behavior({ settings }, text) {
      settings.loopBehavior = oneOf(text, ["default", "negative", "positive", "inverted"]);
      return settings.loopBehavior;
    },

    coef_offset: sets("coef_offset", headerOffset()),
    coef_endianness: byteOrder("coefOrder"),
    coef_table: setCoefTable,
    hist_offset: sets("hist_offset", headerOffset()),
    hist_endianness: byteOrder("historyOrder"),

    subsong_count: sets("subsong_count", subsongCount),
    subsong_sum: sets("subsong_sum", subsongSum),
    subsong_delta: sets("subsong_delta", subsongDelta),
    name_offset: sets("name_offset", headerOffset()),
    name_offset_absolute: sets("name_offset", headerOffset(true)),
    name_table: loadNameValues,

    subfile_extension({ settings }, text) {
      settings.subfileExtension = text.split(/\s/, 1)[0].replace(/^\./, "");
      return settings.subfileExtension;
    },
    async header_file(state, text) {
      state.header = await openCompanion(state, text);
      return state.header.path;
    },
    body_file: setBody,

    chunk_count: chunkKey("chunk_count", "count", takeOutChunks),
    chunk_start: chunkKey("chunk_start", "start", takeOutChunks),
    chunk_size: chunkKey("chunk_size", "size", takeOutChunks),
    chunk_size_offset: chunkKey("chunk_size_offset", "size"),
    chunk_data_size_offset: chunkKey("chunk_data_size_offset", "size"),
    chunk_endianness: byteOrder("chunkOrder"),

    debug: () => "romwave txth explain shows each line",
  };
}
