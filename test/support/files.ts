// Files laid out by offset from the formats' tables, without the project's writers.
import { decodeDsp, dspChannel, inBlocks, interleaved, struct } from "./reference.ts";

const roundUp = (value, step) => Math.ceil(value / step) * step;

/** Some channels of DSP ADPCM, and what they decode to. */
export function dspAudio(channelCount, samples, seed = 1) {
  const channels = Array.from({ length: channelCount }, (_, n) => dspChannel(samples, seed + n));
  return { channels, samples, codec: 2, pcm: interleaved(channels.map((channel) => decodeDsp(channel))) };
}

/** Ramps, different in each channel, as 8-bit or 16-bit PCM. */
export function pcmAudio(channelCount, samples, bits, order = "LE") {
  const values = Array.from({ length: channelCount }, (_, c) =>
    Array.from({ length: samples }, (_, n) => ((n * 37 + c * 50) % 200) - 100),
  );
  const channels = values.map((ramp) => ({
    bytes: struct(order, { 0: [bits / 8, ...ramp.map((value) => (bits === 8 ? value : value * 301))] }),
  }));
  return {
    channels,
    samples,
    codec: bits / 8 - 1,
    pcm: interleaved(values).map((value) => value * (bits === 8 ? 256 : 301)),
  };
}

function blocked({ channels }, block) {
  const last = roundUp(channels[0].bytes.length % block || block, 0x20);
  return {
    last,
    data: inBlocks(
      channels.map(({ bytes }) => bytes),
      block,
      last,
    ),
  };
}

export function brstmFile(
  audio,
  { order = "BE", loopStart, block = 0x100, tracks = [], shortTracks = false, gap = 0, rate = 32000 } = {},
) {
  const { last, data } = blocked(audio, block);
  const body = {
    0: [4, 0x01000000, 0x18, 0x01000000, 0x50, 0x01000000, 0x100],
    24: [1, audio.codec, loopStart === undefined ? 0 : 1, audio.channels.length],
    28: [2, rate],
    32: [4, loopStart ?? 0, audio.samples, 0x620, 0, block, 0, 0, 0, last],
    80: [1, tracks.length, shortTracks ? 0 : 1],
    256: [1, audio.channels.length],
  };
  for (const [n, channels] of tracks.entries()) {
    body[0x54 + n * 8] = [4, 0x01000000, 0x80 + n * 0x10];
    body[0x80 + n * 0x10] = [1, ...(shortTracks ? [] : [100 + n, 64, 0, 0, 0, 0, 0, 0]), channels.length, ...channels];
  }
  for (const [n, { coefs }] of audio.channels.entries()) {
    const record = 0x150 + n * 0x38 + n * n * gap;
    body[0x104 + n * 8] = [4, 0x01000000, record];
    if (coefs) Object.assign(body, { [record]: [4, 0x01000000, record + 8], [record + 8]: [2, ...coefs] });
  }
  return struct(order, {
    0: "RSTM",
    4: [2, 0xfeff],
    6: [1, 1, 0],
    8: [4, 0x620 + data.length],
    16: [4, 0x40, 0x540, 0x580, 0x80, 0x600, 0x20 + data.length],
    64: "HEAD",
    72: struct(order, body),
    // A seek table full of nonsense.
    1408: `ADPC${"\x55".repeat(0x7c)}`,
    1536: "DATA",
    1568: data,
  });
}

