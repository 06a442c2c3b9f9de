import { ByteReader } from "../src/core/byte-reader.ts";
import { RomwaveError } from "../src/core/error.ts";
import type { InputFile } from "../src/core/input-file.ts";
import { stemOf } from "../src/core/names.ts";
import { waveFacts } from "./cri-wave.ts";

const MAX_KEY_FILE_BYTES = 0x100;
const NUMBER = /^(\d{1,20}|0x[\da-f]{1,16})$/i;
const CODE_FORMS = "a 64-bit number, in decimal or after 0x, or that and an AWB's subkey as KEY:SUBKEY";
const TRIPLE_FORM = "three numbers as START,MULTIPLIER,INCREMENT";

/** A key as it was given: typed, or in a file, where it may be text or binary. */
interface GivenKey {
  /** Without a line end. Missing for a file that is not text. */
  readonly text?: string | undefined;
  readonly file?: { readonly path: string; readonly bytes: Uint8Array };
}

/** The key of an HCA with cipher 56, in decimal, if one is given. */
export async function findHcaKey(file: InputFile): Promise<string | undefined> {
  const given = await findKey(file, "hca");
  return given && hcaKey(given, waveFacts(file).subkey);
}

/** The start, multiplier and increment for an ADX with encryption type 8 or 9, if a key is given. */
export async function findAdxKey(file: InputFile, type: number): Promise<number[] | undefined> {
  const given = await findKey(file, "adx");
  return given && adxKey(given, type, waveFacts(file).subkey);
}

export function hcaKey(given: GivenKey, subkey: number = 0): string {
  const code = keyCode(given, subkey);
  if (code === undefined) throw unusable(given, "an HCA", CODE_FORMS);
  return String(code);
}

export function adxKey(given: GivenKey, type: number, subkey: number = 0): number[] {
  const triple = keyTriple(given, type);
  if (triple) return triple;
  if (type === 8)
    return tripleFromString(given.file ? withoutLineEnd(given.file.bytes) : new TextEncoder().encode(given.text));
  const code = keyCode(given, subkey);
  if (code === undefined) throw unusable(given, "an ADX of type 9", `${CODE_FORMS}, or ${TRIPLE_FORM}`);
  if (code === 0n) return [0, 0, 0];
  const bits = code - 1n;
  return [(bits >> 27n) & 0x7fffn, ((bits >> 12n) & 0x7ffcn) | 1n, ((bits << 1n) & 0x7fffn) | 1n].map(Number);
}

/** The way to type a key from which `adxKey` gives this triple. */
export function adxKeyText(triple: readonly number[], type: number): string {
  if (type === 8) return triple.join(",");
  const [start, multiplier, increment] = triple.map(BigInt);
  return String(((start << 27n) | ((multiplier & 0x7ffcn) << 12n) | (increment >> 1n)) + 1n);
}

/** Whether a typed key is a number, which is what encryption type 9 takes. */
export function isKeyCode(text: string): boolean {
  return keyCode({ text }, 0) !== undefined;
}

/** `--key`; else, as in vgmstream, the file NAME.hcakey and then .hcakey, here or beside the wave's bank. */
async function findKey(file: InputFile, extension: string): Promise<GivenKey | undefined> {
  if (file.options.key !== undefined) return { text: file.options.key };
  const owner = waveFacts(file).bank ?? file;
  const own = owner.extension ? [`${owner.name}key`, `.${owner.extension}key`] : [`${owner.name}.key`];
  for (const name of new Set([own[0], `${stemOf(owner.name)}.${extension}key`, ...own, `.${extension}key`])) {
    const found = await owner.sibling(name);
    if (!found?.size) continue;
    if (found.size > MAX_KEY_FILE_BYTES) throw new RomwaveError("malformed", `${found.path} is too long to be a key`);
    const bytes = found.head.bytes;
    const text = new TextDecoder().decode(withoutLineEnd(bytes));
    return { text: /^[ -~]+$/.test(text) ? text : undefined, file: { path: found.path, bytes } };
  }
  return undefined;
}

function withoutLineEnd(bytes: Uint8Array): Uint8Array {
  return bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0x0a && byte !== 0x0d && byte !== 0x00) + 1);
}

/** A binary file has eight bytes of key, and perhaps two of subkey. The result has the subkey mixed in. */
function keyCode({ text, file }: GivenKey, bankSubkey: number): bigint | undefined {
  let parts = numbersIn(text, ":");
  if (!parts && file && [8, 10].includes(file.bytes.length)) {
    const view = new DataView(file.bytes.buffer, file.bytes.byteOffset, file.bytes.length);
    parts = [view.getBigUint64(0), ...(view.byteLength > 8 ? [BigInt(view.getUint16(8))] : [])];
  }
  if (!parts) return undefined;
  const [code, subkey = BigInt(bankSubkey)] = parts;
  if (parts.length > 2 || code >> 64n || subkey >> 16n) return undefined;
  return subkey ? BigInt.asUintN(64, code * ((subkey << 16n) | (0x10001n - subkey))) : code;
}

/** A binary file has the three in six bytes, unless those read as a key of the other kind. */
function keyTriple({ text, file }: GivenKey, type: number): number[] | undefined {
  const parts = numbersIn(text, /[,/]/);
  if (parts?.length === 3 && parts.every((part) => part <= 0xffffn)) return parts.map((part) => Number(part) & 0x7fff);
  if (file?.bytes.length !== 6) return undefined;
  // A key string may be Shift-JIS, whose lead bytes are the ones above ASCII here.
  const isString = type === 8 ? withoutLineEnd(file.bytes).every((byte) => byte >= 0x20 && byte <= 0x8f) : parts;
  return isString ? undefined : new ByteReader(file.bytes, "big").i16s(0, 3).map((part) => part & 0x7fff);
}

function numbersIn(text: string | undefined, separator: string | RegExp): bigint[] | undefined {
  const parts = text?.split(separator).map((part) => part.trim());
  return parts?.every((part) => NUMBER.test(part)) ? parts.map(BigInt) : undefined;
}

/** Each of the three starts as one of the 1,024 primes after 0x4000, and each character moves it to another. */
function tripleFromString(characters: Uint8Array): number[] {
  if (characters.length === 0) return [0, 0, 0];
  const primes: number[] = [];
  for (let candidate = 0x4001; primes.length < 0x400; candidate += 2) {
    let divisor = 3;
    while (divisor * divisor <= candidate && candidate % divisor !== 0) divisor += 2;
    if (divisor * divisor > candidate) primes.push(candidate);
  }
  // Characters are signed, and counted from -128.
  const move = (prime: number, character: number): number => primes[(prime * primes[character ^ 0x80]) % 0x400];
  return [0x100, 0x200, 0x300].map((start) => characters.reduce(move, primes[start]));
}

function unusable({ text, file }: GivenKey, what: string, forms: string): RomwaveError {
  const detail = `${file ? `${file.path} does not hold` : `${JSON.stringify(text)} is not`} a key for ${what}`;
  return new RomwaveError("option", detail, { hint: `it takes ${forms}` });
}
