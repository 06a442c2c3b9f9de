// For each limit, inputs that go past it. Each is `[what, files, options]`, where the files may be made by a function.
// Unless the options say otherwise, the first file is converted, and is refused with the limit's value.
import { zipSync } from "fflate";
import { LIMITS } from "../../src/core/limits.ts";
import { compressLz11 } from "../../src/rom-api.ts";
import { mpegFrames } from "../codecs/raw-cases.ts";
import { chime, join, lzLiterals, narcFile, text } from "../rom/images.ts";
import { jump, label, note, on, rest, sdatOf, set, tracks } from "../sequence/support.ts";
import { acbFile, awbFile } from "../support/cri.ts";
import { genhFile, nitroFile, swarFile, wave } from "../support/files.ts";
import { patched, struct } from "../support/reference.ts";
import { buildBrsar, buildRbnk, buildRwar, laterArchives } from "../support/ware-archives.ts";
import { clip, counting, MONO, WHOLE } from "../txth/support.ts";

const DAYS = 2.5 * 86_400;
const times = (count, value) => Array(count).fill(value);
const zeros = (length) => new Uint8Array(length);
const nested = (depth, wrap, core) => times(depth).reduce(wrap, core);
const command = (...args) => ({ args });

const genh = (fields) => ({ "a.genh": genhFile({ codec: 4, channels: 1, samples: 32, data: zeros(64), ...fields }) });
const txth = (lines, more) => ({ "a.bin": zeros(256), "a.bin.txth": `${MONO}${lines}`, ...more });
/** One second at 8 kHz, looped. */
const SECOND = clip("a.bin", counting(8000), { rate: 8000, loop: [0, 8000] });
const txtp = (lines, more) => ({ "a.txtp": lines, ...SECOND, ...more });

/** A NARC whose entries are all the same bytes. */
function sharing(count, bytes) {
  const table = struct("LE", { 0: "BTAF", 4: [4, 12 + count * 8, count, ...times(count, [0, bytes.length]).flat()] });
  const body = join(
    table,
    text("BTNF"),
    struct("LE", { 0: [4, 16, 4, 0x10000], 12: "GMIF", 16: [4, 8 + bytes.length] }),
  );
  return struct("LE", {
    0: "NARC\xfe\xff\0\x01",
    8: [4, 16 + body.length + bytes.length],
    12: [2, 16, 3],
    16: join(body, bytes),
  });
}

/** An archive that is within the limit by itself, but holds one that takes the product past it. */
const around = (archive) => () => ({ "a.bin": archive(sharing(1500, zeros(0x10000))) });
/** Gives an archive's first entries the place of its last. `record` is the size of what says where an entry is. */
function allAsLast(archive, findLast, record, count) {
  const last = findLast(Buffer.from(archive));
  for (let n = 1; n < count; n++) archive.copyWithin(last - n * record, last, last + record);
  return archive;
}
const eightOf = (inner) => [...times(7, zeros(4)), inner];
const sharedRwar = (inner) =>
  allAsLast(buildRwar(eightOf(inner)), (bytes) => bytes.indexOf("TABL") + 12 + 7 * 12, 12, 8);
const sharedCwar = (inner) =>
  allAsLast(LATER.waveArchive(eightOf(inner)), (bytes) => bytes.indexOf("INFO") + 12 + 7 * 12, 12, 8);
/** A wave runs up to the next offset, so every other one can be the same. */
function sharedAwb(inner) {
  const bank = awbFile([inner, ...times(15, zeros(0))]);
  const start = Buffer.from(bank).indexOf("NARC");
  return patched(bank, "LE", { 48: [4, ...times(8, [start, start + inner.length]).flat(), start] });
}
const LATER = laterArchives("C", "little");
const WALKED = { args: ["export", "a.bin", "-o", "out"] };

const sequence = (events) => async () => ({ "a.sdat": await sdatOf(events) });
const forever = (...events) => [label("again"), ...events, jump("again")];
/** Two counters whose state does not come round within any limit. */
const COUNTING = [on("add", 0, 1), on("less", 0, 30_000), { ...on("add", 1, 1), conditional: true }, on("less", 1, 0)];
const WARNED = { args: ["info", "a.sdat/seq/SONG"], status: 0 };

