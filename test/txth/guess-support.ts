// Plain encoders, written from the formats' definitions, that make files for the guesser to work out.
import { IMA_STEPS } from "../../codecs/ima-steps.ts";
import { noise } from "../support/audio.ts";

const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
const clamp16 = (value) => clamp(value, -32768, 32767);

/** Plucked notes over a little hiss. Channels of one seed share a tune, and each has a part of its own. */
export function music(samples, channel = 0, seed = 1) {
  const hiss = noise(samples, seed * 16 + channel);
  const part = (n, length, own) => {
    const pitch = 0.03 * 2 ** ((((Math.floor(n / length) + own) * 7) % 24) / 12);
    const at = n % length;
    const tone = Math.sin(at * pitch) + 0.5 * Math.sin(at * pitch * 2.01) + 0.2 * Math.sin(at * pitch * 3.02);
    return tone * Math.exp(-at / length) * Math.min(1, (length - at) / 200);
  };
  return Int16Array.from(
    hiss,
    (byte, n) => 6000 * part(n + 50, 3001, seed) + 3000 * part(n + 90, 4603, seed + 5 + channel * 3) + byte - 128,
  );
}

function packNibbles(nibbles, isHighFirst) {
  return Uint8Array.from({ length: nibbles.length >> 1 }, (_, n) => {
    const [first, second] = [nibbles[n * 2] & 15, nibbles[n * 2 + 1] & 15];
    return isHighFirst ? (first << 4) | second : first | (second << 4);
  });
}

export function imaNibbles(pcm, state = { sample: 0, index: 0 }) {
  return Array.from(pcm, (target) => {
    const step = IMA_STEPS[state.index];
    const size = Math.min(7, Math.floor((Math.abs(target - state.sample) * 4) / step));
    const change = (step >> 3) + (size & 1 ? step >> 2 : 0) + (size & 2 ? step >> 1 : 0) + (size & 4 ? step : 0);
    const isDown = target < state.sample;
    state.sample = clamp16(state.sample + (isDown ? -change : change));
    state.index = clamp(state.index + (size < 4 ? -1 : size * 2 - 6), 0, 88);
    return size | (isDown ? 8 : 0);
  });
}

/** Frames that each choose the predictor and the scale with the least error. Weights are in 2048ths. */
function predicted(pcm, length, coefs, writeFrame) {
  const bytes = [];
  let history = [0, 0];
  for (let at = 0; at + length <= pcm.length; at += length) {
    let best = { error: Infinity };
    for (let pair = 0; pair * 2 < coefs.length; pair++) {
      const predict = (latest, earlier) => (latest * coefs[pair * 2] + earlier * coefs[pair * 2 + 1]) / 2048;
      let peak = 0;
      for (let n = at; n < at + length; n++)
        peak = Math.max(peak, Math.abs(pcm[n] - predict(pcm[n - 1] ?? 0, pcm[n - 2] ?? 0)));
      const shift = clamp(Math.ceil(Math.log2(peak / 7)), 0, 12);
      let [latest, earlier] = history;
      let error = 0;
      const nibbles = [];
      for (let n = at; n < at + length; n++) {
        const guess = predict(latest, earlier);
        nibbles.push(clamp(Math.round((pcm[n] - guess) / 2 ** shift), -8, 7));
        earlier = latest;
        latest = clamp16(Math.round(guess + nibbles[n - at] * 2 ** shift));
        error += (pcm[n] - latest) ** 2;
      }
      if (error < best.error) best = { error, pair, shift, nibbles, history: [latest, earlier] };
    }
    history = best.history;
    bytes.push(...writeFrame(best));
  }
  return Uint8Array.from(bytes);
}

/** Microsoft's IMA, whose channels share frames. The Xbox's frames drop their last nibble. */
export function blockIma(channels, frameBytes, isXbox = false) {
  const nibbles = (frameBytes / channels.length - 4) * 2;
  const states = channels.map(() => ({ sample: 0, index: 0 }));
  const bytes = [];
  for (let at = 0; at + nibbles < channels[0].length; at += nibbles + (isXbox ? 0 : 1)) {
    const coded = channels.map((pcm, n) => {
      states[n].sample = pcm[at];
      bytes.push(pcm[at], pcm[at] >> 8, states[n].index, 0);
      return packNibbles(imaNibbles(pcm.subarray(at + 1, at + 1 + nibbles), states[n]), false);
    });
    for (let group = 0; group < nibbles / 2; group += 4)
      for (const own of coded) bytes.push(...own.subarray(group, group + 4));
  }
  return Uint8Array.from(bytes);
}

/** Microsoft's ADPCM, always with its second predictor. */
export function msAdpcm(channels, frameBytes) {
  const length = (frameBytes * 2) / channels.length - 12;
  const scales = channels.map(() => 16);
  const bytes = [];
  for (let at = 0; at + length <= channels[0].length; at += length) {
    const [earlier, latest] = [0, 1].map((age) => channels.map((pcm) => pcm[at + age]));
    bytes.push(...channels.map(() => 1), ...[...scales, ...latest, ...earlier].flatMap((word) => [word, word >> 8]));
    const nibbles = [];
    for (let n = at + 2; n < at + length; n++) {
      for (const [c, pcm] of channels.entries()) {
        const guess = latest[c] * 2 - earlier[c];
        const code = clamp(Math.round((pcm[n] - guess) / scales[c]), -8, 7);
        [earlier[c], latest[c]] = [latest[c], clamp16(guess + code * scales[c])];
        scales[c] = clamp((scales[c] * [230, 230, 230, 230, 307, 409, 512, 614, 768][Math.abs(code)]) >> 8, 16, 32767);
        nibbles.push(code);
      }
    }
    bytes.push(...packNibbles(nibbles, true));
  }
  return Uint8Array.from(bytes);
}

const PSX_COEFS = [0, 0, 1920, 0, 3680, -1664, 3136, -1760, 3904, -1920];
const words = (pcm) => new Uint8Array(Int16Array.from(pcm).buffer);

/** Encoders of one channel, by TXTH name. */
export const ENCODERS = {
  PCM16LE: words,
  PCM16BE: (pcm) => new Uint8Array(Buffer.from(words(pcm)).swap16()),
  PCM16LE_U: (pcm) => words(pcm.map((sample) => sample ^ 0x8000)),
  PCM8: (pcm) => Uint8Array.from(pcm, (sample) => sample >> 8),
  PCM8_U: (pcm) => Uint8Array.from(pcm, (sample) => (sample >> 8) + 128),
  IMA: (pcm) => packNibbles(imaNibbles(pcm), false),
  DVI_IMA: (pcm) => packNibbles(imaNibbles(pcm), true),
  PSX: (pcm) =>
    predicted(pcm, 28, PSX_COEFS, ({ pair, shift, nibbles }) => [
      (pair << 4) | (12 - shift),
      0,
      ...packNibbles(nibbles, false),
    ]),
  NGC_DSP: (pcm, coefs) =>
    predicted(pcm, 14, coefs, ({ pair, shift, nibbles }) => [(pair << 4) | shift, ...packNibbles(nibbles, true)]),
};
