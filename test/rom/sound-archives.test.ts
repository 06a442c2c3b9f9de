import { describe, expect, test } from "vitest";
import { readSwav, Sdat, Swar, toBytes, writeSwav } from "../../src/rom-api.ts";
import { noise, openAmong } from "../support/audio.ts";
import { nitroFile, sdatFile, smallSdat, swarFile, swavFile, wave } from "../support/files.ts";
import { patched, struct } from "../support/reference.ts";
import { bytesAt, join, pathsBelow, saved, text, u32 } from "./images.ts";

describe("SWAV", () => {
  test("is a plain record, written as the format lays it out", () => {
    const bytes = swavFile(2, noise(40), { rate: 16000, introWords: 3 });
    const record = { codec: "ima", sampleRate: 16000, isLooped: true, loopStartWords: 3, data: noise(40) };
    expect(readSwav(bytes)).toEqual(record);
    expect(writeSwav(record)).toEqual(bytes);
    expect(writeSwav({ ...record, data: noise(38) })).toEqual(
      swavFile(2, join(noise(38), [0, 0]), { rate: 16000, introWords: 3 }),
    );
  });

  test("keeps an odd timer and trailing bytes until they are out of date", () => {
    const bytes = join(swavFile(0, noise(16), { timer: 1000 }), [1, 2, 3]);
    const record = readSwav(bytes);
    expect(writeSwav(record)).toEqual(bytes);
    record.data = noise(32);
    expect(writeSwav(record)).toEqual(swavFile(0, noise(32), { timer: 1000 }));
    record.sampleRate = 8000;
    expect(writeSwav(record)).toEqual(swavFile(0, noise(32), { rate: 8000 }));
  });

  test.each([
    [{ sampleRate: 96000 }, /sample rate is 96,000/],
    [{ sampleRate: 100 }, /timer for 100 Hz/],
    [{ loopStartWords: 9 }, /loop starts after the end/],
    [{ codec: "mp3" }, /not "mp3"/],
  ])("refuses %o", (change, message) => {
    expect(() => writeSwav({ ...readSwav(swavFile(0, noise(16))), ...change })).toThrow(message);
  });
});

describe("SWAR", () => {
  const waves = [
    [0, noise(16)],
    [1, noise(24)],
    [2, noise(8)],
  ];

  test("is built from SWAV files, with an empty slot", async () => {
    const swar = new Swar([swavFile(...waves[0]), undefined, join(swavFile(...waves[1]), text("padding"))]);
    expect(await saved(swar)).toEqual(swarFile([wave(...waves[0]), undefined, wave(...waves[1])]));
  });

  test("keeps its bytes until it is changed, and its numbers after", async () => {
    const bytes = join(swarFile(waves.map((args) => wave(...args))), text("tail"));
    const swar = await Swar.open(bytes);
    swar.set(1, swavFile(...waves[1]));
    expect(await saved(swar)).toEqual(bytes);
    swar.remove("0000");
    swar.set("0001", swavFile(0, noise(100)));
    expect(await saved(swar)).toEqual(swarFile([undefined, wave(0, noise(100)), wave(...waves[2])]));
  });

  test("holds whole SWAVs only, by number", async () => {
    await expect(new Swar([noise(100)]).save()).rejects.toThrow(/wave 0000 is not a SWAV/);
    await expect(new Swar([swavFile(0, noise(64)).subarray(0, 50)]).save()).rejects.toThrow(/truncated/);
    expect(() => new Swar().set("kick.swav", noise(1))).toThrow(/numbers and no names/);
  });
});

