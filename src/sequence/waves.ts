import { clampStepIndex, imaTransitions, standardDelta } from "../../codecs/ima-steps.ts";
import { ByteReader } from "../core/byte-reader.ts";
import { lookUp, RomwaveError } from "../core/error.ts";
import { expectPreamble } from "./fields.ts";

/** How many samples an interpolator may read on either side of its position. */
export const MARGIN = 32;

/** What a voice plays. Positions count from its first sample. */
export interface Wave {
  readonly kind: "sampled" | "square" | "noise";
  /** Timer counts a sample, at the root key. */
  readonly timer: number;
  /** Samples of silence while the hardware starts up. */
  readonly delay: number;
  readonly end: number;
  /** How far the position goes back at the end; 0 for a wave that plays once. */
  readonly loopLength: number;
  /** Position 0 is at index `MARGIN`. It is decoded when first asked for. */
  samples(): Int16Array;
}

interface Encoding {
  readonly samplesPerWord: number;
  readonly headerWords: number;
  readonly delay: number;
  decode(data: ByteReader, out: Int16Array): void;
}

const ENCODINGS: readonly Encoding[] = [
  { samplesPerWord: 4, headerWords: 0, delay: 3, decode: decodePcm8 },
  { samplesPerWord: 2, headerWords: 0, delay: 3, decode: decodePcm16 },
  { samplesPerWord: 8, headerWords: 1, delay: 11, decode: decodeIma },
];
const WAVE_HEADER_BYTES = 12;
/** Eight samples at this timer make middle C. */
const GENERATOR_TIMER = 8006;
const PEAK = 0x7fff;

function decodePcm8({ bytes }: ByteReader, out: Int16Array): void {
  for (let i = 0; i < out.length; i++) out[i] = bytes[i] << 8;
}

function decodePcm16({ bytes }: ByteReader, out: Int16Array): void {
  for (let i = 0; i < out.length; i++) out[i] = bytes[2 * i] | (bytes[2 * i + 1] << 8);
}

/** The hardware clips at -0x7FFF, not -0x8000. It restores its state at the loop, so every pass is the same. */
function decodeIma(data: ByteReader, out: Int16Array): void {
  const transitions = imaTransitions(standardDelta);
  const { bytes } = data;
  let sample = data.i16(0);
  let row = clampStepIndex(data.u8(2) & 0x7f) * 16;
  for (let i = 0; i < out.length; i++) {
    const transition = transitions[row + ((bytes[4 + (i >> 1)] >> ((i & 1) * 4)) & 15)];
    sample = Math.max(-PEAK, Math.min(PEAK, sample + (transition >> 11)));
    row = transition & 0x7ff;
    out[i] = sample;
  }
}

function makeWave(shape: Omit<Wave, "samples">, fill: (out: Int16Array) => void): Wave {
  const { kind, timer, delay, end, loopLength } = shape;
  let samples: Int16Array | undefined;
  return {
    kind,
    timer,
    delay,
    // A loop is moved on by a margin, so that what lies before its start is also its end.
    end: loopLength > 0 ? end + MARGIN : end,
    loopLength,
    samples() {
      if (samples) return samples;
      samples = new Int16Array(end + 3 * MARGIN + 2);
      fill(samples.subarray(MARGIN, MARGIN + end));
      if (loopLength > 0) for (let i = MARGIN + end; i < samples.length; i++) samples[i] = samples[i - loopLength];
      return samples;
    },
  };
}

const generated: Map<number | "noise", Wave> = /* @__PURE__ */ new Map();

/** The square wave of a duty from 0 to 7, or the noise. */
export function generatedWave(which: number | "noise"): Wave {
  let wave = generated.get(which);
  if (!wave) {
    const [kind, end] = which === "noise" ? [which, 0x7fff] : (["square", 8] as const);
    wave = makeWave({ kind, timer: GENERATOR_TIMER, delay: 1, end, loopLength: end }, (out) => {
      if (which === "noise") fillNoise(out);
      else out.fill(-PEAK).fill(PEAK, which === 7 ? end : 7 - which);
    });
    generated.set(which, wave);
  }
  return wave;
}

/** One whole period of the hardware's 15-bit shift register. */
function fillNoise(out: Int16Array): void {
  for (let i = 0, register = 0x7fff; i < out.length; i++) {
    out[i] = register & 1 ? -PEAK : PEAK;
    register = (register >> 1) ^ (register & 1 ? 0x6000 : 0);
  }
}

/** A SWAR, whose waves are parsed as they are asked for. */
export class WaveArchive {
  private readonly file: ByteReader;
  private readonly count: number;
  private readonly byOffset: Map<number, Wave> = new Map();
  private claimedBytes: number = 0;

  constructor(bytes: Uint8Array) {
    this.file = new ByteReader(bytes, "little", 0, true);
    expectPreamble(this.file, "SWAR");
    this.count = this.file.u32(0x38);
  }

  wave(index: number): Wave | undefined {
    const offset = index < this.count ? this.file.u32(0x3c + index * 4) : 0;
    if (offset !== 0 && !this.byOffset.has(offset)) this.byOffset.set(offset, this.parse(offset));
    return this.byOffset.get(offset);
  }

  private parse(offset: number): Wave {
    const header = this.file.at(offset, WAVE_HEADER_BYTES);
    const { samplesPerWord, headerWords, delay, decode } = lookUp(ENCODINGS, header.u8(0x00), "wave type", offset);
    const timer = header.u16(0x04);
    const introWords = header.u16(0x06);
    const words = introWords + header.u32(0x08);
    if (timer === 0 || words <= headerWords) throw new RomwaveError("malformed", "it has no rate or no samples");
    const start = offset + WAVE_HEADER_BYTES;
    if (start + words * 4 > this.file.length) throw new RomwaveError("truncated", "its archive ends before it does");
    // Waves that overlap could make a small file decode to any size.
    if (this.claimedBytes + words * 4 > 2 * this.file.length) throw new RomwaveError("malformed", "it overlaps others");
    this.claimedBytes += words * 4;
    const end = (words - headerWords) * samplesPerWord;
    const loopLength = header.u8(0x01) ? end - Math.max(0, introWords - headerWords) * samplesPerWord : 0;
    return makeWave({ kind: "sampled", timer, delay, end, loopLength }, (out) => decode(this.file.at(start), out));
  }
}
