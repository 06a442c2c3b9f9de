// Files of the smaller wave and stream formats, built field by field around given coded bytes.
import { alignUp, ByteWriter } from "../../src/core/byte-writer.ts";
import { noise } from "./audio.ts";

/** Predictor 0 repeats the last sample, so that audio by it is a running sum. Channels differ in the others. */
export function coefsOf(channel) {
  return [2048, 0, ...Array.from({ length: 14 }, (_, n) => (n % 2 ? -90 * n : 1500 + 150 * n) - 200 * channel)];
}

/** Frames of DSP at scale 1 and predictor 0, and the samples that they give. */
export function runningDsp(frames, seed = 1, start = 0) {
  const bytes = noise(frames * 8, seed).map((byte, at) => (at % 8 ? byte : 0));
  let sum = start;
  const nibbles = [...bytes].flatMap((byte, at) => (at % 8 ? [(byte << 24) >> 28, (byte << 28) >> 28] : []));
  return { bytes, samples: nibbles.map((nibble) => (sum += nibble)) };
}

export function interleaved(channels, length = channels[0].length) {
  return Int16Array.from(
    { length: length * channels.length },
    (_, n) => channels[n % channels.length][Math.floor(n / channels.length)],
  );
}

const addressOf = (sample) => Math.floor(sample / 14) * 16 + (sample % 14) + 2;

/** A file of the 3DS or later. `sections` are an id, a magic and a body each, or only an id for one that is absent. */
export function wareFile(magic, order, sections) {
  const file = new ByteWriter(order).ascii(magic).u16(0xfeff, 0x40).u32(0x02000000, 0).u16(sections.length, 0).at(0x40);
  for (const [n, [id, name, body]] of sections.entries()) {
    const [offset, size] = body ? [file.position, alignUp(8 + body.length, 0x20)] : [-1, -1];
    file.patch(0x14 + n * 12, () => file.u16(id, 0).u32(offset, size));
    if (body) file.ascii(name).u32(size).bytes(body).align(0x20);
  }
  return file.patch(0x0c, () => file.u32(file.length)).finish();
}

/** A file of the Wii. `sections` are a magic and a body each. */
export function wiiFile(magic, version, sections, headerBytes = 0x20) {
  const file = new ByteWriter("big")
    .ascii(magic)
    .u16(0xfeff, version)
    .u32(0)
    .u16(headerBytes, sections.length)
    .at(headerBytes);
  for (const [n, [name, body]] of sections.entries()) {
    if (!body) continue;
    const [offset, size] = [file.position, alignUp(8 + body.length, 0x20)];
    file.patch(0x10 + n * 8, () => file.u32(offset, size));
    file.ascii(name).u32(size).bytes(body).align(0x20);
  }
  return file.patch(0x08, () => file.u32(file.length)).finish();
}

/** Lays `parts` out after `start` bytes, each at a multiple of 0x20. */
export function packed(parts, start = 0) {
  const data = new ByteWriter().at(start);
  const offsets = parts.map((part) => {
    const offset = data.position;
    data.bytes(part).fill(-part.length & 0x1f);
    return offset;
  });
  return { offsets, bytes: data.finish() };
}

export function buildBxwav({ magic = "CWAV", order = "little", codec = 2, planes, samples, loopStart, ima = [] }) {
  const { offsets, bytes } = packed(planes, 0x18);
  const info = new ByteWriter(order).u8(codec, loopStart === undefined ? 0 : 1, 0, 0);
  info.u32(32000, loopStart ?? 0, samples, 0, planes.length);
  for (const n of planes.keys()) info.u16(0x7100, 0).u32(4 + planes.length * 8 + n * 0x44);
  for (const [n, offset] of offsets.entries()) {
    info
      .u16(0x1f00, 0)
      .u32(offset)
      .u16(codec < 2 ? 0 : 0x2fe + codec, 0)
      .u32(codec < 2 ? -1 : 0x14, 0);
    const end = info.position + 0x30;
    info.u16(...(ima[n] ?? coefsOf(n))).at(end);
  }
  return wareFile(magic, order, [
    [0x7000, "INFO", info.finish()],
    [0x7001, "DATA", bytes],
  ]);
}

/** The description of a Wii wave. `last` and `loopAt` are addresses. */
export function wiiWaveInfo({ codec = 2, offsets, last, loopAt, dataAt = 0, rate = 32000 }) {
  const info = new ByteWriter("big").u8(codec, loopAt === undefined ? 0 : 1, offsets.length, rate >> 16).u16(rate, 0);
  info.u32(loopAt ?? 0, last, 0x1c, dataAt, 0);
  const records = offsets.map((_, n) => 0x1c + offsets.length * 4 + n * 0x4c);
  info.u32(...records);
  for (const [n, at] of records.entries()) {
    info
      .u32(offsets[n], codec === 2 ? at + 0x1c : 0)
      .fill(0x14)
      .u16(...coefsOf(n))
      .fill(0x10);
  }
  return info.finish();
}

