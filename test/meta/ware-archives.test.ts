import { describe, expect, test } from "vitest";
import { collect, decode, openAmong } from "../support/audio.ts";
import { buildBrsar, buildRbnk, buildRwar, buildRwsd, earlyWaves, laterArchives } from "../support/ware-archives.ts";
import { buildBrwav, buildBxwav, runningDsp } from "../support/waves.ts";

const dsp = [1, 2, 3, 4].map((seed) => runningDsp(2 + seed, seed));

/** Which of `dsp` each track is, by its path; and the warnings and errors. */
async function contentsOf(name, bytes) {
  const { item, warnings } = await openAmong({ [name]: bytes });
  const tracks = {};
  for await (const track of item.tracks({ onError: ({ message }) => warnings.push(message) })) {
    const pcm = await collect(track.stream());
    const isIt = ({ samples }) => samples.length - pcm.length <= 1 && pcm.every((sample, n) => sample === samples[n]);
    tracks[track.path.slice(name.length + 1)] = dsp.findIndex(isIt);
  }
  return { tracks, warnings };
}

const indexOf = (bytes, text, from = 0) => Buffer.from(bytes).indexOf(text, from);

describe("the Wii's", () => {
  const waves = dsp.map(({ bytes }) => buildBrwav({ planes: [bytes], last: bytes.length * 2 - 1 }));
  const files = [
    { proper: buildRwsd([2, 0, 2]), waves: buildRwar(waves.slice(0, 3)) },
    { proper: buildRbnk(), waves: buildRwar([waves[3]]), bank: "BANK_MAIN" },
  ];
  const sounds = ["SE_JUMP", "SE_COIN", "SE_JUMP_AGAIN"].map((name, index) => ({ name, file: 0, index }));
  const named = { "wavearc/0000/SE_COIN": 0, "wavearc/0000/0001": 1, "wavearc/0000/SE_JUMP": 2 };

  test("each wave appears once, named after the first sound to play it", async () => {
    const archive = buildBrsar({ files, sounds, groups: [{ files: [1] }, { files: [0, 1] }] });
    const tracks = { ...named, "wavearc/BANK_MAIN/0000": 3 };
    expect(await contentsOf("a.brsar", archive)).toEqual({ tracks, warnings: [] });
    const byNumber = await decode({ "a.brsar": archive }, { path: "a.brsar/wavearc/0001/0000" });
    expect(byNumber.track.path).toBe("a.brsar/wavearc/BANK_MAIN/0000");
  });

  test.each([0x0100, 0x0101])("version %i keeps bare samples, which become BRWAVs", async (version) => {
    const bare = dsp.map(({ bytes }) => bytes);
    const [set, bank] = [earlyWaves("RWSD", version, bare.slice(0, 3)), earlyWaves("RBNK", version, bare.slice(2))];
    const early = [
      { proper: buildRwsd([2, 0, 2], version, set.section), waves: set.samples },
      { proper: buildRbnk(bank.section), waves: bank.samples, bank: "B" },
    ];
    const tracks = { ...named, "wavearc/B/0000": 2, "wavearc/B/0001": 3 };
    expect(await contentsOf("a.brsar", buildBrsar({ version, files: early, sounds }))).toEqual({
      tracks,
      warnings: [],
    });
  });

  test("with no names, numbers serve; a group in another file is warned of", async () => {
    const archive = buildBrsar({
      files,
      sounds,
      hasNames: false,
      groups: [{ files: [0], path: true }, { files: [1] }],
    });
    expect(await contentsOf("a.brsar", archive)).toEqual({
      tracks: { "wavearc/0001/0000": 3 },
      warnings: [expect.stringContaining("1 more wave archive")],
    });
  });

  test("a stream within it is listed", async () => {
    const archive = buildBrsar({ files: [{ proper: waves[1] }], sounds: [{ name: "BGM", file: 0 }] });
    expect((await contentsOf("a.brsar", archive)).tracks).toEqual({ "stream/BGM": 1 });
  });

  test("one damaged wave archive does not hide the others", async () => {
    const archive = buildBrsar({ files, sounds });
    archive[indexOf(archive, "TABL")] = 0;
    expect(await contentsOf("a.brsar", archive)).toEqual({
      tracks: { "wavearc/BANK_MAIN/0000": 3 },
      warnings: [expect.stringMatching(/wavearc\/0000: malformed: expected "TABL"/)],
    });
  });

  test("an RWAR opens alone, or after its RWSD", async () => {
    const tracks = { "0000": 0, "0001": 1, "0002": 2 };
    expect((await contentsOf("a.brwar", files[0].waves)).tracks).toEqual(tracks);
    expect((await contentsOf("a.brwsd", Uint8Array.of(...files[0].proper, ...files[0].waves))).tracks).toEqual(tracks);
  });
});

describe.each([
  ["C", "little", "a.bcsar"],
  ["F", "big", "a.bfsar"],
  ["F", "little", "a.bfsar"],
])("%sSAR, %s-endian", (letter, order, name) => {
  const { waveArchive, group, waveSounds, soundArchive } = laterArchives(letter, order);
  const waves = dsp.map(({ bytes, samples }) =>
    buildBxwav({ magic: `${letter}WAV`, order, planes: [bytes], samples: samples.length }),
  );
  const grouped = group({
    2: waveArchive([waves[2]]),
    3: waveSounds([
      [1, 0],
      [0, 2],
    ]),
  });
  const fields = {
    files: [waveArchive([waves[0], undefined, waves[1]]), grouped, undefined, undefined, waves[3], "stream/far.bcstm"],
    sounds: [
      { name: "SE_A", file: 3, index: 0 },
      { name: "SE_B", file: 3, index: 1 },
      { name: "BGM", file: 4 },
      { name: "BGM_FAR", file: 5 },
    ],
    waveArchives: [{ name: "WAR_MAIN", file: 0 }, { file: 2 }],
    groups: [1, -1],
  };

  test("waves are found through groups, and named through their sounds", async () => {
    const tracks = { "wavearc/WAR_MAIN/0000": 0, "wavearc/WAR_MAIN/SE_B": 1, "wavearc/0001/SE_A": 2, "stream/BGM": 3 };
    expect(await contentsOf(name, soundArchive(fields))).toEqual({ tracks, warnings: [] });
  });

  test("with no names, numbers serve", async () => {
    const tracks = { "wavearc/0000/0000": 0, "wavearc/0000/0002": 1, "wavearc/0001/0000": 2, "stream/0002": 3 };
    expect(await contentsOf(name, soundArchive({ ...fields, hasNames: false }))).toEqual({ tracks, warnings: [] });
  });

  test("damaged wave sounds cost only names", async () => {
    const archive = soundArchive(fields);
    archive[indexOf(archive, "INFO", indexOf(archive, `${letter}WSD`))] = 0;
    const { tracks, warnings } = await contentsOf(name, archive);
    expect(tracks).toMatchObject({ "wavearc/WAR_MAIN/0002": 1, "wavearc/0001/0000": 2 });
    expect(warnings).toEqual([expect.stringContaining("the names of some waves could not be read")]);
  });

  test("a group opens alone", async () => {
    expect((await contentsOf("group", grouped)).tracks).toEqual({ "0002/0000": 2 });
  });
});
