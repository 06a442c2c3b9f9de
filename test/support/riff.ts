// WAV files put together chunk by chunk, without the project's writer.

export const words = (...values) => Buffer.from(Uint16Array.from(values).buffer);
export const longs = (...values) => Buffer.from(Uint32Array.from(values).buffer);

export function chunk(id, contents, { size = contents.length, isPadded = true } = {}) {
  return Buffer.concat([Buffer.from(id), longs(size), contents, Buffer.alloc(isPadded ? contents.length % 2 : 0)]);
}

export function formatChunk(tag, channels, bits, { align = (channels * bits) / 8, extra = Buffer.alloc(0) } = {}) {
  return chunk("fmt ", Buffer.concat([words(tag, channels), longs(8000, 8000 * align), words(align, bits), extra]));
}

export function extensibleChunk(tag, channels, bits, mask) {
  const guid = Buffer.concat([words(tag), Buffer.from("000000001000800000aa00389b71", "hex")]);
  return formatChunk(0xfffe, channels, bits, { extra: Buffer.concat([words(22, bits), longs(mask), guid]) });
}

export function samplerChunk(start, last, type = 0) {
  return chunk("smpl", longs(0, 0, 0, 60, 0, 0, 0, 1, 0, 0, type, start, last, 0, 0));
}

export function riff(chunks, magic = "RIFF") {
  return new Uint8Array(chunk(magic, Buffer.concat([Buffer.from("WAVE"), ...chunks]), { isPadded: false }));
}
