// Sound archives of the Wii and its successors, built around given waves.
import { ByteWriter } from "../../src/core/byte-writer.ts";
import { packed, wareFile, wiiFile, wiiWaveInfo } from "./waves.ts";

/** A Wii section's body, in which `add` places words at the end and gives the two words that refer to them. */
function wiiBody(reserved) {
  const body = new ByteWriter("big").at(reserved);
  const add = (words, type = 0) => {
    const at = body.position;
    body.u32(...words);
    return [0x01000000 | (type << 16), at];
  };
  const table = (references) => add([references.length, ...references.flat()]);
  return { body, add, table, finish: (words) => body.patch(0, () => body.u32(...words)).finish() };
}

export function buildRwar(waves) {
  const { offsets, bytes } = packed(waves, 0x18);
  const table = new ByteWriter("big").u32(
    waves.length,
    ...waves.flatMap((wave, n) => [0x01000000, 8 + offsets[n], wave.length]),
  );
  return wiiFile("RWAR", 0x0100, [
    ["TABL", table.finish()],
    ["DATA", bytes],
  ]);
}

/** The WAVE section and the bare samples of an early file. `waves` are mono DSP frames. */
export function earlyWaves(magic, version, waves) {
  const data = packed(waves);
  const infos = waves.map((wave, n) =>
    wiiWaveInfo({ offsets: [0], last: wave.length * 2 - 1, dataAt: data.offsets[n] }),
  );
  const hasCount = magic === "RBNK" || version > 0x0100;
  const { offsets, bytes } = packed(infos, (hasCount ? 4 : 0) + waves.length * (magic === "RBNK" ? 8 : 4));
  const table = offsets.flatMap((offset) => (magic === "RBNK" ? [0x01000000, offset] : offset + 8));
  const section = new ByteWriter("big")
    .bytes(bytes)
    .at(0)
    .u32(...(hasCount ? [waves.length] : []), ...table);
  return { section: section.finish(), samples: data.bytes };
}

/** `played` has the number of the wave that each of its sounds plays. */
export function buildRwsd(played, version = 0x0103, waveSection) {
  const { add, table, finish } = wiiBody(4 + played.length * 8);
  const sounds = played.map((wave) => add([...add([0]), ...table([]), ...table([add([wave, 0x7f7f7f7f])])]));
  return wiiFile("RWSD", version, [
    ["DATA", finish([played.length, ...sounds.flat()])],
    ["WAVE", waveSection],
  ]);
}

export function buildRbnk(waveSection) {
  return wiiFile("RBNK", waveSection ? 0x0101 : 0x0102, [
    ["DATA", new Uint8Array(4)],
    ["WAVE", waveSection],
  ]);
}

/**
 * `files` have a `proper` part, and perhaps `waves` and a `bank` name. `sounds` have a `name`, a `file` and, unless
 * they are streams, an `index`. Each of `groups` lists `files`, and has a `path` if it lies elsewhere.
 */
export function buildBrsar({
  version = 0x0104,
  files,
  sounds,
  groups = [{ files: [...files.keys()] }],
  hasNames = true,
}) {
  const names = [...sounds.map(({ name }) => name), ...files.flatMap(({ bank }) => bank ?? [])];
  const symbols = new ByteWriter("big")
    .u32(0x14)
    .at(0x14)
    .u32(names.length)
    .fill(names.length * 4);
  for (const [n, name] of names.entries()) {
    const at = symbols.position;
    symbols.ascii(`${name}\0`).patch(0x18 + n * 4, () => symbols.u32(at));
  }
  const none = new Uint8Array(0);
  const parts = groups.flatMap((group) => [
    packed(group.files.map((id) => files[id].proper)),
    packed(group.files.map((id) => files[id].waves ?? none)),
  ]);
  const data = packed(
    parts.map(({ bytes }, n) => (groups[n >> 1].path ? none : bytes)),
    0x18,
  );

  const build = (base) => {
    const { add, table, finish } = wiiBody(0x30);
    const soundRecords = sounds.map(({ file, index }, n) => {
      const type = index === undefined ? 2 : 3;
      if (version === 0x0100) return add([n, file, 0, 0, 0, 0, 0, index ?? 0], type);
      return add([n, file, 0, 0, 0, type << 8, ...add([index ?? 0], type)]);
    });
    const banks = files.flatMap(({ bank }, id) => (bank ? [add([names.indexOf(bank), id, 0])] : []));
    const fileRecords = files.map(({ proper, waves = none }) =>
      add([proper.length, waves.length, -1, 0, 0, ...table([])]),
    );
    const groupRecords = groups.map((group, n) => {
      const [proper, waves] = parts.slice(n * 2);
      const items = group.files.map((id, k) =>
        add([id, proper.offsets[k], files[id].proper.length, waves.offsets[k], files[id].waves?.length ?? 0, 0]),
      );
      const places = [
        base + data.offsets[n * 2],
        proper.bytes.length,
        base + data.offsets[n * 2 + 1],
        waves.bytes.length,
      ];
      return add([-1, 0, ...(group.path ? add([0x612e6700]) : [0, 0]), ...places, ...table(items)]);
    });
    const info = finish([soundRecords, banks, [], fileRecords, groupRecords].flatMap(table));
    return wiiFile(
      "RSAR",
      version,
      [
        ["SYMB", hasNames ? symbols.finish() : undefined],
        ["INFO", info],
        ["FILE", data.bytes],
      ],
      0x40,
    );
  };
  return build(new DataView(build(0).buffer).getUint32(0x20) + 8);
}

