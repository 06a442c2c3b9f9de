import { decode } from "../support/audio.ts";

/** 16-bit little-endian words. */
export function words(...values) {
  return new Uint8Array(Int16Array.from(values.flat()).buffer);
}

/** 32-bit little-endian words. */
export function longs(...values) {
  return new Uint8Array(Uint32Array.from(values.flat()).buffer);
}

export function joined(...parts) {
  return new Uint8Array(Buffer.concat(parts.map((part) => (typeof part === "string" ? Buffer.from(part) : part))));
}

/** `first`, `first + 1` and so on. */
export function counting(length, first = 0) {
  return Array.from({ length }, (_, n) => first + n);
}

export const MONO = "codec = PCM16LE\nchannels = 1\nsample_rate = 8000\n";
export const WHOLE = "\nnum_samples = data_size\n";

/** Decodes with the samples as a plain array. */
export async function hear(files, options) {
  const result = await decode(files, options);
  return { ...result, pcm: [...result.pcm] };
}

/** Decodes `bytes` by a TXTH beside them. */
export function byTxth(text, bytes = words(counting(64)), { files, ...options } = {}) {
  return hear({ "a.bin": bytes, "a.bin.txth": text, ...files }, options);
}

/** A file of these samples at 10 Hz, with its TXTH. */
export function clip(name, samples, { channels = 1, loop, rate = 10 } = {}) {
  const looping = loop ? `loop_start = ${loop[0]}\nloop_end = ${loop[1]}` : "";
  return {
    [name]: words(samples),
    [`${name}.txth`]: `codec = PCM16LE\nchannels = ${channels}\nsample_rate = ${rate}${WHOLE}${looping}`,
  };
}

export function failure(promise) {
  return promise.then(
    () => Promise.reject(new Error("it did not fail")),
    (error) => error,
  );
}