export const LIMIT_CASES = {
  channels: [
    ["a header", genh({ channels: 65 })],
    ["a TXTP's layers", txtp(`${"a.bin\n".repeat(65)}mode = layers`)],
  ],
  sampleRate: [["a header", genh({ rate: 768_001 })]],
  samples: [
    ["a header", genh({ samples: 0x7fffffff })],
    ["a TXTH", txth("num_samples = 0xf0000000")],
    ["a TXTP's loop count", txtp("a.bin #l 99999999")],
    ["what a TXTP trims away", txtp("a.bin #l 1000000000 #r 7999999999000")],
  ],
  seconds: [
    ["a header", genh({ rate: 1, samples: DAYS, data: zeros(DAYS * 2) })],
    ["a TXTH", txth(`num_samples = ${DAYS * 8000}`)],
    ["a TXTP's loop count", txtp(`a.bin #l ${DAYS}`)],
    ["a TXTP's fade", txtp(`a.bin #f ${DAYS}`)],
    ["a TXTP's padding", txtp(`a.bin #p ${DAYS}.0`)],
    ["a TXTP's silence", txtp(`a.bin\n?.silence #b ${DAYS}.0`)],
    ["a TXTP's segments together", txtp("a.bin #l 80000\n".repeat(3))],
  ],
  paddedSeconds: [
    ["a TXTH", txth("num_samples = 8000 * 700")],
    ["MPEG, which finds its own frames", genh({ codec: 8, rate: 44100, samples: 44100 * 700, data: mpegFrames(4) })],
  ],
  paddedSamples: [["a TXTH of many channels", txth("channels = 64\ninterleave = 2\nnum_samples = 8000 * 500")]],
  frameBytes: [["a TXTH", txth("codec = MSADPCM\nframe_size = 0x200000\nnum_samples = 9")]],
  entries: [
    ["a TXTH's subsongs", txth(`subsong_count = 5000000${WHOLE}`)],
    ["a SWAR", { "a.swar": patched(swarFile([]), "LE", { 56: [4, 5_000_000] }) }],
    ["an AWB", { "a.awb": patched(awbFile([]), "LE", { 8: [4, 5_000_000] }) }],
  ],
  nesting: [
    ["compression", { "a.lz": nested(17, (bytes) => join(text("LZ77"), lzLiterals(bytes)), chime()) }],
    ["archives", { "a.narc": nested(17, (bytes) => narcFile([bytes]), chime()) }],
  ],
  folderDepth: [["a NARC", { "a.narc": narcFile(nested(65, (tree) => ({ a: tree }), { b: chime() })) }]],
  tableBytes: [["a U8", () => ({ "a.arc": struct("BE", { 0: [4, 0x55aa382d, 0x20, (32 << 20) + 1] }, 33 << 20) })]],
  decompressedBytes: [["Yaz0", { "a.szs": struct("BE", { 0: "Yaz0", 4: [4, 0xfffffff0] }, 64) }]],
  expansion: [
    ["LZ11", { "a.lz": struct("LE", { 0: [4, 0x11, 100 << 20] }, 8000) }],
    [
      "blank files, many times over",
      () => ({ "a.bin": sharing(20, sharing(20, join(text("LZ77"), compressLz11(zeros(1 << 20))))) }),
      WALKED,
    ],
    ["empty entries, many times over", () => ({ "a.bin": sharing(100, sharing(5000, zeros(0))) }), WALKED],
    ["a NARC", around((inner) => sharing(8, inner)), WALKED],
    ["a ZIP", around((inner) => zipSync({ inner })), WALKED],
    ["an AWB", around(sharedAwb), WALKED],
    ["an ACB", around((inner) => acbFile({ cue: [1, 0] }, {}, sharedAwb(inner))), WALKED],
    ["a BRWAR", around(sharedRwar), WALKED],
    [
      "a BRSAR",
      around((inner) => buildBrsar({ files: [{ proper: buildRbnk(), waves: sharedRwar(inner) }], sounds: [] })),
      WALKED,
    ],
    [
      "a BCSAR",
      around((inner) => LATER.soundArchive({ files: [sharedCwar(inner)], waveArchives: [{ name: "A", file: 0 }] })),
      WALKED,
    ],
    [
      "a SWAR",
      () => {
        const offsets = times(5000, 0x3c + 5000 * 4);
        const waves = join(zeros(0x20), struct("LE", { 0: [4, 5000, ...offsets] }), wave(0, zeros(1 << 17)));
        return { "a.swar": nitroFile("SWAR", waves) };
      },
    ],
  ],
  zipExpansion: [
    [
      "a ZIP",
      () => {
        const zip = zipSync({ a: zeros(9) });
        return { "a.zip": patched(zip, "LE", { [Buffer.from(zip).indexOf("PK\x01\x02") + 24]: [4, 0xf0000000] }) };
      },
    ],
  ],
  extractExpansion: [["a NARC", () => ({ a: sharing(300, zeros(1 << 20)) }), command("extract", "a", "-o", "out")]],
  packedBytes: [
    [
      "a manifest",
      { "a/romwave.json": JSON.stringify({ format: "romwave manifest", version: 1, size: 2 ** 40 }) },
      command("pack", "a", "-o", "out.narc"),
    ],
  ],
  falseHits: [
    [
      "an unknown file",
      () => ({ "a.bin": join(zeros(4), chime(), ...times(1001, nitroFile("SWAV", zeros(16).fill(9)))) }),
      { ...command("list", "a.bin"), status: 0 },
    ],
  ],
  cueLinks: [
    [
      "an ACB",
      () => {
        const cues = Object.fromEntries(counting(300).map((n) => [`cue${n}`, [2, 0]]));
        const SynthTable = [{ ReferenceItems: struct("BE", { 0: [2, ...times(7000, [9, 0]).flat()] }) }];
        return { "a.acb": acbFile(cues, { SynthTable }, awbFile([chime()])) };
      },
      { ...command("list", "a.acb"), status: 0 },
    ],
  ],
  textBytes: [["a TXTH", () => txth("#\n".repeat(LIMITS.textBytes / 2))]],
  lineLength: [["a TXTH", txth(`num_samples = 1${" + 1".repeat(2048)}`)]],
  includes: [["a TXTH", txth("multi_txth = b.txth\n".repeat(65), { "b.txth": "channels = 1" })]],
  playlistParts: [
    ["a range of subsongs", txtp("a.bin#1~5000000")],
    [
      "TXTP files that name each other through archives",
      () => {
        const inner = narcFile({ "b.txtp": text("?.silence\n".repeat(100)) });
        return txtp("b.narc\n".repeat(100), { "b.narc": inner });
      },
    ],
  ],
  groupDepth: [["a TXTP", txtp(`a.bin\n${"group = S\n".repeat(257)}`)]],
  playlistSamples: [["a TXTP of many channels", txtp(`${"a.bin\n".repeat(64)}mode = layers\ncommands = #l 10000`)]],
  sequenceSteps: [["a loop with no wait", sequence(forever(set("volume", 1))), WARNED]],
  sequenceSeconds: [["a sequence that never settles", sequence(forever(...COUNTING, note(60, 48))), WARNED]],
  sequenceTicks: [
    ["one at a high tempo", sequence([set("tempo", 30_000), ...forever(...COUNTING, note(60, 4800))]), WARNED],
  ],
  sequenceCommands: [
    [
      "one with busy tracks",
      sequence(
        tracks(
          forever(...COUNTING, note(60, 48)),
          ...counting(3).map((n) => [label(`${n}`), ...times(40, set("pan", 1)), rest(1), jump(`${n}`)]),
        ),
      ),
      WARNED,
    ],
  ],
  sequenceEvents: [
    [
      "an SSEQ",
      () => ({ "a.sseq": nitroFile("SSEQ", join([0x1c, 0, 0, 0], zeros(2 * LIMITS.sequenceEvents + 2).fill(0xc1))) }),
      { script: ["src/sequence/index.js", 'library.readSseq(new Uint8Array(fs.readFileSync("a.sseq")))'] },
    ],
  ],
  midiMessages: [
    [
      "a sequence",
      sequence(forever(...COUNTING, ...times(20, set("bendRange", 2)), note(60, 10))),
      command("a.sdat/seq/SONG", "-o", "out.mid"),
    ],
  ],
  encodedSamples: [["a long input", txtp("a.bin #l 40000\n".repeat(2)), command("encode", "a.txtp", "-o", "out.genh")]],
  pixels: [
    [
      "a PNG",
      { "a.png": struct("BE", { 0: "\x89PNG\r\n\x1a\n", 8: [4, 13], 12: "IHDR", 16: [4, 50_000, 50_000] }, 64) },
      command("asset", "a.png", "-o", "out.ncgr"),
    ],
  ],
};
