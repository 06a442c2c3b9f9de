import { hex } from "../../src/core/error.ts";
import { best } from "./sample.ts";

/** Fields are sought this far into a header. */
export const FIELD_BYTES = 0x200;
/** The likeliest first. */
const USUAL_RATES: readonly number[] = [
  44100, 48000, 32000, 22050, 24000, 16000, 11025, 8000, 12000, 37800, 18900, 32728, 32768, 96000, 88200,
];

/** A place in a header that may hold a number. */
export interface Field {
  readonly offset: number;
  readonly width: number;
  readonly isBig: boolean;
}

export function valueAt(header: Uint8Array, { offset, width, isBig }: Field): number {
  let value = 0;
  for (let n = 0; n < width; n++) value = value * 256 + header[offset + (isBig ? n : width - 1 - n)];
  return value;
}

/** As a TXTH reads it. */
export function fieldText({ offset, width, isBig }: Field): string {
  return `@${hex(offset)}${isBig ? ":BE" : ""}${width === 4 ? "" : `$${width}`}`;
}

/** Every field in `length` bytes, the wide and aligned ones first. */
function fieldsIn(length: number, widths: readonly number[]): Field[] {
  const all: Field[] = [];
  for (const width of widths) {
    for (let offset = 0; offset + width <= Math.min(length, FIELD_BYTES); offset += Math.min(2, width)) {
      all.push({ offset, width, isBig: false });
      if (width > 1) all.push({ offset, width, isBig: true });
    }
  }
  return best(all, ({ offset, width }) => (offset % width ? 1.5 : width));
}

/** The aligned 32-bit numbers near a file's start, in either byte order, each with the offset of its first place. */
export function headerNumbers(bytes: Uint8Array): Map<number, number> {
  const aligned = fieldsIn(bytes.length, [4]).filter(({ offset }) => offset % 4 === 0);
  return new Map(aligned.reverse().map((field) => [valueAt(bytes, field), field.offset]));
}

/** How much a number is like a sample rate; 0 when it is not. Consoles' clocks leave some a little off the usual. */
export function rateLikeness(value: number): number {
  if (USUAL_RATES.includes(value)) return value === 32768 || value > 48000 ? 2 : 4;
  if (value < 4000 || value > 48100 || value % 0x100 === 0) return 0;
  return value % 50 === 0 || USUAL_RATES.some((rate) => Math.abs(value - rate) < rate * 0.003) ? 1 : 0;
}

/** The headers of files of one format, in which each field is given to one meaning at most. */
export class Headers {
  private readonly headers: readonly Uint8Array[];
  private free: Field[];
  private isBig: boolean | undefined;

  constructor(headers: readonly Uint8Array[]) {
    this.headers = headers;
    this.free = fieldsIn(Math.min(...headers.map(({ length }) => length)), [4, 2, 1]);
  }

  /** Rules out bytes whose meaning is known. */
  reserve(from: number, length: number): void {
    this.free = this.free.filter(({ offset, width }) => offset + width <= from || offset >= from + length);
  }

  /** Takes the field that fits every file best. `fit` is above 0 for a value that the `file`th file could have. */
  take(leastWidth: number, fit: (value: number, file: number, field: Field) => number | boolean): Field | undefined {
    const merit = (field: Field): number => {
      const least = Math.min(...this.headers.map((header, file) => Number(fit(valueAt(header, field), file, field))));
      return least > 0 ? least + (field.width === 1 || field.isBig === this.isBig ? 0.5 : 0) * (field.width / 4) : 0;
    };
    const [field] = best(
      this.free.filter((each) => each.width >= leastWidth && merit(each) > 0),
      merit,
      1,
    );
    if (!field) return undefined;
    this.reserve(field.offset, field.width);
    if (field.width > 1) this.isBig ??= field.isBig;
    return field;
  }
}
