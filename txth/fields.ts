// biome-ignore format: a table
const NAMES = [
  "codec_mode", "value_mul", "value_div", "value_add", "value_sub", "id_value",
  "interleave", "interleave_last", "interleave_first", "interleave_first_skip", "frame_size",
  "channels", "sample_rate", "start_offset", "data_size", "padding_size",
  "num_samples", "loop_start_sample", "loop_end_sample", "loop_adjust", "loop_flag", "skip_samples",
  "base_offset", "offset_absolute", "coef_offset", "coef_spacing", "hist_offset", "hist_spacing",
  "subsong", "subsong_count", "subsong_spacing", "subsong_sum", "subsong_delta", "subsong_delta_max",
  "name_offset", "name_size", "subfile_offset", "subfile_size",
  "chunk_count", "chunk_start", "chunk_size", "chunk_number", "chunk_header_size", "chunk_data_size",
  "chunk_value", "chunk_size_offset", "chunk_data_size_offset",
] as const;

/** A number that a TXTH keeps, by the name that a later line can use for it. */
export type Field = (typeof NAMES)[number];

export const FIELDS: readonly Field[] = NAMES;

/** How many values a line of a name table can have. */
export const NAME_VALUES = 16;

/** Other spellings of keys and fields. */
const ALIASES: Readonly<Record<string, string>> = {
  "value_*": "value_mul",
  "value_/": "value_div",
  "value_+": "value_add",
  "value_-": "value_sub",
  value_multiply: "value_mul",
  channel_count: "channels",
  id_offset: "id_check",
  loop_start: "loop_start_sample",
  loop_end: "loop_end_sample",
  subsong_offset: "subsong_spacing",
  head_file: "header_file",
};

/** The entry of a table for a word from a file, which may be "constructor" or the like. */
export function entryOf<T>(table: Readonly<Record<string, T>>, word: string): T | undefined {
  return Object.hasOwn(table, word) ? table[word] : undefined;
}

export function canonical(name: string): string {
  return entryOf(ALIASES, name) ?? name;
}

/** The names, and the other spellings that they have. */
export function spellings(names: readonly string[]): string[] {
  return [...names, ...Object.keys(ALIASES).filter((alias) => names.includes(ALIASES[alias]))];
}

/** Which value of the name table a word such as "name_value2" stands for, from 0. */
export function nameValueIndex(word: string): number | undefined {
  const match = /^name_value([1-9]\d?)?$/i.exec(word);
  const index = match ? Number(match[1] ?? 1) - 1 : NAME_VALUES;
  return index < NAME_VALUES ? index : undefined;
}
