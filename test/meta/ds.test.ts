import { describe, expect, test } from "vitest";
import { collect, decode, openAmong } from "../support/audio.ts";
import { pcmAudio, sdatFile, smallSdat, strmFile, swarFile, swavFile, wave } from "../support/files.ts";
import { patched, struct } from "../support/reference.ts";

const ramp = pcmAudio(1, 16, 16);
const data = ramp.channels[0].bytes;
// From sample 100 at step 16 (index 8), nibble 7 adds 30 and moves to step 34; there, nibble 8 takes off 4.
const imaBlock = Uint8Array.of(100, 0, 8, 0, 0x87, 0, 0, 0);

describe("SWAV", () => {
  test.each([
    [{ rate: 22050 }, 22050, 0],
    [{ rate: 8000 }, 8000, 0],
    [{ rate: 0, timer: 1047 }, 16005, 1],
    [{ rate: 1440, timer: 250 }, 67028, 1],
    [{ rate: 11025, timer: 0 }, 11025, 0],
  ])("with %o plays at %i Hz", async (fields, expected, warningCount) => {
    const { descriptor, warnings } = await decode({ "a.swav": swavFile(1, data, fields) });
    expect(descriptor.sampleRate).toBe(expected);
    expect(warnings).toHaveLength(warningCount);
  });

  test("IMA's first word is its state, and counts towards the loop start", async () => {
    const { pcm, descriptor } = await decode({ "a.swav": swavFile(2, imaBlock, { introWords: 1 }) });
    expect([...pcm.slice(0, 2)]).toEqual([130, 126]);
    expect(descriptor).toMatchObject({ samples: 8, loop: { start: 0, end: 8 } });
  });

  test("a stale block size gives way to the wave's own length", async () => {
    const { pcm, warnings } = await decode({ "a.swav": patched(swavFile(1, data), "LE", { 20: [4, 0x9000] }) });
    expect(pcm).toEqual(ramp.pcm);
    expect(warnings).toHaveLength(1);
  });
});

describe("SWAR", () => {
  const archive = swarFile([wave(1, data), undefined, wave(2, imaBlock)]);

  test("a PCM wave starts right after its 12-byte header", async () => {
    expect((await decode({ "a.swar": archive })).pcm).toEqual(ramp.pcm);
  });

  test("an empty slot keeps its number", async () => {
    const { item } = await openAmong({ "a.swar": archive });
    expect((await item.list()).map(({ name }) => name)).toEqual(["0000", "0002"]);
    expect((await decode({ "a.swar": archive }, { path: "a.swar/0002" })).pcm[0]).toBe(130);
  });
});

describe("STRM", () => {
  test.each(["\xff\xfe", "\xfe\xff"])("is little-endian whichever its mark, case %#", async (mark) => {
    const audio = pcmAudio(2, 100, 16);
    expect((await decode({ "a.strm": patched(strmFile(audio), "LE", { 4: mark }) })).pcm).toEqual(audio.pcm);
  });

  test("each IMA block starts from its own header", async () => {
    const bytes = Uint8Array.of(...imaBlock, 0x9c, 0xff, 8, 0, 0x87, 0, 0, 0);
    const { pcm } = await decode({
      "a.strm": strmFile({ codec: 2, samples: 10, channels: [{ bytes }] }, { block: 8 }),
    });
    expect([pcm[0], pcm[1], pcm[8], pcm[9]]).toEqual([130, 126, -70, -74]);
  });
});

describe("SDAT", () => {
  const { bytes, streams, waves } = smallSdat();
  const pathsOf = async (files) => {
    const paths = [];
    for await (const track of (await openAmong(files)).item.tracks()) paths.push(track.path);
    return paths;
  };

  test("is found by its magic, and gives named tracks from files at odd offsets", async () => {
    const { item } = await openAmong({ "sound.bin": bytes });
    const found = [];
    for await (const track of item.tracks()) found.push([track.path, await collect(track.stream())]);
    expect(found).toEqual([
      ["sound.bin/wavearc/WAVES/0000", waves[0].pcm],
      ["sound.bin/wavearc/WAVES/0001", waves[1].pcm],
      ["sound.bin/stream/BGM", streams[0].pcm],
      ["sound.bin/stream/JINGLE", streams[1].pcm],
    ]);
  });

  test("without names, numbers its entries past the empty slot", async () => {
    const paths = await pathsOf({ "a.sbin": smallSdat({ hasNames: false }).bytes });
    expect(paths.slice(1)).toEqual(["a.sbin/wavearc/0000/0001", "a.sbin/stream/0000", "a.sbin/stream/0002"]);
  });

  test.each(["0002", "2", "jingle"])("an entry answers to %s", async (name) => {
    expect((await decode({ "a.sdat": bytes }, { path: `a.sdat/stream/${name}` })).track.path).toBe(
      "a.sdat/stream/JINGLE",
    );
  });

  test("a misspelt entry gets the nearest name", async () => {
    await expect(openAmong({ "a.sdat": bytes }, "a.sdat/stream/JINGL")).rejects.toMatchObject({
      code: "missing",
      hint: 'did you mean "JINGLE"?',
    });
  });

  test("shows the tables that have no files", async () => {
    expect(await (await openAmong({ "a.sdat": bytes })).item.details()).toMatchObject({
      players: [{ name: "PLAYER", maxSequences: 2, channelMask: 0xf0, heapSize: 4096 }],
      groups: [{ name: "GROUP", members: [{ type: 2, loadFlags: 4, id: 0 }] }],
      streamPlayers: [{ name: "STREAM_PLAYER", channels: [6, 7] }],
      streams: [{ name: "BGM", volume: 100, priority: 64 }, null, { name: "JINGLE" }],
    });
  });

  test("with no files at all, opens and is empty", async () => {
    expect(await pathsOf({ "a.sdat": sdatFile({}, []) })).toEqual([]);
  });

  test("a damaged entry does not hide its siblings, and hostile names become safe", async () => {
    const record = (file) => struct("LE", { 0: [2, file] }, 12);
    const archive = sdatFile(
      {
        7: [
          ["GONE", record(5)],
          ["../x\x1b[2J", record(0)],
          ["CON", record(0)],
          ["con", record(0)],
        ],
      },
      [strmFile(ramp)],
    );
    const [errors, names] = [[], []];
    const { item } = await openAmong({ "a.sdat": archive });
    for await (const track of item.tracks({ onError: ({ path }) => errors.push(path) })) names.push(track.name);
    expect(errors).toEqual(["a.sdat/stream/GONE"]);
    expect(names).toEqual([".._x_[2J", "_CON", "_con (2)"]);
  });

  test("a bank is listed, and refused as no audio", async () => {
    const archive = sdatFile({ 2: [["BANK", struct("LE", { 4: [2, -1, -1, -1, -1] })]] }, [
      struct("LE", { 0: "SBNK" }, 0x40),
    ]);
    await expect(decode({ "a.sdat": archive }, { path: "a.sdat/bank/BANK" })).rejects.toMatchObject({
      code: "unsupported",
    });
  });
});
