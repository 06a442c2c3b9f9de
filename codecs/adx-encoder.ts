import { clamp16 } from "../src/core/pcm-source.ts";
import type { Encoder } from "../src/core/writer.ts";
import { type AdxFilter, type AdxOptions, adxFilters, adxMasks, adxPrediction } from "./adx.ts";

/** `filter` holds the fixed coding to one of its filters; without it, each frame takes the best. */
type AdxSettings = AdxOptions & { readonly filter?: number | undefined };

/** Scales to try, as parts of the one that just holds a frame's peak. Clipping the peak often gains more elsewhere. */
const SCALE_TRIALS = [0.94, 0.86, 1.02, 0.78, 1.1];
const LARGEST_SCALE = 0x1000;

/** Gives one plane, in which the channels' frames take turns. */
export const encodeAdx: Encoder = ({ pcm, samples, sampleRate }, settings) => {
  const { filter, ...options } = settings as AdxSettings;
  const { frameBytes, version, encryption, key } = options;
  const frameSamples = (frameBytes - 2) * 2;
  const plane = new Uint8Array(Math.ceil(samples / frameSamples) * frameBytes * pcm.length);
  const channelSetup = pcm.map((channel, index) => {
    // Version 4's header can start the filter at the first sample, which spares the first frame a jump.
    const first = version === 4 ? channel[0] : 0;
    const encoder = new ChannelEncoder(options, adxFilters(options, sampleRate), filter, first);
    for (let from = 0, at = index * frameBytes; from < samples; from += frameSamples, at += frameBytes * pcm.length) {
      encoder.encodeFrame(channel, from, plane, at);
    }
    return { history: [first, first] };
  });
  if (key) maskScales(plane, frameBytes, key, encryption === 9 ? 0x1fff : 0x7fff);
  return { planes: [plane], codecOptions: options, channelSetup };
};

/** One way to code a frame, and where it leaves the decoder. */
interface Trial {
  readonly residuals: Int8Array;
  error: number;
  word: number;
  latest: number;
  earlier: number;
}

class ChannelEncoder {
  private readonly options: AdxOptions;
  private readonly filters: readonly AdxFilter[];
  private readonly choices: readonly number[];
  private readonly target: Int32Array;
  private best: Trial;
  private spare: Trial;
  private latest: number;
  private earlier: number;

  constructor(options: AdxOptions, filters: readonly AdxFilter[], filter: number | undefined, first: number) {
    const length = (options.frameBytes - 2) * 2;
    const trial = (): Trial => ({ residuals: new Int8Array(length), error: Infinity, word: 0, latest: 0, earlier: 0 });
    this.options = options;
    this.filters = filters;
    this.choices = filter === undefined ? [...filters.keys()] : [filter];
    this.target = new Int32Array(length);
    this.best = trial();
    this.spare = trial();
    this.latest = first;
    this.earlier = first;
  }

  encodeFrame(pcm: Int16Array, from: number, out: Uint8Array, at: number): void {
    const { target } = this;
    // Holding the last sample costs the last frame less than a drop to zero would.
    for (let n = 0; n < target.length; n++) target[n] = pcm[Math.min(from + n, pcm.length - 1)];
    this.best.error = Infinity;
    for (const choice of this.choices) this.tryFilter(choice);
    const { residuals, word, latest, earlier } = this.best;
    out[at] = word >> 8;
    out[at + 1] = word;
    for (let n = 0; n < residuals.length; n += 2) out[at + 2 + n / 2] = (residuals[n] << 4) | (residuals[n + 1] & 0xf);
    this.latest = latest;
    this.earlier = earlier;
  }

  private tryFilter(choice: number): void {
    const filter = this.filters[choice];
    const fitting = this.fittingScale(filter);
    if (this.options.coding === "exponential") {
      const power = Math.min(12, Math.ceil(Math.log2(Math.max(1, fitting))));
      for (let n = power; n >= 0 && n >= power - 1; n--) this.tryScale(filter, 1 << n, 12 - n);
      return;
    }
    let tried = 0;
    for (const part of SCALE_TRIALS) {
      const scale = Math.max(1, Math.min(LARGEST_SCALE, Math.round(fitting * part)));
      if (scale !== tried) this.tryScale(filter, scale, (choice << 13) | (scale - 1));
      tried = scale;
    }
  }

  /** The scale at which the residuals, which run from -8 to 7, reach the frame's peak. */
  private fittingScale(filter: AdxFilter): number {
    const { target } = this;
    let { latest, earlier } = this;
    let peak = 0;
    for (let n = 0; n < target.length; n++) {
      const residual = target[n] - ((filter[0] * latest + filter[1] * earlier) >> 12);
      peak = Math.max(peak, residual * 8, residual * -7);
      earlier = latest;
      latest = target[n];
    }
    return peak / 56;
  }

  /** Codes the frame against what the decoder will have, and gives up once it is worse than the best. */
  private tryScale(filter: AdxFilter, scale: number, word: number): void {
    const { target, spare, best } = this;
    const { residuals } = spare;
    const latestWeight = filter[0];
    const earlierWeight = filter[1];
    const roundsApart = this.options.version === 3;
    const inverse = 1 / scale;
    let { latest, earlier } = this;
    let error = 0;
    for (let n = 0; n < target.length; n++) {
      const prediction = adxPrediction(Math.imul(latestWeight, latest), Math.imul(earlierWeight, earlier), roundsApart);
      const residual = Math.max(0, Math.min(15, ((target[n] - prediction) * inverse + 8.5) | 0)) - 8;
      earlier = latest;
      latest = clamp16(residual * scale + prediction);
      error += (target[n] - latest) * (target[n] - latest);
      if (error >= best.error) return;
      residuals[n] = residual;
    }
    spare.error = error;
    spare.word = word;
    spare.latest = latest;
    spare.earlier = earlier;
    this.best = spare;
    this.spare = best;
  }
}

/** Silent frames stay as they are, as they would give the masks away. */
function maskScales(plane: Uint8Array, frameBytes: number, key: readonly number[], keptBits: number): void {
  for (const [frame, mask] of adxMasks(key, 0, plane.length / frameBytes).entries()) {
    const at = frame * frameBytes;
    if (!plane.subarray(at, at + frameBytes).some(Boolean)) continue;
    plane[at] ^= (mask & keptBits) >> 8;
    plane[at + 1] ^= mask;
  }
}
