import type { FrameCodec } from "../src/core/codec.ts";
import { headerlessIma } from "./ima.ts";
import { IMA_STEPS, nextStepIndex } from "./ima-steps.ts";

/** High Voltage Software's games leave out the half step that centres each change. */
function highVoltageDelta(step: number, nibble: number): number {
  const size = ((nibble & 7) * step) >> 2;
  return nibble & 8 ? -size : size;
}

/** Heavy Iron's games move to the next step before they use it. */
function heavyIronDelta(step: number, nibble: number): number {
  const next = IMA_STEPS[nextStepIndex(IMA_STEPS.indexOf(step), nibble)];
  return highVoltageDelta(next, nibble) + (nibble & 8 ? -(next >> 3) : next >> 3);
}

export const highVoltageIma: FrameCodec = /* @__PURE__ */ headerlessIma(
  "high-voltage-ima",
  "High Voltage 4-bit IMA ADPCM",
  highVoltageDelta,
  true,
);
export const sndsIma: FrameCodec = /* @__PURE__ */ headerlessIma(
  "snds-ima",
  "Heavy Iron .snds 4-bit IMA ADPCM",
  heavyIronDelta,
  false,
);
