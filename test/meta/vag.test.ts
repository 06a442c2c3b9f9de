import { expect, test } from "vitest";
import { vag } from "../../meta/vag.ts";
import { ByteReader } from "../../src/core/byte-reader.ts";
import { decode } from "../support/audio.ts";
import { inTurns, interleaved, plainPsx, vagHeader } from "../support/waves.ts";

const SIZE = 0x2800;
const flagged = [1, 2].map((seed) => plainPsx(SIZE / 16, seed, { 2: 6, 99: 3 }));
const planes = flagged.map(({ bytes }) => bytes);
const LOOP = { start: 56, end: 2800 };
const mono = (plane, fields) => inTurns(vagHeader({ size: plane.length, ...fields }), 0x30, [plane]);
const ascii = (text) => [...text].map((character) => character.charCodeAt(0));

/** Each channel is a whole file, header and all, and the two take turns. */
function twoFiles(interleave, fields) {
  const padded = planes.map((plane) => Uint8Array.from({ length: 0x6000, ...mono(plane, fields) }));
  return inTurns([], 0, padded, interleave);
}

test.each([
  ["plain", 1, LOOP, mono(planes[0])],
  ["little-endian", 1, undefined, mono(planes[0], { magic: "pGAV", order: "little" })],
  ["HEVAG", 1, LOOP, mono(planes[0], { version: 0x30000 })],
  ["Edge of Reality", 1, LOOP, inTurns(vagHeader({ order: "little", version: 2, size: SIZE }), 0x40, [planes[0]])],
  [
    "stereo HEVAG",
    2,
    LOOP,
    inTurns(vagHeader({ version: 0x20001, size: SIZE * 2, fields: { 30: [2] } }), 0x30, planes, 16),
  ],
  [
    "VAGi",
    2,
    undefined,
    inTurns(vagHeader({ magic: "VAGi", size: SIZE, fields: { 8: [0, 4] } }), 0x800, planes, 0x400),
  ],
  ["VAG2", 2, undefined, inTurns(vagHeader({ magic: "VAG2", size: SIZE }), 0x40, planes, 0x800)],
  ["VAG1", 2, undefined, inTurns(vagHeader({ magic: "VAG1", size: SIZE * 2, fields: { 30: [2] } }), 0x40, planes, 16)],
  ["two headers", 2, LOOP, twoFiles(0x1000)],
  ["two headers, closer", 2, undefined, twoFiles(0x800)],
  ["two little-endian headers", 2, undefined, twoFiles(0x2000, { magic: "pGAV", order: "little", size: SIZE * 2 })],
  [
    "Kingdom Hearts II",
    2,
    { start: 7, end: 256 },
    inTurns(vagHeader({ version: 4, size: SIZE * 2, fields: { 23: [7, 0, 0, 1, 0], 30: [2] } }), 0x60, planes, 16),
  ],
])("%s", async (_, channels, loop, file) => {
  const { pcm, descriptor, warnings } = await decode({ "a.vag": file });
  expect(descriptor).toMatchObject({ channels, loop, sampleRate: 22050, name: "tune" });
  expect(pcm).toEqual(interleaved(flagged.slice(0, channels).map(({ samples }) => samples)));
  expect(warnings).toEqual([]);
});

test("only the later versions are HEVAG, which restores its history at the loop", async () => {
  const open = async (version) => (await decode({ "a.vag": mono(planes[0], { version }) })).descriptor;
  expect(await open(0x20)).toMatchObject({ codec: "psx", carriesHistory: true });
  expect(await open(0x20001)).toMatchObject({ codec: "hevag", carriesHistory: false });
});

test("a size that counts the header is padded, but a cut file is refused", async () => {
  const { pcm, warnings } = await decode({ "a.vag": mono(planes[0], { size: SIZE + 0x30 }) });
  expect([...pcm]).toEqual([...flagged[0].samples, ...Array(84).fill(0)]);
  expect(warnings).toEqual([expect.stringContaining("padded")]);
  await expect(decode({ "a.vag": mono(planes[0]).subarray(0, 0x1000) })).rejects.toMatchObject({ code: "truncated" });
});

test("long music whose empty last frame keeps the filter loops as a whole", async () => {
  const { bytes } = plainPsx(800, 1, { 798: 1, 799: 7 });
  bytes.fill(0, 799 * 16 + 2);
  const loopAt = async (rate) => (await decode({ "a.vag": mono(bytes, { rate }) })).descriptor.loop;
  expect(await loopAt(1000)).toEqual({ start: 28, end: 799 * 28 });
  expect(await loopAt(22050)).toBeUndefined();
});

test("a left and a right file play as one", async () => {
  const { pcm } = await decode({ "aL.vag": mono(planes[0]), "aR.vag": mono(planes[1]) });
  expect(pcm).toEqual(interleaved(flagged.map(({ samples }) => samples)));
});

test.each([
  ["AAAp", "a.vag", { magic: "AAAp" }],
  ["Frantix", "a.swag", {}],
  ["VAGx", "a.vag", { version: 2, fields: { 36: ascii("VAGx") } }],
  ["Eko", "a.vag", { fields: { 8: [1, 1, 1, 1] } }],
  ["Garfield", "a.vag", { size: SIZE + 0x30 - 0x800, fields: { 11: [1] } }],
])("%s is refused by name", async (words, name, fields) => {
  const refusal = { code: "unsupported", message: expect.stringContaining(words) };
  await expect(decode({ [name]: mono(planes[0], fields) })).rejects.toMatchObject(refusal);
});

test("the signature wants a believable header", () => {
  expect(vag.signature.size(new ByteReader(mono(planes[0])))).toBe(SIZE + 0x30);
  expect(vag.signature.size(new ByteReader(mono(planes[0], { rate: 5 })))).toBeUndefined();
});
