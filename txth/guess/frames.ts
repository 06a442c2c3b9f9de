import { signedWord } from "../../codecs/framed.ts";
import { IMA_STEPS, nextStepIndex } from "../../codecs/ima-steps.ts";
import { countNibbles, isBalanced, type Signs } from "./nibbles.ts";
import { best, isBlank, type Range, type Sample } from "./sample.ts";
import type { Coding, Frames } from "./trial.ts";

// A codec with frames shows itself by headers that come at even distances, more often than chance would have them.

interface FrameKind extends Frames {
  readonly codec: string;
  readonly lanes: number;
  /** Left out where the file chooses it. */
  readonly frameBytes?: number;
  readonly signs: Signs;
}

const REGION_BYTES = 0x10000;
const LARGEST_FRAME = 0x2000;
/** Headers from which a run of frames of unknown size is sought. */
const ANCHORS = 160;
/** How often a real frame passes for one, with room for a header or a trailer within the region. */
const HIT_RATE = 0.98;
const [MISS, HIT, BLANK] = [0, 1, 2];

function isFilterAndShift(byte: number, filters: number): boolean {
  return byte >> 4 < filters && (byte & 15) <= 12;
}

function isRepeated(bytes: Uint8Array, at: number, length: number): boolean {
  for (let i = at; i < at + length; i++)
    if (bytes[i] !== bytes[i + length] || !isFilterAndShift(bytes[i], 4)) return false;
  return true;
}

/** The step index that a frame ends on is in the header of its channel's next frame. */
function isAppleHeader(bytes: Uint8Array, at: number): boolean {
  let index = bytes[at + 1] & 0x7f;
  if (index >= IMA_STEPS.length) return false;
  for (let i = at + 2; i < at + 0x22; i++) index = nextStepIndex(nextStepIndex(index, bytes[i] & 15), bytes[i] >> 4);
  return index === (bytes[at + 0x23] & 0x7f) || index === (bytes[at + 0x45] & 0x7f);
}

function microsoftIma(lanes: number): FrameKind {
  const isHeader = (bytes: Uint8Array, at: number): boolean => {
    for (let i = at; i < at + lanes * 4; i += 4)
      if (bytes[i + 3] !== 0 || bytes[i + 2] >= IMA_STEPS.length) return false;
    return true;
  };
  return { codec: "MS_IMA", lanes, headerBytes: lanes * 4, signs: "sign bit", isHeader };
}

function microsoftAdpcm(lanes: number): FrameKind {
  const isHeader = (bytes: Uint8Array, at: number): boolean => {
    for (let lane = 0; lane < lanes; lane++) {
      if (bytes[at + lane] > 6) return false;
      const scale = signedWord(bytes, at + lanes + lane * 2);
      if (scale < 16 || scale > 0x3000) return false;
    }
    return true;
  };
  return { codec: "MSADPCM", lanes, headerBytes: lanes * 7, signs: "complement", isHeader };
}

function fixed(codec: string, frameBytes: number, headerBytes: number, isHeader: FrameKind["isHeader"]): FrameKind {
  return { codec, lanes: 1, frameBytes, headerBytes, signs: "complement", isHeader };
}

function frameKinds(): FrameKind[] {
  const xa = fixed("XA", 0x80, 0x10, (bytes, at) => isRepeated(bytes, at, 4) && isRepeated(bytes, at + 8, 4));
  return [
    fixed("PSX", 0x10, 2, (bytes, at) => isFilterAndShift(bytes[at], 5) && bytes[at + 1] <= 7),
    fixed("NGC_DSP", 8, 1, (bytes, at) => isFilterAndShift(bytes[at], 8)),
    fixed("PSX_bf", 0x10, 2, (bytes, at) => isFilterAndShift(bytes[at], 5)),
    { ...fixed("NGC_DTK", 0x20, 4, (bytes, at) => isRepeated(bytes, at, 2)), lanes: 2 },
    xa,
    { ...fixed("APPLE_IMA4", 0x22, 2, isAppleHeader), signs: "sign bit" },
    ...[1, 2, 4, 6].map(microsoftIma),
    ...[1, 2].map(microsoftAdpcm),
  ];
}

