import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Sdat, toBytes } from "../../src/rom-api.ts";
import { readSbnk, readSsar, readSseq, writeSbnk, writeSsar, writeSseq } from "../../src/sequence/index.ts";
import { decode } from "../support/audio.ts";
import {
  END,
  frequency,
  jump,
  label,
  note,
  on,
  PROGRAM,
  rest,
  SHAPE,
  sdatOf,
  semitones,
  set,
  tone,
  when,
} from "./support.ts";

const fromHex = (text) => Uint8Array.from(Buffer.from(text.replace(/\s/g, ""), "hex"));
const sseqOf = (bytes) => writeSseq([{ type: "data", bytes }]);

describe("SSEQ", () => {
  const FILE = fromHex(`53534551 fffe0001 45000000 1000 0100 44415441 35000000 1c000000
    fe0300 93011d0000 e19600 3c648140 a2a0c4fbff0500 940b0000 ee9900
    b003feff a18003 c3f4 df01 ff`);
  const EVENTS = [
    set("allocateTracks", 3),
    { type: "openTrack", track: 1, target: "at_1d" },
    set("tempo", 150),
    label("at_b"),
    note(60, 192, 100),
    when(set("bend", { random: [-5, 5] })),
    jump("at_b"),
    { type: "data", bytes: Uint8Array.of(0xee, 0x99, 0x00) },
    label("at_1d"),
    on("set", 3, -2),
    rest({ variable: 3 }),
    set("transpose", -12),
    { type: "data", bytes: Uint8Array.of(0xdf, 0x01) },
    END,
  ];

  test("events match bytes that were worked out from the format", () => {
    expect(readSseq(FILE)).toEqual(EVENTS);
    expect(writeSseq(EVENTS)).toEqual(FILE);
  });

  test("targets follow their labels when events are added", () => {
    const moved = readSseq(writeSseq([EVENTS[0], rest(1), ...EVENTS.slice(1)]));
    expect(moved.flatMap((event) => event.target ?? [])).toEqual(["at_1f", "at_d"]);
  });

  test("any bytes that can be read are written back as the same events", () => {
    const check = (bytes) => {
      try {
        const written = writeSseq(readSseq(sseqOf(bytes)));
        expect(writeSseq(readSseq(written))).toEqual(written);
      } catch (error) {
        if (error.code !== "unsupported") throw error;
      }
    };
    fc.assert(fc.property(fc.uint8Array({ maxLength: 60, size: "max" }), check), { seed: 5, numRuns: 2000 });
  });

  test.each([
    [[note(128)], /key of event 0 \(note\) .* 0 to 127, not 128/],
    [[END, set("transpose", 200)], /value of event 1 \(transpose\) .* -128 to 127/],
    [[rest(1.5)], /whole number/],
    [[label("verse"), jump("vers")], /no label "vers" \(did you mean "verse"/],
    [[label("a"), label("a")], /two labels/],
    [[set("volum", 1)], /did you mean "volume"/],
    [[{ type: "jump" }], /no target/],
  ])("what cannot be stored is refused (%#)", (events, message) => {
    expect(() => writeSseq(events)).toThrow(message);
  });

  test("a jump into the middle of a command cannot be edited", () => {
    expect(() => readSseq(sseqOf(fromHex("c1ff 94010000")))).toThrow(/middle of the command/);
  });
});

test("an SSAR keeps its empty slots and settings", () => {
  const file = fromHex(`53534152 fffe0001 3c000000 1000 0100 44415441 2c000000 38000000 02000000
    ffffffff 0000000000000000 01000000 0200 64 50 40 01 0000 ff 8005ff`);
  const archive = {
    effects: [undefined, { start: "at_1", bank: 2, volume: 100, channelPriority: 80, playerPriority: 64, player: 1 }],
    events: [{ type: "data", bytes: Uint8Array.of(0xff) }, label("at_1"), rest(5), END],
  };
  expect(readSsar(file)).toEqual(archive);
  expect(writeSsar(archive)).toEqual(file);
});

describe("SBNK", () => {
  test("instruments match bytes that were worked out from the format", () => {
    const file = fromHex(`53424e4b fffe0001 88000000 1000 0100 44415441 78000000 ${"00".repeat(32)} 05000000
      01500000 00000000 105a0000 11680000 01500000
      0700 0100 45 7e 7d 7c 7b 20
      2424 0200 0300 0000 3c7f7f7f7f40
      3b7f000000000000 0300 00000000 3c7f7f7f7f40 0500 00000000 3c7f7f7f7f40`);
    const wave = {
      type: "wave",
      archive: 1,
      wave: 7,
      rootKey: 69,
      attack: 126,
      decay: 125,
      sustain: 124,
      release: 123,
      pan: 32,
    };
    const regions = [
      { highKey: 59, tone: { type: "noise", ...SHAPE } },
      { highKey: 127, tone: { type: "silent", ...SHAPE } },
    ];
    const bank = [
      wave,
      undefined,
      { type: "drums", lowKey: 36, tones: [{ type: "square", duty: 3, ...SHAPE }] },
      { type: "split", regions },
      wave,
    ];
    expect(readSbnk(file)).toEqual(bank);
    expect(writeSbnk(bank)).toEqual(file);
    expect(writeSbnk(readSbnk(file))).toEqual(file);
  });

  test("what cannot be stored is refused", () => {
    expect(() => writeSbnk([tone(0, { pan: 300 })])).toThrow(/pan of instrument 0/);
    expect(() => writeSbnk([{ type: "split", regions: Array(9).fill({ highKey: 1, tone: tone(0) }) }])).toThrow(
      /1 to 8, not 9/,
    );
    expect(() => readSbnk(writeSseq([END]))).toThrow(/expected "SBNK"/);
  });
});

test("a program changes notes and instruments, and saves the SDAT", async () => {
  const sdat = await Sdat.open(await sdatOf([set("program", PROGRAM.sine), note(60, 48)]));
  const events = readSseq(await toBytes(sdat.get("seq/SONG")));
  for (const event of events) if (event.type === "note") Object.assign(event, { key: event.key - 12, length: 200 });
  sdat.set("seq/SONG", writeSseq(events));
  const bank = readSbnk(await toBytes(sdat.get("bank/BANK")));
  bank[PROGRAM.sine].pan = 0;
  sdat.set("bank/BANK", writeSbnk(bank));

  const { pcm } = await decode({ "b.sdat": await toBytes(await sdat.save()) }, { path: "b.sdat/seq/SONG" });
  expect(
    semitones(
      frequency(
        pcm.filter((_, i) => i % 2 === 0),
        1,
        2,
      ),
    ),
  ).toBeCloseTo(-12, 2);
  expect(pcm.some((sample, i) => i % 2 === 1 && sample !== 0)).toBe(false);
});
