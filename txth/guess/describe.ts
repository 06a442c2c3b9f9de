import { hex } from "../../src/core/error.ts";
import { rawCodec } from "../../src/core/raw-audio.ts";
import { type DspTable, STAND_IN_COEFS, TABLE_BYTES } from "./dsp-tables.ts";
import { type Field, fieldText, Headers, rateLikeness, valueAt } from "./fields.ts";
import type { Reading } from "./readings.ts";

/** A reading, with what is needed of its file to look for fields. */
export interface ReadFile extends Reading {
  readonly path: string;
  readonly size: number;
  readonly head: Uint8Array;
}

export interface Description {
  readonly txth: string;
  /** That of the first file. */
  readonly sampleRate: number;
  readonly isRateDefault: boolean;
  readonly notes: readonly string[];
}

const DEFAULT_RATES: Readonly<Record<string, number>> = {
  XA: 37800,
  NGC_DTK: 48000,
  NGC_DSP: 32000,
  ULAW: 8000,
  ALAW: 8000,
};
/** Files are often padded to a disc sector. */
const PADDING = 0x800;

export function channelsOf({ planes, coding }: Reading): number {
  return planes * coding.lanes;
}

export function hasFrameSize({ coding }: Reading): boolean {
  return coding.codec === "MSADPCM" || coding.codec === "MS_IMA";
}

function isInHalves({ planes, block, start, size }: ReadFile): boolean {
  return planes === 2 && start + block * 2 === size;
}

/** One TXTH for all the files, or nothing when they differ in a way that no field of their headers accounts for. */
export function describe(files: readonly ReadFile[]): Description | undefined {
  const [first] = files;
  const { codec } = first.coding;
  const inTurns = files.filter(({ planes }) => planes > 1);
  const fullest = files.reduce((most, file) => (file.planes > most.planes ? file : most));
  const sharesTables = files.every(({ tables }) =>
    tables.every(({ offset }, n) => offset === fullest.tables[n]?.offset),
  );
  if (!sharesTables || (inTurns.length > 0 && files.some(({ coding }) => coding.lanes > 1))) return undefined;
  if (
    files.length > 1 &&
    (files.some(({ tables }) => !tables.length !== !fullest.tables.length) || !isEven(fullest.tables))
  )
    return undefined;

  const headers = new Headers(files.map(({ head, start }) => head.subarray(0, start)));
  for (const { offset } of fullest.tables) headers.reserve(offset, TABLE_BYTES);
  const exactSize = takeSize(headers, files, 0);
  const rate = headers.take(
    2,
    (value, _, { offset, width }) => rateLikeness(value) - (width === 2 ? 2.5 : offset % 4 ? 1 : 0),
  );
  const samples = headers.take(4, (value, n) => isSampleCount(files[n], value));
  const size = exactSize ?? takeSize(headers, files, PADDING);

  let isAccountedFor = true;
  /** A number that all the files share is given as it is, since a field that has it may do so by chance. */
  const setting = (measure: (file: ReadFile) => number | undefined, show: (value: number) => string = hex): string => {
    const values = files.map(measure);
    const known = [...new Set(values)].filter((value) => value !== undefined);
    if (known.length === 1) return show(known[0]);
    const field = headers.take(1, (value, n) => value === (values[n] ?? value));
    isAccountedFor &&= field !== undefined;
    return field ? fieldText(field) : "";
  };
  const sampleRate = rate ? valueAt(first.head, rate) : (DEFAULT_RATES[codec] ?? 44100);
  const lines = [`codec = ${codec}`];
  if (codec === "XBOX" && inTurns.length > 0) lines.push("codec_mode = 1");
  lines.push(`channels = ${setting(channelsOf, String)}`);
  lines.push(
    rate
      ? `sample_rate = ${fieldText(rate)}`
      : `sample_rate = ${sampleRate}  # only a default: change it if the pitch is wrong`,
  );
  lines.push(`start_offset = ${setting(({ start }) => start)}`);
  const areHalves = inTurns.length > 0 && inTurns.every(isInHalves);
  if (size && (size === exactSize || !areHalves)) lines.push(`data_size = ${size.text}`);
  if (hasFrameSize(first)) lines.push(`frame_size = ${setting(({ coding }) => coding.unit)}`);
  if (areHalves) lines.push("interleave = half_size");
  else if (inTurns.length > 0)
    lines.push(`interleave = ${setting(({ planes, block }) => (planes > 1 ? block : undefined))}`);
  const dataSize = (file: ReadFile): number => size?.of(file) ?? file.size - file.start;
  if (!areHalves && inTurns.some((file) => endsShort(file, dataSize(file)))) lines.push("interleave_last = auto");
  if (codec === "NGC_DSP") lines.push(...coefLines(fullest.tables));
  lines.push(`num_samples = ${samples ? fieldText(samples) : "data_size"}`);
  if (!isAccountedFor) return undefined;

  const notes: string[] = [];
  if (!rate) notes.push(`no sample rate was found: ${sampleRate} Hz is only a default`);
  if (codec === "NGC_DSP" && fullest.tables.length === 0) {
    notes.push(
      "no DSP coefficients were found, so it will sound rough: look for them in a header file, and give header_file and coef_offset",
    );
  }
  return { txth: `${lines.join("\n")}\n`, sampleRate, isRateDefault: !rate, notes };
}