/** Structures of the later machines. A field is a word, or `[type, bytes]` for a reference to what is then appended. */
function struct(order, fields) {
  const writer = new ByteWriter(order);
  const size = fields.reduce((sum, field) => sum + (Array.isArray(field) ? 8 : 4), 0);
  writer.at(size).at(0);
  for (const field of fields) {
    if (!Array.isArray(field)) writer.u32(field);
    else if (typeof field[1] === "number") writer.u16(field[0], 0).u32(field[1]);
    else
      writer
        .u16(field[0], 0)
        .u32(writer.length)
        .patch(writer.length, () => writer.bytes(field[1]).align(4));
  }
  return writer.finish();
}

/** Builders for one machine: "C" and little-endian for the 3DS, "F" and big-endian for the Wii U. */
export function laterArchives(letter, order) {
  const of = (...fields) => struct(order, fields);
  const table = (type, records) => of(records.length, ...records.map((record) => [type, record]));
  const place = (file, offset) => (file ? [[0x1f00, offset], file.length] : [[0, -1], -1]);
  const pack = (files) =>
    packed(
      files.map((file) => file ?? []),
      0x18,
    );
  return {
    waveArchive(waves) {
      const { offsets, bytes } = pack(waves);
      const info = of(waves.length, ...waves.flatMap((wave, n) => place(wave, offsets[n])));
      return wareFile(`${letter}WAR`, order, [
        [0x6800, "INFO", info],
        [0x6801, "FILE", bytes],
      ]);
    },
    /** `files` maps numbers to bytes. */
    group(files) {
      const { offsets, bytes } = pack(Object.values(files));
      const items = Object.entries(files).map(([id, file], n) => of(Number(id), ...place(file, offsets[n])));
      return wareFile(`${letter}GRP`, order, [
        [0x7800, "INFO", table(0x7900, items)],
        [0x7801, "FILE", bytes],
      ]);
    },
    /** `played` has each sound's wave archive and wave. The list of waves is in the reverse order. */
    waveSounds(played) {
      const list = of(played.length, ...played.toReversed().flatMap(([archive, wave]) => [0x05000000 + archive, wave]));
      const sounds = played.map((_, n) =>
        of([0x4901, of(0)], [0x0101, of(0)], [0x0101, table(0x4902, [of(played.length - 1 - n, 0)])]),
      );
      return wareFile(`${letter}WSD`, order, [[0x6800, "INFO", of([0x0100, list], [0x0101, table(0x4900, sounds)])]]);
    },
    /** `files` are bytes, a path, or `undefined` for one that only a group has. */
    soundArchive({ files, sounds = [], waveArchives, groups = [], hasNames = true }) {
      const names = [...sounds, ...waveArchives].flatMap(({ name }) => name ?? []);
      const text = (name) => new TextEncoder().encode(`${name}\0`);
      const named = (name) => (name && hasNames ? [1, names.indexOf(name)] : [0]);
      const strings = of(names.length, ...names.flatMap((name) => [[0x1f01, text(name)], name.length + 1]));
      const { offsets, bytes } = pack(files.map((file) => (typeof file === "string" ? undefined : file)));
      const fileRecords = files.map((file, n) =>
        of(typeof file === "string" ? [0x220d, text(file)] : [0x220c, of(...place(file, offsets[n]))], 0),
      );
      const soundRecords = sounds.map(({ name, file, index }) =>
        of(file, 0x04000000, 0, [index === undefined ? 0x2201 : 0x2202, of(index ?? 0, 1, 0)], ...named(name)),
      );
      const info = of(
        [0x2100, table(0x2200, soundRecords)],
        [0x2104, of(0)],
        [0x2101, of(0)],
        [
          0x2103,
          table(
            0x2207,
            waveArchives.map(({ name, file }) => of(file, 0, ...named(name))),
          ),
        ],
        [
          0x2105,
          table(
            0x2208,
            groups.map((file) => of(file, 0)),
          ),
        ],
        [0x2102, of(0)],
        [0x2106, table(0x220a, fileRecords)],
        [0x220b, of(0, 0, 0, 0)],
      );
      const strg = hasNames ? of([0x2400, strings], [0x2401, of(-1, 0)]) : undefined;
      return wareFile(`${letter}SAR`, order, [
        [0x2000, "STRG", strg],
        [0x2001, "INFO", info],
        [0x2002, "FILE", bytes],
      ]);
    },
  };
}
