import fc from "fast-check";

const EXTREME_WORDS = [0, 1, 0x7f, 0xff, 0xffff, 0x10000, 0x7fffffff, 0x80000000, 0xfffffff0, 0xffffffff];
const EXTREME_TEXT = [
  "0",
  "-1",
  "1",
  "255",
  "0x7fffffff",
  "0xffffffff",
  "99999999999999999999",
  "1e9",
  "0.0001",
  "",
  "@",
  "#",
  "../..",
  "\0",
  "(",
  "*",
];

const NUMBERS = /(\b(?:0x[\da-f]+|[\d.]+)\b)/gi;

const copy = (bytes) => Uint8Array.from(bytes);

function withValue(bytes, offset, value, width, isLittle) {
  const changed = copy(bytes);
  for (let i = 0; i < width && offset + i < changed.length; i++)
    changed[offset + i] = value >>> (8 * (isLittle ? i : width - 1 - i));
  return changed;
}

/** Applies one change, given as plain data so that a finding can be printed and replayed. */
function mutate(contents, { kind, at, value, width, isLittle }) {
  if (typeof contents === "string") return mutateText(contents, kind, at, value);
  // Most fields are near the start, so most changes are too.
  const offset = at % Math.min(contents.length || 1, [0x40, 0x100, 0x400, Infinity][value % 4]);
  if (kind === "cut") return contents.slice(0, offset);
  if (kind === "flip") return withValue(contents, offset, contents[offset] ^ (1 << ((value >> 2) % 8)), 1, true);
  const word =
    kind === "extreme" ? EXTREME_WORDS[(value >> 2) % EXTREME_WORDS.length] : (value >> 2) % (contents.length + 8);
  return withValue(contents, offset - (offset % width), word, width, isLittle);
}

function mutateText(text, kind, at, value) {
  if (kind === "cut") return text.slice(0, at % (text.length || 1));
  const parts = kind === "flip" ? text.split(/(?<=\n)/) : text.split(kind === "extreme" ? NUMBERS : /(\w+)/);
  const index = kind === "flip" ? at % parts.length : 1 + 2 * (at % Math.max(1, parts.length >> 1));
  const other = parts[kind === "flip" ? value % parts.length : 1 + 2 * (value % Math.max(1, parts.length >> 1))];
  parts[index] = kind === "extreme" ? EXTREME_TEXT[value % EXTREME_TEXT.length] : other;
  return parts.join("");
}

const change = fc.record({
  file: fc.nat(7),
  kind: fc.constantFrom("cut", "flip", "flip", "extreme", "extreme", "extreme", "near", "near"),
  at: fc.noBias(fc.nat(1 << 20)),
  value: fc.noBias(fc.nat(1 << 20)),
  width: fc.constantFrom(1, 2, 4),
  isLittle: fc.boolean(),
});

/** A few changes to a specimen's files. */
export const damage = fc.array(change, { minLength: 1, maxLength: 3 });

export function damaged(specimen, changes) {
  const files = { ...specimen };
  const names = Object.keys(files);
  for (const one of changes) files[names[one.file % names.length]] = mutate(files[names[one.file % names.length]], one);
  return files;
}

/** The specimen with each field in turn at an extreme: the numbers of its texts, and the words of its first header. */
export function* withExtremeFields(specimen, headerBytes) {
  for (const [name, text] of Object.entries(specimen)) {
    if (typeof text !== "string") continue;
    for (const { 0: number, index } of text.matchAll(NUMBERS)) {
      for (const value of ["0", "0x7fffffff", "99999999999999999999"]) {
        const changed = text.slice(0, index) + value + text.slice(index + number.length);
        yield [`${value} at character ${index} of ${name}`, { ...specimen, [name]: changed }];
      }
    }
  }
  const [[name, contents]] = Object.entries(specimen);
  const hasHeader = typeof contents !== "string" && !(`${name}.txth` in specimen);
  for (let offset = 0; hasHeader && offset < Math.min(headerBytes, contents.length); offset += 4) {
    for (const word of [0, 0xffffffff, 0x7f7f7f7f]) {
      yield [
        `0x${word.toString(16)} at 0x${offset.toString(16)}`,
        { ...specimen, [name]: withValue(contents, offset, word, 4, true) },
      ];
    }
  }
}
