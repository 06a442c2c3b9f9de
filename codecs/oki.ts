import type { FrameCodec } from "../src/core/codec.ts";
import { clamp16 } from "../src/core/pcm-source.ts";
import { headerlessCodec, withSign } from "./headerless.ts";
import { IMA_STEPS, nextStepIndex } from "./ima-steps.ts";

// OKI's ADPCM is IMA's forerunner, with 49 of its steps. The state is the sample and the step index.

const FIRST_STEP = 8;
const LAST_INDEX = 48;
/** By the index and the nibble's size. */
const NEXT_INDEX: Uint8Array = /* @__PURE__ */ Uint8Array.from({ length: (LAST_INDEX + 1) * 8 }, (_, at) =>
  Math.min(LAST_INDEX, nextStepIndex(at >> 3, at & 7)),
);

/** The step for this nibble. It also moves the index on. */
function takeStep(nibble: number, state: Int32Array): number {
  const step = IMA_STEPS[FIRST_STEP + state[1]];
  state[1] = NEXT_INDEX[state[1] * 8 + (nibble & 7)];
  return step;
}

/** FrontWing's PS2 games keep 16 bits, and do not clamp. */
export const oki16: FrameCodec = /* @__PURE__ */ headerlessCodec({
  name: "oki16",
  description: "OKI 4-bit ADPCM (16-bit output)",
  codes: "low nibble first",
  expand(nibble, state) {
    const size = (((nibble & 7) * 2 + 1) * takeStep(nibble, state)) >> 3;
    state[0] += withSign(size, nibble);
    return state[0];
  },
});

/** Konami's arcade games scale the steps to 16 bits. */
export const oki4s: FrameCodec = /* @__PURE__ */ headerlessCodec({
  name: "oki4s",
  description: "OKI 4-bit ADPCM (4-shift)",
  codes: "high nibble first",
  expand(nibble, state) {
    const size = ((nibble & 7) * 2 + 1) * takeStep(nibble, state) * 2;
    state[0] = clamp16(state[0] + withSign(size, nibble));
    return state[0];
  },
});

/**
 * The PC-FX keeps 15 bits. Most of its games were made with an encoder that differs from the hardware: its steps
 * count double, and its last is 1522 for 1552.
 */
function pcfxCodec(name: string, followsEncoder: boolean, gain: number): FrameCodec {
  return headerlessCodec({
    name,
    description: "PC-FX 4-bit ADPCM",
    codes: "low nibble first",
    expand(nibble, state) {
      const step = takeStep(nibble, state);
      const size = ((nibble & 7) + 1) * (followsEncoder ? Math.min(step, 1522) * 2 : step);
      state[0] = Math.max(-0x4000, Math.min(0x3fff, state[0] + withSign(size, nibble)));
      return state[0] * gain;
    },
  });
}

export const pcfx: FrameCodec = /* @__PURE__ */ pcfxCodec("pcfx", false, 2);
export const pcfxEncoder: FrameCodec = /* @__PURE__ */ pcfxCodec("pcfx-encoder", true, 1);
export const pcfxEncoderLoud: FrameCodec = /* @__PURE__ */ pcfxCodec("pcfx-encoder-loud", true, 2);
