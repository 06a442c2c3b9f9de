import { noise } from "../support/audio.ts";

/** Noise under a TXTH, with a loop whose ends lie in mid-frame. `settings` are lines of it, joined by spaces. */
export function noiseUnderTxth(codec, channels, settings = "", size = 0x1200) {
  const bytes = noise(size, codec.length + channels);
  // Most flags would silence a frame, and most floats would clip.
  if (codec === "PSX" || codec === "HEVAG") for (let at = 1; at < size; at += 16) bytes[at] &= 0x77;
  if (codec === "PCM_FLOAT_LE") for (let at = 3; at < size; at += 4) bytes[at] = (bytes[at] & 0x81) | 0x3e;
  const lines = [`codec=${codec}`, `channels=${channels}`, "sample_rate=32000", ...settings.split(" ")];
  const loop = ["num_samples=data_size", "loop_start_sample=101", "loop_end_sample=533"];
  return { "a.raw": bytes, "a.raw.txth": [...lines, ...loop].join("\n") };
}

/** Mono frames of MPEG layer I, of 32 bytes each, whose lowest subband holds a steady level. */
export function mpegFrames(count) {
  // The header, two bits a sample for the first subband and none for the others, a scale factor and 12 samples.
  const frame = [0xff, 0xff, 0x10, 0xc0, 0x10, ...Array(15).fill(0), 0x1a, 0xaa, 0xaa, 0xa8, ...Array(8).fill(0)];
  return Uint8Array.from(Array(count).fill(frame).flat());
}
