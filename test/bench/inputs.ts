// Music to decode. How soon the lanes of a kernel agree depends on the audio, so noise would flatter them.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { encodeDsp } from "../../codecs/dsp-encoder.ts";
import { encodeIma } from "../../codecs/ima-encoder.ts";
import { encodePcm16be, encodePcm16le } from "../../codecs/pcm-encoder.ts";
import { XA_FILTERS } from "../../codecs/xa-filters.ts";
import { encode } from "../../src/encode/index.ts";
import { noise } from "../support/audio.ts";
import { brstmFile, genhFile } from "../support/files.ts";
import { inBlocks } from "../support/reference.ts";

export const RATE = 48000;
/** Whole frames of every codec here. A longer stream repeats the coded phrase. */
const PHRASE_SAMPLES = 14 * RATE;
const BEAT_SAMPLES = RATE / 4;
const SCALE = [0, 2, 4, 7, 9, 12, 14, 16];

/** A plucked melody with overtones, over a bass and a drum. */
export function music(samples, seed) {
  const hiss = noise(samples, seed);
  const notes = noise(Math.ceil(samples / BEAT_SAMPLES), seed + 100);
  const phase = (hertz, semitones, n) => (2 * Math.PI * hertz * 2 ** (semitones / 12) * n) / RATE;
  return Int16Array.from(hiss, (byte, n) => {
    const beat = Math.floor(n / BEAT_SAMPLES);
    const age = (n % BEAT_SAMPLES) / BEAT_SAMPLES;
    const lead = phase(330, SCALE[notes[beat] % 8], n);
    const melody = (Math.sin(lead) + Math.sin(2 * lead) / 2 + Math.sin(5 * lead) / 5) * Math.exp(-3 * age);
    const bass = Math.sin(phase(82.5, SCALE[notes[beat & ~3] % 4], n));
    return 7000 * melody + 5000 * bass + (byte - 128) * (1 + (beat % 2) * 40 * Math.exp(-12 * age));
  });
}

/** romwave writes no PS-ADPCM. This tries each filter at the finest shift that fits. */
function encodePsx({ pcm }) {
  const planes = pcm.map((samples) => {
    const plane = new Uint8Array((samples.length / 28) * 16);
    let history = [0, 0];
    for (let frame = 0; frame * 28 < samples.length; frame++) {
      const wanted = samples.subarray(frame * 28, frame * 28 + 28);
      const tries = [0, 1, 2, 3, 4].map((filter) => psxFrame(wanted, history, filter, 12));
      const best = tries.reduce((a, b) => (b.error < a.error ? b : a));
      plane.set(best.bytes, frame * 16);
      history = best.history;
    }
    return plane;
  });
  return { planes };
}

function psxFrame(wanted, history, filter, shift) {
  const bytes = Array(16).fill(0);
  let [latest, earlier] = history;
  let error = 0;
  bytes[0] = (filter << 4) | shift;
  for (let n = 0; n < 28; n++) {
    const prediction = (XA_FILTERS[filter * 2] * latest + XA_FILTERS[filter * 2 + 1] * earlier) >> 6;
    const ideal = Math.round((wanted[n] - prediction) / (4096 >> shift));
    const nibble = Math.max(-8, Math.min(7, ideal));
    if (nibble !== ideal && shift > 0) return psxFrame(wanted, history, filter, shift - 1);
    earlier = latest;
    latest = prediction + nibble * (4096 >> shift);
    error += (wanted[n] - latest) ** 2;
    bytes[2 + (n >> 1)] |= (nibble & 15) << ((n & 1) * 4);
  }
  return { bytes, error, history: [latest, earlier] };
}

const phrases = new Map();

/** Each channel's coded bytes and coefficients, for a stereo stream of this length. */
function coded(encoder, samples) {
  if (!phrases.has(encoder)) {
    const pcm = [music(PHRASE_SAMPLES, 1), music(PHRASE_SAMPLES, 2)];
    phrases.set(encoder, encoder({ pcm, samples: PHRASE_SAMPLES, sampleRate: RATE }, {}));
  }
  const { planes, channelSetup } = phrases.get(encoder);
  return planes.map((plane, channel) => ({
    bytes: Buffer.alloc(Math.ceil((plane.length * samples) / PHRASE_SAMPLES / 16) * 16, plane),
    coefs: channelSetup?.[channel].coefs,
  }));
}

/** A stereo BRSTM that loops from early in its first ten seconds. */
export function song(seconds, codec = "dsp") {
  const samples = Math.round(seconds * RATE);
  const channels = coded(codec === "dsp" ? encodeDsp : encodePcm16be, samples);
  const loopStart = samples > 10 * RATE ? 0x3800 * 16 : undefined;
  return brstmFile({ channels, samples, codec: codec === "dsp" ? 2 : 1 }, { block: 0x2000, rate: RATE, loopStart });
}

/** By codec: its number in the header, its encoder, and a usual interleave. */
const GENH_CODECS = { psx: [0, encodePsx, 0x800], pcm16: [4, encodePcm16le, 0x800], ima: [9, encodeIma, 0x800] };

export function genhSong(seconds, name) {
  const [codec, encoder, interleave] = GENH_CODECS[name];
  const samples = Math.round(seconds * RATE);
  const planes = coded(encoder, samples).map(({ bytes }) => bytes);
  const data = inBlocks(planes, interleave, interleave);
  return genhFile({ codec, channels: 2, interleave, samples, rate: RATE, data });
}

/** Mono effects from 0.1 to 1 second long. */
export async function effects(format, options = {}) {
  const files = [];
  for (let n = 1; n <= 10; n++)
    files.push(await encode({ sampleRate: 32000, channels: 1, pcm: music(3200 * n, n) }, { format, ...options }));
  return files;
}

/** Fills a folder with `count` files that take `contents` in turn, and returns their names. */
export function fillFolder(folder, count, extension, contents) {
  mkdirSync(folder, { recursive: true });
  const names = Array.from({ length: count }, (_, n) => `${String(n).padStart(5, "0")}.${extension}`);
  for (const [n, name] of names.entries()) writeFileSync(join(folder, name), contents[n % contents.length]);
  return names;
}
