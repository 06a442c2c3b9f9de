import { encode } from "../../src/encode/index.ts";
import { decode, noise } from "../support/audio.ts";

/** Interleaved audio in memory, from a function of the sample and the channel. */
export function audioOf(samples, channels, valueAt, more = {}) {
  const pcm = Int16Array.from({ length: samples * channels }, (_, at) =>
    Math.round(valueAt(Math.floor(at / channels), at % channels)),
  );
  return { sampleRate: 32728, channels, pcm, ...more };
}

/** Tones over a little noise, different in each channel and never repeating. */
export function music(samples, channels = 1, more = {}) {
  const hiss = noise(samples);
  const valueAt = (n, channel) =>
    9000 * Math.sin(n * 0.031 * (channel + 1)) + 3000 * Math.cos(n * 0.173 + channel) + hiss[n] - 128;
  return audioOf(samples, channels, valueAt, more);
}

/** In decibels, over the length of `expected`. */
export function signalToNoise(expected, actual) {
  let [signal, error] = [0, 0];
  for (const [n, value] of expected.entries()) {
    signal += value ** 2;
    error += (value - actual[n]) ** 2;
  }
  return 10 * Math.log10(signal / error);
}

export function channelOf(pcm, channels, channel) {
  return pcm.filter((_, at) => at % channels === channel);
}

/** Encodes, then decodes the result. `notes` are the encoder's warnings. */
export async function roundTrip(input, options, play) {
  const notes = [];
  const bytes = await encode(input, { ...options, onWarning: (message) => notes.push(message) });
  return { bytes, file: Buffer.from(bytes), notes, ...(await decode({ [`a.${options.format}`]: bytes }, { play })) };
}

/** What playing `audio` gives for `samples` samples, going round its loop. */
export function looped({ pcm, channels }, { start, end }, samples) {
  const sourceOf = (n) => (n < end ? n : start + ((n - start) % (end - start)));
  return audioOf(samples, channels, (n, channel) => pcm[sourceOf(n) * channels + channel]).pcm;
}

export function wavOf({ sampleRate, channels, pcm }) {
  const header = Buffer.from("RIFF....WAVEfmt \x10\0\0\0\x01\0............\x10\0data....", "latin1");
  header.writeUInt32LE(36 + pcm.byteLength, 4);
  header.writeUInt16LE(channels, 22);
  header.writeUInt32LE(sampleRate, 24);
  header.writeUInt32LE(sampleRate * channels * 2, 28);
  header.writeUInt16LE(channels * 2, 32);
  header.writeUInt32LE(pcm.byteLength, 40);
  return Buffer.concat([header, new Uint8Array(pcm.buffer)]);
}