/** Whether the last blocks are shorter than the others, and each still of whole units. */
function endsShort({ planes, block, coding }: ReadFile, dataSize: number): boolean {
  const rest = dataSize % (planes * block);
  return rest > 0 && rest % (planes * coding.unit) === 0;
}

/** A field with the bytes of audio, of all channels or of one, which leaves at most `slack` bytes of the file over. */
function takeSize(
  headers: Headers,
  files: readonly ReadFile[],
  slack: number,
): { text: string; of(file: ReadFile): number } | undefined {
  for (const isPerChannel of [false, true]) {
    const scaled = (value: number, file: ReadFile): number => value * (isPerChannel ? channelsOf(file) : 1);
    const field: Field | undefined = headers.take(4, (value, n) => {
      const file = files[n];
      const over = file.size - file.start - scaled(value, file);
      const isWhole = scaled(value, file) % (file.planes * file.coding.unit) === 0;
      return over === 0 || (over > 0 && isWhole && over <= Math.min(slack, value / 8));
    });
    if (field)
      return {
        text: `${fieldText(field)}${isPerChannel ? " * channels" : ""}`,
        of: (file) => scaled(valueAt(file.head, field), file),
      };
  }
  return undefined;
}

/** Whether so many samples end within the file's last blocks, or its padding. */
function isSampleCount(file: ReadFile, value: number): boolean {
  const { coding, planes, block, size, start } = file;
  const raw = {
    codec: coding.codec,
    codecMode: 0,
    channels: coding.lanes,
    offset: 0,
    interleave: 0,
    frameSize: coding.unit,
  };
  const samplesIn = (bytes: number): number => rawCodec(coding.codec).samplesIn(Math.floor(bytes), raw);
  const bytes = (size - start) / planes;
  return value <= samplesIn(bytes) && value >= samplesIn(bytes - Math.min(Math.max(block, PADDING), bytes / 8));
}

/** Whether `coef_offset` and `coef_spacing` can reach them all. */
function isEven(tables: readonly DspTable[]): boolean {
  const spacing = tables.length > 1 ? tables[1].offset - tables[0].offset : 0;
  return (
    spacing >= 0 &&
    tables.every(({ offset, order }, n) => order === tables[0].order && offset === tables[0].offset + n * spacing)
  );
}

function coefLines(tables: readonly DspTable[]): string[] {
  if (tables.length > 0 && isEven(tables)) {
    const spacing = tables.length > 1 ? [`coef_spacing = ${hex(tables[1].offset - tables[0].offset)}`] : [];
    return [`coef_offset = ${hex(tables[0].offset)}`, ...spacing, `coef_endianness = ${tables[0].order}`];
  }
  const coefs = tables.length > 0 ? tables.flatMap((table) => table.coefs) : STAND_IN_COEFS;
  const words = coefs.map((coef) => (coef & 0xffff).toString(16).padStart(4, "0"));
  const spacing =
    tables.length > 0
      ? [`coef_spacing = ${hex(TABLE_BYTES)}`]
      : ["# These coefficients only stand in for the real ones."];
  return [...spacing, `coef_table = 0x${words.join("")}`, "coef_endianness = BE"];
}