describe("SDAT", () => {
  const file = (magic, size) => nitroFile(magic, noise(size - 0x18, size));
  const fatOf = (bytes) => {
    const fat = u32(bytes, 0x20);
    return Array.from({ length: u32(bytes, fat + 8) }, (_, n) => [
      u32(bytes, fat + 12 + n * 16),
      u32(bytes, fat + 16 + n * 16),
    ]);
  };
  const TABLES = {
    sequences: [
      undefined,
      { name: "SEQ", contents: file("SSEQ", 45), bank: 1, volume: 2, channelPriority: 3, playerPriority: 4, player: 5 },
    ],
    sequenceArchives: [{ name: "ARC", contents: file("SSAR", 50), names: ["ONE", undefined, "THREE"] }],
    banks: [{ name: "BANK", contents: file("SBNK", 70), waveArchives: [0, 0xffff, 7, 0xffff] }],
    waveArchives: [{ name: "WAVES", contents: file("SWAR", 90), flags: 1 }],
    players: [{ name: "PLAYER", maxSequences: 2, channelMask: 0xf0f0, heapSize: 70000 }],
    groups: [{ name: undefined, members: [{ type: 1, loadFlags: 6, id: 9 }] }],
    streamPlayers: [{ name: "STREAMER", channels: [6, 7] }],
    streams: [{ name: "BGM", contents: file("STRM", 101), volume: 8, priority: 9, player: 10, flags: 1 }],
  };
  const built = (layout = {}) => {
    const sdat = Object.assign(new Sdat(), structuredClone(TABLES));
    Object.assign(sdat.layout, layout);
    return saved(sdat);
  };

  test("every table is written as the format lays it out", async () => {
    const bytes = await built();
    const info = bytes.subarray(u32(bytes, 0x18));
    const record = (table, index, size) => [
      ...info.subarray(u32(info, u32(info, 8 + table * 4) + 4 + index * 4)).subarray(0, size),
    ];
    expect(record(0, 1, 12)).toEqual([0, 0, 0, 0, 1, 0, 2, 3, 4, 5, 0, 0]);
    expect(record(1, 0, 4)).toEqual([1, 0, 0, 0]);
    expect(record(2, 0, 12)).toEqual([2, 0, 0, 0, 0, 0, 255, 255, 7, 0, 255, 255]);
    expect(record(3, 0, 4)).toEqual([3, 0, 0, 1]);
    expect(record(4, 0, 8)).toEqual([2, 0, 0xf0, 0xf0, 0x70, 0x11, 1, 0]);
    expect(record(5, 0, 12)).toEqual([1, 0, 0, 0, 1, 6, 0, 0, 9, 0, 0, 0]);
    expect(record(6, 0, 17)).toEqual([2, 6, 7, ...Array(14).fill(255)]);
    expect(record(7, 0, 8)).toEqual([4, 0, 0, 0, 8, 9, 10, 1]);
    expect([u32(bytes, 8), u32(bytes, 0x28) + u32(bytes, 0x2c)]).toEqual([bytes.length, bytes.length]);

    const sdat = await Sdat.open(bytes);
    for (const [table, slots] of Object.entries(TABLES)) {
      const loaded = sdat[table].map(async (slot) =>
        slot?.contents ? { ...slot, contents: await toBytes(slot.contents) } : slot,
      );
      expect(await Promise.all(loaded)).toEqual(slots);
    }
  });

  test.each([true, false])("an unchanged one keeps its bytes (names: %s)", async (hasNames) => {
    const { bytes } = smallSdat({ hasNames });
    const sdat = await Sdat.open(bytes);
    sdat.set("stream/2", await toBytes(sdat.get("stream/0002")));
    expect(await saved(sdat)).toEqual(bytes);
  });

  test.each([
    { alignment: 0x20 },
    { alignment: 4, firstAlignment: 0x100, padsEnd: false },
    { alignment: 1, firstAlignment: 1 },
    { alignment: 0x20, sizesIncludePadding: true, padsSymbolSize: true },
  ])("a changed one keeps the habits %o", async (layout) => {
    const sdat = await Sdat.open(await built(layout));
    sdat.set("seq/SEQ", file("SSEQ", 333));
    sdat.banks[0].name = "BANK_2";
    const bytes = await saved(sdat);
    const fat = fatOf(bytes);
    const up = (size) => Math.ceil(size / layout.alignment) * layout.alignment;
    expect(fat[0][0] % (layout.firstAlignment ?? 0x20)).toBe(0);
    expect(fat.map(([offset]) => offset - fat[0][0]).slice(0, 3)).toEqual([0, up(333), up(333) + up(50)]);
    expect(fat[0][1]).toBe(layout.sizesIncludePadding ? 352 : 333);
    expect(bytes.length - fat[4][0]).toBe(layout.padsEnd === false ? 101 : up(101));
    expect(u32(bytes, 0x14) % 4 === 0).toBe(layout.padsSymbolSize === true);
  });

  test("entries are added, changed and removed, and the others keep their numbers", async () => {
    const sdat = await Sdat.open(smallSdat().bytes);
    sdat.remove("stream/BGM");
    sdat.set("stream/NEW", file("STRM", 60));
    sdat.set("seq/0002", file("SSEQ", 40));
    sdat.streams[2].volume = 5;
    const { item } = await openAmong({ a: await saved(sdat) });
    expect(await pathsBelow(item)).toEqual(["seq/0002", "wavearc/WAVES", "stream/JINGLE", "stream/NEW"]);
    expect(await item.details()).toMatchObject({
      streams: [null, null, { file: 1, volume: 5 }, { name: "NEW", volume: 127 }],
      files: [{ size: 0 }, {}, {}, { size: 40 }, { size: 60 }],
    });
  });

  test("of two entries that share a file, only the one asked for changes; unknown bytes of records stay", async () => {
    const record = struct("LE", { 10: [2, 0xbeef] });
    const bytes = sdatFile(
      {
        0: [
          ["A", record],
          ["B", record],
          ["C", patched(record, "LE", { 0: [2, 1] })],
        ],
      },
      [file("SSEQ", 40), file("SSEQ", 41)],
    );
    const sdat = await Sdat.open(bytes);
    sdat.set("seq/C", file("SSEQ", 99));
    expect(Buffer.from(await saved(sdat)).includes(record)).toBe(true);
    sdat.set("seq/A", file("SSEQ", 50));
    const { item } = await openAmong({ a: await saved(sdat) });
    const sizes = await Promise.all(["A", "B", "C"].map(async (name) => (await bytesAt(item, `seq/${name}`)).length));
    expect(sizes).toEqual([50, 40, 99]);
  });

  test("one with no files saves and opens", async () => {
    expect(await pathsBelow((await openAmong({ a: await saved(new Sdat()) })).item)).toEqual([]);
  });

  test.each([
    [(sdat) => sdat.set("stream/BGM", text("RIFF....")), /stream\/BGM must be a file of the format STRM/],
    [(sdat) => sdat.set("music/A", text("")), /no place for "music\/A"/],
    [(sdat) => sdat.set("seq/A.sseq", text("SSEQ")), /no extension/],
    [(sdat) => sdat.remove("stream/BGN"), /did you mean "BGM"/],
    [(sdat) => Object.assign(sdat.streams[0], { volume: 300 }), /streams\[0\]\.volume is 300/],
    [(sdat) => sdat.streamPlayers[0].channels.push(...Array(20).fill(0)), /streamPlayers\[0\]\.channels/],
  ])("refuses what it cannot hold: %#", async (change, message) => {
    const sdat = await Sdat.open(smallSdat().bytes);
    await expect(
      Promise.resolve(sdat)
        .then(change)
        .then(() => sdat.save()),
    ).rejects.toThrow(message);
  });
});
