import { bitsOf, predictionErrors, sharedBits, surprises } from "./prediction.ts";
import { best, isBlank, type Sample } from "./sample.ts";
import { gather, type Trial, type Turns } from "./trial.ts";

// Where one channel's block ends and another's begins, the sound breaks off. It goes on in that channel's next block.

/** Samples before and after a seam that are decoded, and how many after it are scored. */
const [BEFORE, AFTER, SCORED] = [320, 128, 64];
/** No one seam, or pair of blocks, counts for more. */
const MOST_BITS = 16;
const TWIN_SAMPLES = 768;
const GOLDEN = 0.618034;
/** Samples that are searched for breaks. */
const SEARCHED_SAMPLES = 1 << 19;

/** The evidence for one way of taking turns, gathered a few seams at a time. */
export class SeamTest {
  readonly turns: Turns;
  private readonly bytes: Uint8Array;
  private readonly trial: Trial;
  /** Seams that have an earlier block of the same channel. */
  private readonly seams: number;
  private readonly seen = new Set<number>();
  private readonly gains: number[] = [];
  private draws: number = 0;
  private twins: number = 0;

  constructor(bytes: Uint8Array, trial: Trial, turns: Turns) {
    this.bytes = bytes;
    this.trial = trial;
    this.turns = turns;
    const room = bytes.length - turns.start - Math.min(turns.block, trial.bytesFor(AFTER));
    this.seams = Math.max(0, Math.floor(room / turns.block) + 1 - turns.planes);
  }

  /** Bits by which the seams tried, and the likeness of the channels, favour these turns over none. */
  get evidence(): number {
    return this.gains.reduce((total, gain) => total + gain, this.twins);
  }

  /** The least that all the seams are likely to give. It tells an interleave from its multiples. */
  get projected(): number {
    const count = this.gains.length;
    if (count < 2) return this.evidence;
    const mean = (this.evidence - this.twins) / count;
    const variance = this.gains.reduce((total, gain) => total + (gain - mean) ** 2, 0) / (count - 1);
    const untried = ((this.seams - this.seen.size) * count) / this.seen.size;
    return this.evidence + untried * Math.max(0, mean - 2.5 * Math.sqrt(variance / count));
  }

  /** Goes on until `count` seams that are not in silence have been tried, or there are no more. */
  trySeams(count: number): this {
    const { start, planes, block } = this.turns;
    while (this.gains.length < count && this.seen.size < this.seams && this.draws < count * 8) {
      const index = planes + Math.floor(((++this.draws * GOLDEN) % 1) * this.seams);
      if (this.seen.has(index)) continue;
      this.seen.add(index);
      const at = start + index * block;
      if (!isBlank(this.bytes, at - 8, 16)) this.gains.push(this.gainAt(at, index));
    }
    return this;
  }

  /** Blocks of one moment are alike in most stereo. Those of successive moments, as far apart, are the control. */
  tryTwins(count: number): this {
    const { bytes, trial } = this;
    const { start, planes, block } = this.turns;
    const length = Math.min(block, trial.bytesFor(TWIN_SAMPLES));
    const places = Math.floor(block / length);
    const rows = Math.max(1, Math.floor((bytes.length - start) / (planes * block)));
    const errors = (at: number, plane: number): Float32Array =>
      predictionErrors(trial.decodeScrap(bytes.subarray(at, at + length), plane)[0].samples);
    const likeness = (at: number, plane: number): number =>
      Math.max(0, Math.min(MOST_BITS, sharedBits(errors(at, plane), errors(at + block, (plane + 1) % planes)) - 3));
    const probes = Math.min(count, rows * places);
    this.twins = 0;
    for (let n = 0; n < probes; n++) {
      const place = Math.floor(((n + 0.5) * rows * places) / probes);
      const at = start + Math.floor(place / places) * planes * block + (place % places) * length;
      const last = at + (planes - 1) * block;
      const control = last + block + length <= bytes.length ? last : at - block;
      this.twins += likeness(at, 0) - (control < start ? 2 : likeness(control, planes - 1));
    }
    return this;
  }