/** `sections` gives the order of the table of sections; a REGN is there when it is listed. */
export function bxstmFile(
  audio,
  { magic = "FSTM", order = "BE", loopStart, tracks, sections = [0x4000, 0x4001, 0x4002], dataSkip = 0x18 } = {},
) {
  const { last, data } = blocked(audio, 0x100);
  const reference = (type, offset) => struct(order, { 0: [2, type], 4: [4, offset] });
  const body = {
    0: reference(0x4100, 0x18),
    8: tracks ? reference(0x0101, 0x70) : reference(0, -1),
    16: reference(0x0101, 0x100),
    24: [1, audio.codec, loopStart === undefined ? 0 : 1, audio.channels.length],
    28: [4, 48000, loopStart ?? 0, audio.samples, 0, 0x100, 0, 0, 0, last],
    72: reference(0x1f00, dataSkip),
    112: [4, tracks?.length ?? 0],
    256: [4, audio.channels.length],
  };
  for (const [n, channels] of (tracks ?? []).entries()) {
    body[0x74 + n * 8] = reference(0x4101, 0x30 + n * 0x18);
    body[0xa0 + n * 0x18] = struct(order, {
      0: [1, 127, 64],
      4: reference(0x0100, 0x0c),
      12: [4, channels.length],
      16: [1, ...channels],
    });
  }
  for (const [n, { coefs = [] }] of audio.channels.entries()) {
    body[0x104 + n * 8] = reference(0x4102, 0x50 + n * 0x38);
    body[0x150 + n * 0x38] = struct(order, { 0: reference(0x0300, 8), 8: [2, ...coefs] });
  }
  const places = { 16384: 0x60, 16385: 0x400, 16387: 0x420, 16386: 0x440 };
  return struct(order, {
    0: magic,
    4: [2, 0xfeff],
    12: [4, 0x448 + dataSkip + data.length],
    16: [2, sections.length],
    ...Object.fromEntries(sections.map((id, n) => [0x14 + n * 0x0c, reference(id, places[id])])),
    96: "INFO",
    104: struct(order, body),
    1024: "SEEK",
    1056: "REGN",
    1088: "DATA",
    [0x448 + dataSkip]: data,
  });
}

const nibbleOf = (sample) => Math.floor(sample / 14) * 16 + (sample % 14) + 2;

export function dspHeader({ bytes, coefs, samples }, { order = "BE", loop, rate = 32000, history = [0, 0] } = {}) {
  const fields = {
    0: [4, samples, nibbleOf(samples - 1) + 1, rate],
    12: [2, loop ? 1 : 0],
    16: [4, nibbleOf(loop?.[0] ?? 0), nibbleOf((loop?.[1] ?? samples) - 1), 2],
    28: [2, ...coefs, 0, bytes[0], ...history],
  };
  return struct(order, fields, 0x60);
}

export function dspFile(channel, options) {
  return struct("BE", { 0: dspHeader(channel, options), 96: channel.bytes });
}

export function multiDspFile({ channels }, options) {
  const headers = channels.map((channel) =>
    struct("BE", { 0: dspHeader(channel, options), 74: [2, channels.length, 0x10] }),
  );
  const data = inBlocks(
    channels.map(({ bytes }) => bytes),
    0x80,
    channels[0].bytes.length % 0x80,
  );
  return Uint8Array.from(Buffer.concat([...headers, data]));
}

export function idspFile({ channels }, { interleave = 0x10, ...options } = {}) {
  const size = roundUp(channels[0].bytes.length, interleave || 8);
  const start = 0x40 + channels.length * 0x60;
  return struct("BE", {
    0: "IDSP",
    8: [4, channels.length],
    28: [4, interleave, 0x40, 0x60, start, size],
    64: Buffer.concat(channels.map((channel) => dspHeader(channel, options))),
    [start]: inBlocks(
      channels.map(({ bytes }) => bytes),
      interleave || size,
    ),
  });
}

export function genhFile({
  codec,
  channels,
  interleave = 0,
  samples,
  loopStart = -1,
  headerSize = 0x100,
  start = 0x200,
  rate = 22050,
  data,
  more,
}) {
  return struct("LE", {
    0: "GENH",
    4: [4, channels, interleave, rate, loopStart, samples, codec, start, headerSize],
    ...more,
    [start]: data,
  });
}

export function nitroFile(magic, body, block = "DATA") {
  return struct("LE", {
    0: magic,
    4: [2, 0xfeff, 0x100],
    8: [4, 0x18 + body.length],
    12: [2, 0x10, 1],
    16: block,
    20: [4, 8 + body.length],
    24: body,
  });
}

/** A wave's 12-byte header and data. `introWords` makes it loop. */
export function wave(type, data, { rate = 22050, timer = Math.floor(16756991 / rate), introWords } = {}) {
  const intro = introWords ?? 0;
  return struct("LE", {
    0: [1, type, introWords === undefined ? 0 : 1],
    2: [2, rate, timer, intro],
    8: [4, data.length / 4 - intro],
    12: data,
  });
}

export const swavFile = (...args) => nitroFile("SWAV", wave(...args));

/** `undefined` is an empty slot. */
export function swarFile(waves) {
  let next = 0x3c + waves.length * 4;
  const offsets = waves.map((bytes) => {
    next += bytes?.length ?? 0;
    return bytes ? next - bytes.length : 0;
  });
  const head = Buffer.alloc(0x24 + waves.length * 4);
  for (const [n, word] of [waves.length, ...offsets].entries()) head.writeUInt32LE(word, 0x20 + n * 4);
  return nitroFile("SWAR", Buffer.concat([head, ...waves.filter(Boolean)]));
}

