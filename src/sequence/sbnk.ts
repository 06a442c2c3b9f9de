import { ByteReader } from "../core/byte-reader.ts";
import type { ByteWriter } from "../core/byte-writer.ts";
import { lookUp, RomwaveError } from "../core/error.ts";
import { checkLimit } from "../core/limits.ts";
import { checked, expectPreamble, soundFile } from "./fields.ts";

/** What a key sounds like. The envelope's four values and the pan run from 0 to 127. */
export type Tone = {
  /** The key at which a wave plays at its own rate, and a square wave at middle C. */
  rootKey: number;
  attack: number;
  decay: number;
  sustain: number;
  /** 255 makes a note ignore its length, and play its wave to the end. */
  release: number;
  pan: number;
} & (
  | { type: "wave" /** The bank's slot, 0 to 3. */; archive: number; wave: number }
  | { type: "square" /** High for `duty + 1` eighths of the time; 7 is never high. */; duty: number }
  | { type: "noise" | "silent" }
  /** A wave at an address in the console's memory, which a file cannot supply. */
  | { type: "memory"; address: number }
);

/** One tone for all keys, one for each key from `lowKey` up, or one for each of up to eight ranges. */
export type Instrument =
  | Tone
  | { type: "drums"; lowKey: number; tones: (Tone | undefined)[] }
  | { type: "split"; regions: { highKey: number; tone: Tone | undefined }[] };

const TYPES = { wave: 1, square: 2, noise: 3, memory: 4, silent: 5, drums: 16, split: 17 } as const;
const TONE_TYPES = { 1: "wave", 2: "square", 3: "noise", 4: "memory", 5: "silent" } as const;
const TONE_FIELDS = ["rootKey", "attack", "decay", "sustain", "release", "pan"] as const;
/** Within a drum set or split, a 16-bit type leads each tone. */
const TYPED_TONE_BYTES = 12;
const MAX_REGIONS = 8;
const RECORDS = 0x3c;

/** An SBNK whose instruments are parsed as they are asked for, so that a damaged one spoils no others. */
export class Bank {
  readonly count: number;
  private readonly file: ByteReader;
  /** By record, since programs may share their data. */
  private readonly parsed: Map<number, Instrument | undefined> = new Map();
  private tones: number = 0;

  constructor(bytes: Uint8Array) {
    this.file = new ByteReader(bytes, "little", 0, true);
    expectPreamble(this.file, "SBNK");
    this.count = checkLimit("entries", this.file.u32(0x38), "instruments", 0x38);
  }

  instrument(program: number): Instrument | undefined {
    if (program >= this.count) return undefined;
    const record = this.file.u32(RECORDS + program * 4);
    if (!this.parsed.has(record)) this.parsed.set(record, this.parse(record & 0xff, record >>> 8));
    return this.parsed.get(record);
  }

  tone(program: number, key: number): Tone | undefined {
    const instrument = this.instrument(program);
    if (instrument?.type === "drums") return instrument.tones[key - instrument.lowKey];
    return instrument?.type === "split" ? instrument.regions.find(({ highKey }) => key <= highKey)?.tone : instrument;
  }

  private parse(type: number, offset: number): Instrument | undefined {
    const { file } = this;
    const tones = (start: number, count: number): (Tone | undefined)[] =>
      file.table(start, count, TYPED_TONE_BYTES, (at) => this.parseTone(file.u8(at), at + 2));
    if (type === TYPES.drums) {
      const [lowKey, highKey] = file.range(offset, 2);
      return { type: "drums", lowKey, tones: tones(offset + 2, Math.max(0, highKey - lowKey + 1)) };
    }
    if (type !== TYPES.split) return this.parseTone(type, offset);
    const highKeys = file.range(offset, MAX_REGIONS);
    const unused = highKeys.indexOf(0, 1);
    const regions = tones(offset + MAX_REGIONS, unused < 0 ? MAX_REGIONS : unused);
    return { type: "split", regions: regions.map((tone, index) => ({ highKey: highKeys[index], tone })) };
  }

