// Decoders written straight from the formats' definitions, sharing nothing with the project's.
import { noise } from "./audio.ts";

const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

/** One channel of DSP ADPCM: stable predictors, small scales and random residuals. */
export function dspChannel(samples, seed = 1) {
  const bytes = noise(Math.ceil(samples / 14) * 8, seed);
  for (let at = 0; at < bytes.length; at += 8) bytes[at] = (bytes[at] & 0x70) | (bytes[at] % 11);
  const coefs = [0, 0, 2048, 0, 1920, 0, 3680, -1664, 3136, -1760, 3904, -1920, 1024, 512, -900 - seed, 300];
  return { bytes, coefs, samples };
}

/** Samples `from` up to `to`, starting from a history of the latest sample and the one before. */
export function decodeDsp({ bytes, coefs, samples }, from = 0, to = samples, [latest, earlier] = [0, 0]) {
  const pcm = [earlier, latest];
  for (let n = from; n < to; n++) {
    const frame = Math.floor(n / 14) * 8;
    const byte = bytes[frame + 1 + Math.floor((n % 14) / 2)] ?? 0;
    const nibble = n % 2 === 0 ? Math.floor(byte / 16) : byte % 16;
    const [predictor, scale] = [Math.floor((bytes[frame] ?? 0) / 16), 2 ** ((bytes[frame] ?? 0) % 16)];
    const sum =
      (nibble > 7 ? nibble - 16 : nibble) * scale * 2048 +
      coefs[predictor * 2] * pcm.at(-1) +
      coefs[predictor * 2 + 1] * pcm.at(-2);
    pcm.push(clamp(Math.floor((sum + 1024) / 2048), -32768, 32767));
  }
  return pcm.slice(2);
}

export function interleaved(channels) {
  return Int16Array.from(
    { length: channels[0].length * channels.length },
    (_, n) => channels[n % channels.length][Math.floor(n / channels.length)],
  );
}

/** Each channel's bytes in turn, `size` at a time. The last blocks are padded to `lastSize`. */
export function inBlocks(channels, size, lastSize = size) {
  const blocks = [];
  for (let at = 0; at < channels[0].length; at += size) {
    for (const bytes of channels) {
      const block = Buffer.alloc(at + size > bytes.length ? lastSize : size);
      block.set(bytes.subarray(at, at + size));
      blocks.push(block);
    }
  }
  return Buffer.concat(blocks);
}

/** Lays out fields by offset: text, bytes, or `[width in bytes, ...numbers]`. */
export function struct(order, fields, size = 0) {
  const parts = Object.entries(fields).map(([offset, value]) => {
    if (!Array.isArray(value))
      return [Number(offset), typeof value === "string" ? Buffer.from(value, "latin1") : value];
    const [width, ...numbers] = value;
    const bytes = Buffer.alloc(width * numbers.length);
    for (const [n, number] of numbers.entries())
      bytes[`writeUInt${order}`](number < 0 ? number + 2 ** (8 * width) : number, n * width, width);
    return [Number(offset), bytes];
  });
  const all = new Uint8Array(Math.max(size, ...parts.map(([offset, bytes]) => offset + bytes.length)));
  for (const [offset, bytes] of parts) all.set(bytes, offset);
  return all;
}

/** A copy with some fields changed. */
export function patched(bytes, order, fields) {
  return struct(order, { 0: struct(order, { 0: bytes }), ...fields });
}
