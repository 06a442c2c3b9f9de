import { counted, grouped, RomwaveError } from "../core/error.ts";
import { didYouMean } from "../core/names.ts";

/** Of the JSON files, and of the note in a PNG. Users store both, so every earlier version must stay readable. */
export const FORMAT_VERSION = 1;

export function toHex(bytes: Uint8Array): string {
  const digit = (at: number): number => "0123456789abcdef".charCodeAt((bytes[at >> 1] >> (at & 1 ? 0 : 4)) & 0xf);
  return new TextDecoder().decode(new Uint8Array(2 * bytes.length).map((_, at) => digit(at)));
}

export function fromHex(digits: string): Uint8Array {
  return new Uint8Array(digits.length / 2).map((_, at) => Number.parseInt(digits.slice(2 * at, 2 * at + 2), 16));
}

export function isSameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, at) => byte === b[at]);
}

/** A value from JSON that someone may have edited. It knows its path, so that a refusal can name it. */
export class Field {
  readonly value: unknown;
  private readonly path: string;

  constructor(value: unknown, path: string = "") {
    this.value = value;
    this.path = path;
  }

  get exists(): boolean {
    return this.value !== undefined;
  }

  get(key: string): Field {
    const object = this.object();
    return new Field(Object.hasOwn(object, key) ? object[key] : undefined, this.path ? `${this.path}.${key}` : key);
  }

  /** Refuses any other key, since a misspelt one would be an edit that is silently lost. */
  only(keys: readonly string[]): this {
    const stray = Object.keys(this.object()).find((key) => !keys.includes(key));
    if (stray === undefined) return this;
    throw this.get(stray).error("is not a field here", didYouMean(stray, keys) ?? `those are ${keys.join(", ")}`);
  }

  items(least: number = 0, most: number = 0xffff): Field[] {
    if (!Array.isArray(this.value)) throw this.mustBe("a list");
    const { length } = this.value;
    if (length >= least && length <= most)
      return Array.from(this.value, (item, index) => new Field(item, `${this.path}[${index}]`));
    const allowed = least === most ? grouped(most) : `${least} to ${grouped(most)}`;
    throw this.error(`has ${counted(length, "item")}, but must have ${allowed}`);
  }

  integer(least: number, most: number): number {
    const { value } = this;
    if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return value;
    throw this.mustBe(`a whole number from ${grouped(least)} to ${grouped(most)}`);
  }

  /** The index of the value among `choices`. */
  choice(choices: readonly (string | number | boolean)[]): number {
    const index = (choices as readonly unknown[]).indexOf(this.value);
    if (index < 0) throw this.mustBe(`one of ${choices.map((choice) => JSON.stringify(choice)).join(", ")}`);
    return index;
  }

  flag(): boolean {
    return this.choice([false, true]) === 1;
  }

  text(pattern: RegExp = /^/, what: string = "text"): string {
    if (typeof this.value === "string" && pattern.test(this.value)) return this.value;
    throw this.mustBe(what);
  }

  /** The name of a section. */
  tag(): string {
    return this.text(/^[^\u0100-\uffff]{4}$/, "a tag of four characters");
  }

  bytes(length?: number): Uint8Array {
    const digits = this.text(/^[\da-f]*$/i, "bytes in hex");
    if (digits.length % 2 !== 0) throw this.error("has an odd number of hex digits");
    if (length === undefined || digits.length === 2 * length) return fromHex(digits);
    throw this.error(`has ${counted(digits.length / 2, "byte")}, but must have ${grouped(length)}`);
  }

  /** Refuses a version of our own format that is newer than this program. */
  checkVersion(): void {
    const version = this.get("version").integer(1, 0xffff);
    if (version <= FORMAT_VERSION) return;
    const detail = `this was written in version ${version} of the format, but ${FORMAT_VERSION} is the latest known`;
    throw new RomwaveError("unsupported", detail, { hint: "update romwave" });
  }

  mustBe(what: string): RomwaveError {
    const { value } = this;
    if (value === undefined) return this.error(`is missing: it must be ${what}`);
    const kind = Array.isArray(value) ? "a list" : value && typeof value === "object" ? "an object" : String(value);
    return this.error(`must be ${what}, not ${typeof value === "string" ? JSON.stringify(value.slice(0, 40)) : kind}`);
  }

  error(problem: string, hint?: string): RomwaveError {
    return new RomwaveError("malformed", `${this.path || "the JSON"} ${problem}`, { hint });
  }

  private object(): Readonly<Record<string, unknown>> {
    if (typeof this.value !== "object" || !this.value || Array.isArray(this.value)) throw this.mustBe("an object");
    return this.value as Record<string, unknown>;
  }
}