interface Run {
  readonly kind: FrameKind;
  readonly frameBytes: number;
  /** The offset of one frame in the region. */
  readonly at: number;
  /** How much likelier its headers are as frames than by chance. */
  readonly bits: number;
}

/** The codecs with frames that fit the sample, the best first. */
export function findFramed({ bytes, spots }: Sample): Coding[] {
  const middle = spots[(spots.length - 1) >> 1].from;
  const from = Math.max(spots[0].from, Math.min(middle, spots[spots.length - 1].to - REGION_BYTES));
  const region = bytes.subarray(from, from + REGION_BYTES);
  const blanks = new Uint8Array(region.length);
  for (let at = 0; at < region.length; at++) if (isBlank(region, at)) blanks[at] = BLANK;
  const runs: Run[] = [];
  for (const kind of frameKinds()) {
    const run = bestRun(region, blanks, kind, runs);
    if (run) runs.push(run);
  }
  const sound = runs.filter((run) => isBalanced(countNibbles(region, payloads(run, region.length)), run.kind.signs));
  const whole = sound.filter((run) => !sound.some((other) => isPartOf(run, other)));
  return best(whole, ({ bits }) => bits, 1).flatMap(({ kind, frameBytes, at }) => {
    const isXbox = kind.codec === "MS_IMA" && frameBytes === 0x24 * kind.lanes && kind.lanes <= 2;
    const codec = isXbox ? "XBOX" : kind.codec;
    const coding = { codec, unit: frameBytes, phase: (from + at) % frameBytes, lanes: kind.lanes, frames: kind };
    // Nothing in XA's frames says whether they are stereo.
    return codec === "XA" ? [coding, { ...coding, lanes: 2 }] : [coding];
  });
}

/** One channel's header, among those of several, passes for that of a mono frame. */
function isPartOf({ kind, frameBytes }: Run, other: Run): boolean {
  return other.kind.codec === kind.codec && other.frameBytes === frameBytes && other.kind.lanes > kind.lanes;
}

function payloads({ kind, frameBytes, at }: Run, length: number): Range[] {
  const ranges: Range[] = [];
  for (let frame = at; frame + frameBytes <= length; frame += frameBytes) {
    ranges.push({ from: frame + kind.headerBytes, to: frame + frameBytes });
  }
  return ranges;
}

function bestRun(region: Uint8Array, blanks: Uint8Array, kind: FrameKind, earlier: readonly Run[]): Run | undefined {
  const marks = blanks.slice(0, Math.max(0, region.length - kind.headerBytes));
  const anchors: number[] = [];
  let [hits, tried] = [1, 2];
  for (let at = 0; at < marks.length; at++) {
    if (marks[at] === BLANK) continue;
    tried++;
    if (!kind.isHeader(region, at)) continue;
    marks[at] = HIT;
    hits++;
    if (anchors.length < ANCHORS) anchors.push(at);
  }
  const worth = [Math.log2((1 - HIT_RATE) / (1 - hits / tried)), Math.log2((HIT_RATE * tried) / hits), 0];
  let found: Run | undefined;
  const consider = (at: number, frameBytes: number, needed: number, patience: number): void => {
    let [bits, misses, count] = [0, 0, 0];
    for (let frame = at; frame < marks.length; frame += frameBytes) {
      bits += worth[marks[frame]];
      if (marks[frame] !== BLANK) count++;
      if (marks[frame] === MISS && ++misses > patience + count / 8) return;
    }
    if (bits > (found?.bits ?? needed) && misses <= count / 8) found = { kind, frameBytes, at, bits };
  };
  if (kind.frameBytes) {
    for (let at = 0; at < kind.frameBytes; at++) consider(at, kind.frameBytes, 24, 64);
  } else {
    for (let size = Math.max(0x18, kind.headerBytes * 4); size <= LARGEST_FRAME; size += size < 0x240 ? 2 : 8) {
      const needed = (size & (size - 1)) === 0 ? 24 : 40;
      for (const at of anchors) consider(at, size, needed, 0);
    }
    // In a rest the true headers are blank, and no anchors. But a run of fewer channels may have found their ends.
    for (const { at, frameBytes } of earlier.filter((run) => run.kind.codec === kind.codec))
      for (let back = 0; back < kind.headerBytes; back++) consider(at + frameBytes - back, frameBytes, 24, 0);
  }
  return found;
}
