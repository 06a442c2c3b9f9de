import type { FrameCodec } from "../src/core/codec.ts";
import { clamp16 } from "../src/core/pcm-source.ts";
import { headerlessCodec, withSign } from "./headerless.ts";

// Yamaha's ADPCM has no table of steps: each nibble multiplies the step. The state is the sample and the step.

const GREATEST_STEP = 0x6000;
/** By the nibble's size, in 256ths. */
const GROWTH: readonly number[] = [230, 230, 230, 230, 307, 409, 512, 614];
/** The same factors of 0.9, 1.2, 1.6, 2 and 2.4, in 65536ths. */
const FINE_GROWTH: readonly number[] = [58982, 58982, 58982, 58982, 78643, 104858, 131072, 157286];

function expandAica(nibble: number, state: Int32Array): number {
  const step = Math.max(0x7f, state[1]);
  const size = Math.min(0x7fff, (((nibble & 7) * 2 + 1) * step) >> 3);
  // The history leaks, so that an offset dies away.
  state[0] = clamp16((((state[0] * 254) / 256) | 0) + withSign(size, nibble));
  state[1] = Math.min(GREATEST_STEP, (step * GROWTH[nibble & 7]) >> 8);
  return state[0];
}

function expandCapcom(nibble: number, state: Int32Array): number {
  const step = Math.max(0x80, state[1]);
  const size = ((nibble & 7) * step) >> 2;
  state[0] += withSign(size, nibble);
  state[1] = Math.min(GREATEST_STEP, Math.imul(step, FINE_GROWTH[nibble & 7]) >> 16);
  return state[0] << 1;
}

/** The Dreamcast's. */
export const aica: FrameCodec = /* @__PURE__ */ headerlessCodec({
  name: "aica",
  description: "Yamaha AICA 4-bit ADPCM",
  codes: "low nibble first",
  expand: expandAica,
});

/** That of the YMZ280B, in arcade machines. */
export const ymz: FrameCodec = /* @__PURE__ */ headerlessCodec({
  name: "ymz",
  description: "Yamaha YMZ 4-bit ADPCM",
  codes: "high nibble first",
  expand: expandAica,
});

/** Capcom's Saturn games code at half the level, and do not clamp. */
export const capcomYamaha: FrameCodec = /* @__PURE__ */ headerlessCodec({
  name: "capcom-yamaha",
  description: "Capcom Yamaha 4-bit ADPCM",
  codes: "low nibble first",
  expand: expandCapcom,
});