  private gainAt(at: number, index: number): number {
    const { bytes, trial, turns } = this;
    const plane = index % turns.planes;
    const own = Math.floor(index / turns.planes) * turns.block;
    const before = Math.min(own, trial.bytesFor(BEFORE));
    const after = Math.min(turns.block, trial.bytesFor(AFTER));
    const seam = trial.samplesIn(before);
    const cost = (scrap: Uint8Array): number => {
      const [{ samples, steps }] = trial.decodeScrap(scrap, plane);
      const [from, to] = [Math.max(0, seam - BEFORE), seam + AFTER];
      const odds = surprises(predictionErrors(samples.subarray(from, to)), steps?.subarray(from, to));
      return bitsOf(odds, seam - from, Math.min(odds.length, seam - from + SCORED));
    };
    const gain =
      cost(bytes.subarray(at - before, at + after)) - cost(gather(bytes, turns, plane, own - before, own + after));
    return Math.max(-MOST_BITS, Math.min(MOST_BITS, gain));
  }
}

/** How sharply the sound breaks off at each unit when it is read straight through, in standard deviations. */
export class Breaks {
  private readonly from: number;
  private readonly unit: number;
  private readonly sharpness: Float32Array;

  constructor({ bytes, spots }: Sample, trial: Trial, start: number) {
    const { unit } = trial.coding;
    const length = trial.bytesFor(SEARCHED_SAMPLES);
    const skipped = Math.max(0, Math.min(spots[0].from, bytes.length - length) - start);
    this.from = start + skipped - (skipped % unit);
    this.unit = unit;
    const piece = trial.bytesFor(4096);
    const sharpness = new Float32Array(Math.floor(Math.min(length, bytes.length - this.from) / unit));
    // In pieces, so that ADPCM that is read in the wrong order has no time to run off the scale.
    for (let done = 0; done < sharpness.length * unit; done += piece) {
      const lead = Math.min(done, trial.bytesFor(64));
      const scrap = bytes.subarray(this.from + done - lead, this.from + done + piece);
      const errors = predictionErrors(trial.decodeScrap(scrap)[0].samples);
      markBreaks(
        errors,
        trial.samplesIn(lead),
        trial.unitSamples,
        sharpness.subarray(done / unit, (done + piece) / unit),
      );
    }
    const mean = sharpness.reduce((total, each) => total + each, 0) / sharpness.length;
    const deviation = Math.sqrt(sharpness.reduce((total, each) => total + (each - mean) ** 2, 1) / sharpness.length);
    for (let n = 0; n < sharpness.length; n++) sharpness[n] = (sharpness[n] - mean) / deviation;
    this.sharpness = sharpness;
  }

  /** How far the breaks at every `block` bytes from `start` stand out. */
  strength(start: number, block: number): number {
    const { sharpness, unit } = this;
    const stride = block / unit;
    let [total, count] = [0, 0];
    for (
      let n = ((((start - this.from) / unit) % stride) + stride) % stride;
      n < sharpness.length;
      n += stride, count++
    ) {
      total += sharpness[n];
    }
    return total / Math.sqrt(count || 1);
  }

  /** The offsets from which breaks at every `block` bytes stand out most. */
  phases(block: number, count: number): number[] {
    const { sharpness, unit } = this;
    const totals = new Float32Array(block / unit);
    for (let n = 0, phase = 0; n < sharpness.length; n++, phase = phase + 1 < totals.length ? phase + 1 : 0) {
      totals[phase] += sharpness[n];
    }
    const top = totals.reduce((most, total) => Math.max(most, total), 0);
    const high: number[] = [];
    for (let n = 0; n < totals.length; n++) if (totals[n] > top * 0.7) high.push(n);
    return best(high, (n) => totals[n], count).map((n) => this.from + n * unit);
  }
}

/** Sets each unit's mark to the logarithm of how much larger the errors are at its start than just before. */
function markBreaks(errors: Float32Array, first: number, unitSamples: number, marks: Float32Array): void {
  let usual = 0;
  for (let i = 0, n = 0, next = first; i + 2 < errors.length && n < marks.length; i++) {
    if (i === next) {
      const size = Math.abs(errors[i]) * 0.6 + Math.abs(errors[i + 1]) * 0.25 + Math.abs(errors[i + 2]) * 0.15;
      marks[n++] = i === 0 ? 0 : Math.log(0.5 + (size + 1) / (usual + 1));
      next += unitSamples;
    }
    usual += (Math.abs(errors[i]) - usual) / 8;
  }
}
