import { expect, test } from "vitest";
import { Sdat, toBytes } from "../../src/rom-api.ts";
import { writeSbnk, writeSsar, writeSseq } from "../../src/sequence/index.ts";
import { decode, readWav } from "../support/audio.ts";
import { sandbox } from "../support/cli.ts";
import { BANK, END, label, note, PROGRAM, render, sdatOf, set, swar, tone, WAVES } from "./support.ts";

const EVENTS = [set("program", PROGRAM.sine), note(60, 4), END];
const SSEQ = writeSseq(EVENTS);
const SSAR = writeSsar({
  effects: [undefined, { start: "beep", bank: 0, volume: 127, channelPriority: 64, playerPriority: 64, player: 0 }],
  events: [END, label("beep"), ...EVENTS],
});
const [SBNK, SWAR] = [writeSbnk(BANK), swar(WAVES)];
const OTHERS = { "other.sbnk": writeSbnk([]), "other.swar": swar([]) };
const expected = async () => (await render(EVENTS)).pcm;

test.each([
  ["of its own name", { "song.sseq": SSEQ, "SONG.SBNK": SBNK, "song.swar": SWAR, ...OTHERS }, "song.sseq"],
  ["that are the only ones", { "song.sseq": SSEQ, "x.sbnk": SBNK, "y.swar": SWAR }, "song.sseq"],
  ["of its SSAR's name", { "se.ssar": SSAR, "se.sbnk": SBNK, "se.swar": SWAR, ...OTHERS }, "se.ssar/0001"],
])("a loose sequence uses the files beside it %s", async (_, files, path) => {
  const { pcm, warnings } = await decode(files, { path });
  expect([pcm, warnings]).toEqual([await expected(), []]);
  const box = sandbox(files);
  expect(box.run([path, "-o", "out.wav"]).stderr).toBe("");
  expect(readWav(box.read("out.wav")).pcm).toEqual(pcm);
});

test("an SDAT's effects go by name", async () => {
  const sdat = await Sdat.open(await sdatOf([]));
  sdat.sequenceArchives.push({ name: "SE", contents: SSAR, names: [undefined, "SE_BEEP"] });
  const { pcm } = await decode({ "a.sdat": await toBytes(await sdat.save()) }, { path: "a.sdat/seqarc/SE/SE_BEEP" });
  expect(pcm).toEqual(await expected());
});

test("--bank and --waves win over the files beside it, and fill the slots in order", async () => {
  const bank = writeSbnk([undefined, tone(1, { archive: 1 })]);
  const box = sandbox({ "other.sseq": SSEQ, "far/b.sbnk": bank, "far/w.swar": SWAR, ...OTHERS });
  const { stderr } = box.run(["other.sseq", "--bank", "far/b.sbnk", "--waves", "other.swar", "--waves", "far/w.swar"]);
  expect([stderr, readWav(box.read("other.sseq.wav")).pcm]).toEqual(["", await expected()]);
});

test("with no bank there is no audio, but there is MIDI", () => {
  const box = sandbox({ "song.sseq": SSEQ });
  expect(box.run(["song.sseq"])).toMatchObject({ status: 1, stderr: expect.stringMatching(/song.sseq: .*--bank/) });
  expect(box.run(["song.sseq", "-o", "song.mid"]).status).toBe(0);
  expect(box.files()).toEqual(["song.mid", "song.sseq"]);
  expect(Buffer.from(box.read("song.mid")).toString("latin1", 0, 4)).toBe("MThd");
});

test("with no waves the warning says how to give them", async () => {
  const { warnings } = await decode({ "song.sseq": SSEQ, "song.sbnk": SBNK });
  expect(warnings).toEqual([expect.stringMatching(/slot 0 is missing.*--waves/)]);
});