export function strmFile(audio, { block = 0x40, loopStart, rate = 32728 } = {}) {
  const { last, data } = blocked(audio, block);
  const fields = {
    0: [1, audio.codec, loopStart === undefined ? 0 : 1, audio.channels.length],
    4: [2, rate],
    8: [4, loopStart ?? 0, audio.samples, 0x68, 0, block, 0, last],
    80: data,
  };
  return nitroFile("STRM", struct("LE", fields), "HEAD");
}

/** `tables` maps a table's number to its slots, each `[name, record bytes]` or `undefined`. Files lie at odd offsets. */
export function sdatFile(tables, files, { hasNames = true } = {}) {
  const block = (magic, slotData, stride) => {
    const parts = [Buffer.alloc(0x40)];
    let size = 0x40;
    const append = (bytes) => {
      parts.push(bytes);
      size += bytes.length;
      return size - bytes.length;
    };
    parts[0].write(magic);
    for (let table = 0; table < 8; table++) {
      const offsets = (tables[table] ?? []).map((slot) => (slot ? append(slotData(slot)) : 0));
      const list = Buffer.alloc(4 + offsets.length * stride(table));
      list.writeUInt32LE(offsets.length);
      for (const [n, offset] of offsets.entries()) list.writeUInt32LE(offset, 4 + n * stride(table));
      parts[0].writeUInt32LE(append(list), 8 + table * 4);
    }
    return Buffer.concat(parts);
  };
  const symbols = hasNames
    ? block(
        "SYMB",
        ([name]) => Buffer.from(`${name}\0`, "latin1"),
        (table) => (table === 1 ? 8 : 4),
      )
    : Buffer.alloc(0);
  const info = block(
    "INFO",
    ([, record]) => record,
    () => 4,
  );
  const fatAt = 0x40 + symbols.length + info.length;
  const fat = Buffer.alloc(12 + files.length * 16);
  fat.write("FAT ");
  fat.writeUInt32LE(files.length, 8);
  let next = (fatAt + fat.length + 12) | 1;
  const placed = files.map((bytes, n) => {
    fat.writeUInt32LE(next, 12 + n * 16);
    fat.writeUInt32LE(bytes.length, 16 + n * 16);
    next += bytes.length;
    return [next - bytes.length, bytes];
  });
  const places = [
    hasNames ? 0x40 : 0,
    symbols.length,
    0x40 + symbols.length,
    info.length,
    fatAt,
    fat.length,
    fatAt + fat.length,
    12,
  ];
  const body = Buffer.concat([symbols, info, fat, Buffer.from("FILE")]);
  return struct(
    "LE",
    { 0: "SDAT", 4: [2, 0xfeff, 0x100], 8: [4, next], 16: [4, ...places], 64: body, ...Object.fromEntries(placed) },
    next,
  );
}

/** Two streams with an empty slot between them, and a wave archive of two. */
export function smallSdat(options) {
  const record = (file) => struct("LE", { 0: [2, file], 4: [1, 100, 64, 0] }, 12);
  const streams = [pcmAudio(2, 100, 16), pcmAudio(1, 80, 8)];
  const waves = [pcmAudio(1, 16, 8), pcmAudio(1, 20, 16)];
  const files = [
    ...streams.map((audio) => strmFile(audio)),
    swarFile(waves.map(({ codec, channels }) => wave(codec, channels[0].bytes))),
  ];
  const tables = {
    3: [["WAVES", record(2)]],
    4: [["PLAYER", struct("LE", { 0: [2, 2, 0x00f0], 4: [4, 4096] })]],
    5: [["GROUP", struct("LE", { 0: [4, 1], 4: [1, 2, 4], 8: [4, 0] })]],
    6: [["STREAM_PLAYER", struct("LE", { 0: [1, 2, 6, 7] }, 24)]],
    7: [["BGM", record(0)], undefined, ["JINGLE", record(1)]],
  };
  return { bytes: sdatFile(tables, files, options), streams, waves };
}

/** Silence that takes little room and a while to write: a short loop, to be played many times over. */
export const shortLoop = () =>
  genhFile({
    codec: 4,
    channels: 2,
    interleave: 2,
    rate: 48000,
    samples: 1000,
    loopStart: 0,
    data: new Uint8Array(4000),
  });
