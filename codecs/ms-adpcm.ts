import type { FrameCodec, Framing } from "../src/core/codec.ts";
import type { StreamDescriptor } from "../src/core/descriptor.ts";
import { clamp16 } from "../src/core/pcm-source.ts";
import { FramedDecoder, givenFrameBytes, type Run, signedWord } from "./framed.ts";

const HEADER_BYTES = 7;
const LEAST_SCALE = 16;
/** In 256ths and in pairs. A WAV may bring its own, as each channel's `coefs`. */
const STANDARD_COEFS: readonly number[] = [256, 0, 512, -256, 0, 0, 192, 64, 240, 0, 460, -208, 392, -232];
/** What each nibble multiplies the scale by, in 256ths. */
// biome-ignore format: a table
const GROWTH = /* @__PURE__ */ Int16Array.of(230, 230, 230, 230, 307, 409, 512, 614, 768, 614, 512, 409, 307, 230, 230, 230);

/**
 * Microsoft's ADPCM, in frames of `codecOptions.frameBytes`. Each field of the header is there for every channel:
 * a predictor, a scale, the second sample and the first. Then the channels take nibbles in turn, the high one first.
 */
export const msAdpcm: FrameCodec = {
  name: "ms-adpcm",
  description: "Microsoft 4-bit ADPCM",
  framing,
  createDecoder(stream, { channelsPerPlane }) {
    const coefs = stream.channelSetup?.[0]?.coefs ?? STANDARD_COEFS;
    return new FramedDecoder(stream.channels, framing(stream, channelsPerPlane), (run) => decodeRun(run, coefs));
  },
};

function framing(stream: StreamDescriptor, lanes: number): Framing {
  const frameBytes = givenFrameBytes(stream, "MS ADPCM", HEADER_BYTES * lanes);
  return { frameBytes, frameSamples: Math.floor((frameBytes * 2) / lanes) - HEADER_BYTES * 2 + 2, warmUpFrames: 0 };
}

function decodeRun(
  { plane, frame, lanes, lane, from, to, out, at, stride, state }: Run,
  coefs: readonly number[],
): void {
  const pair = plane[frame + lane] * 2 < coefs.length ? plane[frame + lane] * 2 : 0;
  const latestWeight = coefs[pair] | 0;
  const earlierWeight = coefs[pair + 1] | 0;
  const words = frame + lanes + lane * 2;
  let scale = from === 0 ? signedWord(plane, words) : state[2];
  let latest = from === 0 ? signedWord(plane, words + lanes * 2) : state[0];
  let earlier = from === 0 ? signedWord(plane, words + lanes * 4) : state[1];
  let i = from;
  let o = at;
  for (; i < 2 && i < to; i++, o += stride) out[o] = i === 0 ? earlier : latest;
  let nibble = ((frame + HEADER_BYTES * lanes) * 2 + (i - 2) * lanes + lane) | 0;
  // Locals and `| 0` spare the loop its checks of types and of overflow.
  const growth = GROWTH;
  const least = LEAST_SCALE | 0;
  for (let left = (to - i) | 0; left > 0; left = (left - 1) | 0, o = (o + stride) | 0, nibble = (nibble + lanes) | 0) {
    const residual = (plane[nibble >> 1] << (24 | ((nibble & 1) << 2))) >> 28;
    // Windows shifts here, where the specification divides.
    const prediction = (Math.imul(latest, latestWeight) + Math.imul(earlier, earlierWeight)) >> 8;
    earlier = latest;
    latest = clamp16((prediction + Math.imul(residual, scale)) | 0);
    scale = Math.max(least, Math.imul(growth[residual & 15], scale) >> 8);
    out[o] = latest;
  }
  state[0] = latest;
  state[1] = earlier;
  state[2] = scale;
}
