import { describe, expect, it } from "vitest";
import { ByteWriter } from "../../src/core/byte-writer.ts";
import { encode } from "../../src/encode/index.ts";
import { decode, noise, openAmong } from "../support/audio.ts";
import { acbFile, adxFile, adxFrames, awbFile, criTable, randomHca } from "../support/cri.ts";

const words = (...values) => new ByteWriter("big").u16(...values).finish();
const noteOn = (type, row) => Uint8Array.of(0, 33, 1, 9, ...words(2000), 4, ...words(type, row));
/** A wave that can be told by its length. */
const wave = (frames) => adxFile(adxFrames(frames));
const waveform = (Streaming, MemoryAwbId, StreamAwbId, StreamAwbPortNo = 0) => ({
  Streaming,
  MemoryAwbId,
  StreamAwbId,
  StreamAwbPortNo,
});

async function contents(files, path) {
  const { item, warnings } = await openAmong(files, path);
  const tracks = [];
  for await (const { path, descriptor } of item.tracks()) tracks.push([path, descriptor.samples / 32, descriptor.name]);
  return { tracks, warnings };
}

describe("AWB", () => {
  it.each([{}, { offsetBytes: 2 }, { idBytes: 4 }])("numbers its waves, with %o", async (fields) => {
    const { tracks } = await contents({ "a.awb": awbFile([wave(1), new Uint8Array(0), wave(3)], fields) });
    expect(tracks).toEqual([
      ["a.awb/0000", 1, undefined],
      ["a.awb/0002", 3, undefined],
    ]);
  });

  it("keeps the waves before a cut", async () => {
    const files = { "a.awb": awbFile([wave(1), wave(9), wave(9)]).subarray(0, 200) };
    expect((await decode(files, { path: "a.awb/0" })).pcm.length).toBe(32);
    for (const path of ["a.awb/1", "a.awb/2"]) await expect(decode(files, { path })).rejects.toThrow(/truncated/);
  });

  it.each(["hca", "adx"])("gives its subkey, and the key beside it, to an %s", async (format) => {
    const audio = { sampleRate: 32000, channels: 1, pcm: Int16Array.from(noise(5000), (byte) => byte * 20) };
    const { pcm } = await decode({ plain: await encode(audio, { format }) });
    const bank = awbFile([await encode(audio, { format, key: "987654321987:77" })], { subkey: 77 });
    expect((await decode({ "a.awb": bank }, { key: "987654321987" })).pcm).toEqual(pcm);
    for (const name of [`.${format}key`, `a.${format}key`, "a.awbkey"]) {
      expect((await decode({ "a.awb": bank, [name]: "987654321987" })).pcm).toEqual(pcm);
    }
  });
});