export function buildBrwav({ planes, ...fields }) {
  const { offsets, bytes } = packed(planes);
  return wiiFile("RWAV", 0x0102, [
    ["INFO", wiiWaveInfo({ offsets, ...fields })],
    ["DATA", bytes],
  ]);
}

export function buildBwav({ codec = 1, planes, samples, fullSamples = samples, loop, history = [0, 0] }) {
  const file = new ByteWriter()
    .ascii("BWAV")
    .u16(0xfeff, 1)
    .u32(0)
    .u16(samples < fullSamples ? 1 : 0, planes.length);
  const start = alignUp(0x10 + planes.length * 0x4c, 0x40);
  const { offsets, bytes } = packed(planes, start);
  for (const [n, offset] of offsets.entries()) {
    file
      .u16(codec, n)
      .u32(48000, fullSamples, samples)
      .u16(...coefsOf(n));
    file.u32(offset, offset, 1, loop?.end ?? -1, loop?.start ?? 0).u16(0, ...history, 0);
  }
  return file
    .at(start)
    .bytes(bytes.subarray(start, offsets.at(-1) + planes[0].length))
    .finish();
}

export function buildHps({ planes, samples, blockBytes = 0x40, loopBlock }) {
  const file = new ByteWriter("big").ascii(" HALPST\0").u32(32000, planes.length);
  for (const n of planes.keys())
    file
      .u32(0x10000, 2, addressOf(samples - 1), 2)
      .u16(...coefsOf(n))
      .fill(8);
  file.at(Math.max(0x80, file.position)).align(0x20);
  const starts = [];
  for (let at = 0; at < planes[0].length; at += blockBytes) {
    const parts = planes.map((plane) => plane.subarray(at, at + blockBytes));
    starts.push(file.position);
    file
      .u32(alignUp(parts[0].length, 0x20) * planes.length, parts[0].length * 2 - 1, 0)
      .fill(planes.length * 8)
      .align(0x20);
    for (const part of parts) file.bytes(part).align(0x20);
    const next = at + blockBytes < planes[0].length ? file.position : (starts[loopBlock] ?? -1);
    file.patch(starts.at(-1) + 8, () => file.u32(next));
  }
  return file.finish();
}

export function buildAst({ order = "big", codec = 1, planes, samples, blockBytes = 0x120, loop }) {
  const file = new ByteWriter(order)
    .u32(0x5354524d, 0)
    .u8(0, codec)
    .u16(16, planes.length, loop ? 0xffff : 0);
  file.u32(32000, samples, loop?.start ?? 0, loop?.end ?? samples, blockBytes).at(0x40);
  for (let at = 0; at < planes[0].length; at += blockBytes) {
    file.u32(0x424c434b, Math.min(blockBytes, planes[0].length - at)).fill(0x18);
    for (const plane of planes) file.bytes(plane.subarray(at, at + blockBytes));
  }
  return file.patch(4, () => file.u32(file.length - 0x40)).finish();
}

/** Frames of PS-ADPCM with no prediction, and the samples that they give. `flags` maps frames to their flags. */
export function plainPsx(frames, seed = 1, flags = {}) {
  const bytes = noise(frames * 16, seed).map((byte, at) => (at % 16 > 1 ? byte : at % 16 ? (flags[at >> 4] ?? 0) : 4));
  const samples = [...bytes].flatMap((byte, at) =>
    at % 16 > 1 ? [(byte << 28) >> 20, ((byte << 24) >> 28) << 8] : [],
  );
  return { bytes, samples };
}

/** `fields` maps offsets to the bytes of a variant's own fields. */
export function vagHeader({
  magic = "VAGp",
  order = "big",
  version = 0x20,
  size,
  rate = 22050,
  name = "tune",
  fields = {},
}) {
  const header = new ByteWriter(order).ascii(magic).u32(version, 0, size, rate).at(0x20).ascii(name).at(0x30);
  for (const [at, bytes] of Object.entries(fields)) header.at(Number(at)).bytes(bytes);
  return header.finish();
}

/** `start`, then from `offset` the planes in turns of `interleave` bytes. */
export function inTurns(start, offset, planes, interleave = planes[0].length) {
  const file = new ByteWriter().bytes(start).at(offset);
  for (let at = 0; at < planes[0].length; at += interleave) {
    for (const plane of planes) file.bytes(plane.subarray(at, at + interleave));
  }
  return file.finish();
}