  private parseTone(code: number, offset: number): Tone | undefined {
    if (code === 0) return undefined;
    checkLimit("entries", ++this.tones, "tones in a bank", offset);
    const { file } = this;
    const type = lookUp(TONE_TYPES, code, "instrument type", offset);
    const [rootKey, attack, decay, sustain, release, pan] = file.range(offset + 4, TONE_FIELDS.length);
    const shape = { rootKey, attack, decay, sustain, release, pan };
    if (type === "wave") return { type, archive: file.u16(offset + 2), wave: file.u16(offset), ...shape };
    if (type === "square") return { type, duty: file.u16(offset), ...shape };
    return type === "memory" ? { type, address: file.u32(offset), ...shape } : { type, ...shape };
  }
}

/** An SBNK's instruments by program number. Programs that share their data share one object. */
export function readSbnk(bytes: Uint8Array): (Instrument | undefined)[] {
  const bank = new Bank(bytes);
  return Array.from({ length: bank.count }, (_, program) => bank.instrument(program));
}

/** An SBNK of these instruments. */
export function writeSbnk(instruments: readonly (Instrument | undefined)[]): Uint8Array {
  return soundFile("SBNK", (writer) => {
    writer.at(0x38).u32(instruments.length);
    writer.fill(instruments.length * 4);
    const offsets = new Map<Instrument, number>();
    for (const [program, instrument] of instruments.entries()) {
      if (!instrument) continue;
      const what = `instrument ${program}`;
      const offset = offsets.get(instrument) ?? checked(writer.position, `the offset of ${what}`, 0xffffff);
      if (!offsets.has(instrument)) writeInstrument(writer, instrument, what);
      offsets.set(instrument, offset);
      writer.patch(RECORDS + program * 4, () => writer.u32(TYPES[instrument.type] | (offset << 8)));
    }
    writer.align(4);
  });
}

function writeInstrument(writer: ByteWriter, instrument: Instrument, what: string): void {
  const writeTyped = (tone: Tone | undefined): void => {
    if (tone) writeTone(writer.u16(TYPES[tone.type]), tone, what);
    else writer.fill(TYPED_TONE_BYTES);
  };
  if (instrument.type === "drums") {
    const { lowKey, tones } = instrument;
    writer.u8(checked(lowKey, `the lowKey of ${what}`, 0xff));
    writer.u8(checked(lowKey + tones.length - 1, `the highest key of ${what}`, 0xff));
    for (const tone of tones) writeTyped(tone);
  } else if (instrument.type === "split") {
    const { regions } = instrument;
    checked(regions.length, `the number of regions of ${what}`, MAX_REGIONS, 1);
    // A key of 0 ends the list.
    writer.u8(...regions.map(({ highKey }, n) => checked(highKey, `a highKey of ${what}`, 0xff, Math.min(n, 1))));
    writer.fill(MAX_REGIONS - regions.length);
    for (const { tone } of regions) writeTyped(tone);
  } else writeTone(writer, instrument, what);
}

function writeTone(writer: ByteWriter, tone: Tone, what: string): void {
  if (tone.type === "wave") {
    writer.u16(
      checked(tone.wave, `the wave of ${what}`, 0xffff),
      checked(tone.archive, `the archive of ${what}`, 0xffff),
    );
  } else if (tone.type === "square") writer.u32(checked(tone.duty, `the duty of ${what}`, 0xffff));
  else if (tone.type === "memory") writer.u32(checked(tone.address, `the address of ${what}`, 0xffffffff));
  else if (tone.type === "noise" || tone.type === "silent") writer.u32(0);
  else throw new RomwaveError("option", `${what} has a tone of the unknown type "${tone.type}"`);
  writer.u8(...TONE_FIELDS.map((field) => checked(tone[field], `the ${field} of ${what}`, 0xff)));
}