describe("ACB", () => {
  it.each(["TrackEventTable", "CommandTable"])("follows each kind of cue, with events in %s", async (events) => {
    const sheet = acbFile(
      {
        direct: [1, 0],
        synth: [2, 0],
        sequence: [3, 0],
        blocks: [8, 0],
        again: [1, 0],
        outside: [5, 4],
        astray: [2, 9],
      },
      {
        WaveformTable: [10, 11, 12, 13, 14].map((Id) => ({ Id, Streaming: 0 })),
        // The first refers to itself, and ends early.
        SynthTable: [words(2, 0, 1, 1, 0, 0, 1, 4), words(1, 2), words(1, 3)].map((ReferenceItems) => ({
          ReferenceItems,
        })),
        SequenceTable: [{ NumTracks: 2, TrackIndex: words(0, 2, 1) }],
        BlockSequenceTable: [{ NumTracks: 0, TrackIndex: words(), NumBlocks: 1, BlockIndex: words(0) }],
        BlockTable: [{ NumTracks: 1, TrackIndex: words(1) }],
        TrackTable: [0, 1, 0xffff].map((EventIndex) => ({ EventIndex })),
        [events]: [{ Command: noteOn(2, 1) }, { Command: noteOn(2, 2) }],
      },
      awbFile([1, 2, 3, 4, 5].map(wave), { ids: [10, 11, 12, 13, 14] }),
    );
    expect((await contents({ "a.acb": sheet })).tracks).toEqual([
      ["a.acb/direct", 1, "direct; again"],
      ["a.acb/synth", 2, "synth"],
      ["a.acb/sequence", 3, "sequence"],
      ["a.acb/blocks", 4, "blocks"],
      ["a.acb/0004", 5, undefined],
    ]);
    expect((await decode({ "a.acb": sheet }, { path: "a.acb/0002" })).descriptor.name).toBe("sequence");
  });

  const sheet = acbFile(
    { hit: [1, 0], song: [1, 1], voice: [1, 2] },
    {
      WaveformTable: [waveform(0, 0, 0xffff), waveform(2, 1, 0), waveform(1, 0xffff, 0, 1)],
      StreamAwbHash: [{ Name: "a" }, { Name: "speech" }],
    },
    awbFile([wave(1), randomHca({ frames: 8 }).subarray(0, 0x60 + 2 * 1800 + 7)]),
  );

  it("lists its own waves, then those of the banks beside it", async () => {
    const files = { "a.acb": sheet, "a.awb": awbFile([wave(7)]), "speech.awb": awbFile([wave(8)]) };
    expect(await contents(files)).toEqual({
      tracks: [
        ["a.acb/hit", 1, "hit"],
        ["a.acb/song [pre]", 64, "song [pre]"],
        ["a.acb/a/song", 7, "song"],
        ["a.acb/speech/voice", 8, "voice"],
      ],
      warnings: [],
    });
    expect((await decode(files, { path: "a.acb/a/song" })).track.sound.sameAs).toBe("a.awb/song");
  });

  it("says which banks are missing", async () => {
    const { warnings } = await contents({ "a.acb": sheet, "a.awb": awbFile([wave(7)]) });
    expect(warnings).toEqual([expect.stringMatching(/^speech\.awb/)]);
  });

  it.each(["a.awb", "a_streamfiles.awb", "A_STR.AWB"])("names the waves of %s", async (name) => {
    expect((await contents({ [name]: awbFile([wave(7)]), "a.acb": sheet })).tracks).toEqual([
      [`${name}/song`, 7, "song"],
    ]);
  });

  it("costs a bank only its names when it is damaged", async () => {
    const { tracks, warnings } = await contents({ "a.awb": awbFile([wave(7)]), "a.acb": sheet.subarray(0, 150) });
    expect(tracks).toEqual([["a.awb/0000", 7, undefined]]);
    expect(warnings).toEqual([expect.stringContaining("cue names could not be read")]);
  });

  it("leaves CRI's other tables alone", async () => {
    const { item } = await openAmong({ "a.acf": criTable("Header", [{ Name: "settings" }]) });
    expect((await item.info()).type).toBe("other");
  });
});

it("finds each CRI file inside an unknown one", async () => {
  const locked = await encode({ sampleRate: 8000, channels: 1, pcm: new Int16Array(64) }, { format: "hca", key: "7" });
  const sheet = acbFile({ hit: [1, 0] }, { WaveformTable: [{ Id: 0 }] }, awbFile([wave(4)]));
  const pack = new ByteWriter().bytes(noise(0x100));
  for (const file of [wave(1), randomHca({ frames: 1 }), locked, awbFile([wave(3)]), sheet])
    pack.align(0x1000).bytes(file);
  const { tracks } = await contents({ "a.bin": pack.finish() });
  expect(tracks.map(([path, frames]) => `${path} ${frames}`)).toEqual([
    "a.bin/@0x1000 1",
    "a.bin/@0x2000 32",
    "a.bin/@0x3000 2",
    "a.bin/@0x4000/0000 3",
    "a.bin/@0x5000/hit 4",
  ]);
});
