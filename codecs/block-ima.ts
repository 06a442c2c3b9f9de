import type { FrameCodec, Framing } from "../src/core/codec.ts";
import { clamp16 } from "../src/core/pcm-source.ts";
import { checkLanes, framedCodec, givenFrameBytes, type Run, signedWord } from "./framed.ts";
import { clampStepIndex, imaTransitions, standardDelta } from "./ima-steps.ts";

const HEADER_BYTES = 4;

/**
 * Decodes a run whose nibbles start at byte `data` of the frame, the low one first. The channels take
 * `1 << groupShift` bytes in turn. The frame's first `leading` samples come from its header and have no nibble.
 */
function expand(run: Run, data: number, groupShift: number, leading: number): void {
  const { plane, frame, lanes, lane, to, out, stride, state } = run;
  const transitions = imaTransitions(standardDelta);
  const start = frame + data + (lane << groupShift);
  // A frame whose size is no whole number of groups leaves the last channels a few bytes short.
  const last = frame + run.frameBytes - 1;
  const othersBytes = (lanes - 1) << groupShift;
  let sample = state[0];
  let row = state[1] << 4;
  let nibble = run.from - leading;
  let o = run.at;
  for (; nibble < 0; nibble++, o += stride) out[o] = sample;
  for (; nibble < to - leading; nibble++, o += stride) {
    const byte = plane[Math.min(last, start + (nibble >> 1) + (nibble >> (groupShift + 1)) * othersBytes)];
    const transition = transitions[row | ((byte >> ((nibble & 1) << 2)) & 15)];
    sample = clamp16(sample + (transition >> 11));
    row = transition & 0x7ff;
    out[o] = sample;
  }
  state[0] = sample;
  state[1] = row >> 4;
}

function readHeader({ plane, frame, state }: Run, sampleAt: number, stepIndexAt: number): void {
  state[0] = signedWord(plane, frame + sampleAt);
  state[1] = clampStepIndex((plane[frame + stepIndexAt] << 24) >> 24);
}

/** For each channel its first sample, a step index and a spare byte; then four bytes a channel in turn. */
function decodeMicrosoft(run: Run): void {
  if (run.from === 0) readHeader(run, run.lane * HEADER_BYTES, run.lane * HEADER_BYTES + 2);
  expand(run, run.lanes * HEADER_BYTES, 2, 1);
}

/** IMA as WAV files hold it, in frames of `codecOptions.frameBytes`. */
export const msIma: FrameCodec = /* @__PURE__ */ framedCodec({
  name: "ms-ima",
  description: "Microsoft 4-bit IMA ADPCM",
  framing(stream, lanes) {
    const frameBytes = givenFrameBytes(stream, "MS IMA", HEADER_BYTES * lanes);
    const frameSamples = Math.floor((frameBytes * 2) / lanes) - HEADER_BYTES * 2 + 1;
    return { frameBytes, frameSamples, warmUpFrames: 0, fillByte: 0xff };
  },
  decodeRun: decodeMicrosoft,
});

/** The Xbox fixes the size of the frame, and drops its last nibble to make 64 samples. */
function xboxFraming(_: unknown, lanes: number): Framing {
  return { frameBytes: 0x24 * lanes, frameSamples: 64, warmUpFrames: 0, fillByte: 0xff };
}

export const xboxIma: FrameCodec = /* @__PURE__ */ framedCodec({
  name: "xbox-ima",
  description: "XBOX 4-bit IMA ADPCM",
  framing: xboxFraming,
  decodeRun: decodeMicrosoft,
});

/** Saber's frames of four channels: every first sample, every step index, then two bytes a channel in turn. */
export const saberIma: FrameCodec = /* @__PURE__ */ framedCodec({
  name: "saber-ima",
  description: "XBOX 4-bit IMA ADPCM (Saber)",
  framing: xboxFraming,
  decodeRun(run) {
    if (run.from === 0) readHeader(run, run.lane * 2, (run.lanes + run.lane) * 2);
    expand(run, run.lanes * HEADER_BYTES, 1, 1);
  },
});

/** QuickTime's frames start with a big-endian word: nine bits of history, which is not played, and a step index. */
export const appleIma: FrameCodec = /* @__PURE__ */ framedCodec({
  name: "apple-ima",
  description: "Apple Quicktime 4-bit IMA ADPCM",
  framing(_, lanes) {
    checkLanes("Apple IMA4", lanes, 1);
    return { frameBytes: 0x22, frameSamples: 64, warmUpFrames: 0, fillByte: 0xff };
  },
  decodeRun(run) {
    const { plane, frame, state } = run;
    if (run.from === 0) {
      state[0] = ((plane[frame] << 24) >> 16) | (plane[frame + 1] & 0x80);
      state[1] = clampStepIndex(plane[frame + 1] & 0x7f);
    }
    expand(run, 2, 0, 0);
  },
});
