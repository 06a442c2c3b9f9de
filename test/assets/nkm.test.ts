import { expect, test } from "vitest";
import { readAsset, writeAsset } from "../../src/assets/index.ts";
import { formatJson } from "../../src/assets/json-text.ts";
import { join } from "../rom/images.ts";
import { noise } from "../support/audio.ts";
import { patched, struct } from "../support/reference.ts";
import { hex, longs, nkmFile } from "./support.ts";

const fx = (...values) => [4, ...values.map((value) => value * 4096)];
const POSE = [{ 0: fx(1.5, -2, 3, 0, 90, 0) }, { position: [1.5, -2, 3], rotation: [0, 90, 0] }];
const POINT = [{ 0: fx(1, 2, 3, 0.25) }, { position: [1, 2, 3], radius: 0.25 }];
const GROUP = [
  0x0c,
  { 0: [2, 4, 9], 4: [1, 1, 2, 255, 3, 255, 255], 10: [2, 6] },
  { start: 4, count: 9, next: [1, 2, -1], previous: [3, -1, -1], order: 6 },
];
const after = ([fields, values], size, more, moreValues) => [
  size,
  { ...fields, ...more },
  { ...values, ...moreValues },
];
const KART = after(POSE, 0x1c, { 24: [2, 0xffff, 2] }, { unknown18: 0xffff, index: 2 });

/** For each section: the size of a record, its fields by offset, and what they mean. */
const RECORDS = {
  OBJI: after(
    POSE,
    0x3c,
    { 24: fx(1, 2, 1), 36: [2, 101, -1, 1, 2, 3, 4, 5, 6, -7, 10012], 56: [4, 1] },
    {
      scale: [1, 2, 1],
      objectId: 101,
      path: -1,
      settings: [1, 2, 3, 4, 5, 6, -7],
      visibility: 10012,
      inTimeTrials: true,
    },
  ),
  PATH: [4, { 0: [1, 3, 1], 2: [2, 300] }, { index: 3, loops: true, pointCount: 300 }],
  POIT: [
    0x14,
    { 0: fx(1, 2, 3), 12: [1, 4, 5], 14: [2, -6], 16: [4, 7] },
    { position: [1, 2, 3], index: 4, unknown0D: 5, duration: -6, unknown10: 7 },
  ],
  STAG: [
    0x28,
    {
      0: [2, 20, 3],
      4: [1, 1, 0, 2, 5, 9],
      16: fx(0.5),
      20: [2, 0x001f, 15, 0x03e0, 0x7c00, 0x7fff, 0x8001],
      32: fx(100, 200),
    },
    {
      ...{
        courseId: 20,
        laps: 3,
        polePosition: 1,
        fog: false,
        fogTableMode: 2,
        fogSlope: 5,
        unknown0C: "0900000000000000",
      },
      ...{
        fogDistance: 0.5,
        fogColour: "#ff0000",
        fogAlpha: 15,
        lightColours: ["#00ff00", "#0000ff", "#ffffff", 0x8001],
      },
      ...{ objectFarClip: 100, farClip: 200 },
    },
  ],
  KTPS: KART,
  KTPJ: after(POSE, 0x20, { 24: [2, 4, 5], 28: [4, 6] }, { enemyPoint: 4, itemPoint: 5, index: 6 }),
  KTP2: KART,
  KTPC: after(POSE, 0x1c, { 24: [2, -1, 2] }, { battlePoint: -1, index: 2 }),
  KTPM: KART,
  CPOI: [
    0x24,
    { 0: fx(1, 2, 3, 4, 0.5, -0.75, 60), 28: [2, -1, 2, 0], 34: [1, 7, 8] },
    {
      point1: [1, 2],
      point2: [3, 4],
      sine: 0.5,
      cosine: -0.75,
      distance: 60,
      nextGroup: -1,
      startsGroup: 2,
      key: 0,
      respawn: 7,
      flags: 8,
    },
  ],
  CPAT: GROUP,
  IPOI: after(POINT, 0x14, { 16: [4, 9] }, { unknown10: 9 }),
  IPAT: GROUP,
  EPOI: after(POINT, 0x18, { 16: [2, 2, 3], 20: [4, 4] }, { drift: 2, unknown12: 3, unknown14: 4 }),
  EPAT: GROUP,
  MEPO: after(POINT, 0x18, { 16: [2, 2, 3], 20: [4, 4] }, { drift: 2, unknown12: 3, unknown14: 4 }),
  MEPA: [
    0x14,
    { 0: [2, 4, 9], 4: hex("0102030405060708 090a0b0c0d0e0fff") },
    { start: 4, count: 9, next: [1, 2, 3, 4, 5, 6, 7, 8], previous: [9, 10, 11, 12, 13, 14, 15, -1] },
  ],
  AREA: [
    0x48,
    { 0: fx(1, 2, 3, 4, 5, 6, 1, 0, 0, 0, 1, 0, 0, 0, 1), 60: [2, 7, 8, 9], 66: [1, 1, 255, 4, 1, 2, 3] },
    {
      ...{
        position: [1, 2, 3],
        size: [4, 5, 6],
        xAxis: [1, 0, 0],
        yAxis: [0, 1, 0],
        zAxis: [0, 0, 1],
        settings: [7, 8],
      },
      ...{ enemyPoint: 9, shape: "cylinder", camera: -1, type: 4, unknown45: "010203" },
    },
  ],
  CAME: after(
    POSE,
    0x4c,
    { 24: fx(1, 2, 3, 4, 5, 6), 48: [2, 30, 2048, 3072, 90, 4096, 0, 512, 3, -1, 256, 128, 600, 2], 74: [1, 2, 1] },
    {
      ...{ target1: [1, 2, 3], target2: [4, 5, 6], fovBegin: 30, fovBeginSine: 0.5, fovBeginCosine: 0.75, fovEnd: 90 },
      ...{
        fovEndSine: 1,
        fovEndCosine: 0,
        fovSpeed: 0.125,
        type: 3,
        path: -1,
        pathSpeed: 0.0625,
        targetSpeed: 0.03125,
      },
      ...{ duration: 600, next: 2, firstInIntro: "bottom", unknown4B: 1 },
    },
  ),
};

const each = (make) => Object.fromEntries(Object.entries(RECORDS).map(([tag, record]) => [tag, make(tag, ...record)]));
const mapOf = (record) =>
  nkmFile(
    each((tag, ...about) => (tag === "STAG" ? record(...about) : join(longs(2), record(...about), record(...about)))),
  );
const FILE = mapOf((size, fields) => struct("LE", fields, size));

test("has every field of every section, in both directions", () => {
  const sections = each((tag, _size, _fields, values) => (tag === "STAG" ? values : [values, values]));
  const stored = { format: "NKM", version: 1, fileVersion: 37, order: Object.keys(RECORDS), sections, extra: {} };
  expect(readAsset(FILE)).toEqual(stored);
  expect(writeAsset(stored)).toEqual(FILE);
});

test.each([1, 2, 3])("loses no bit of records of noise, through the text of JSON (%i)", (seed) => {
  const file = mapOf((size) => noise(size, seed + size));
  const { original, ...map } = JSON.parse(formatJson(readAsset(file)));
  expect(writeAsset(map)).toEqual(file);
});

test("keeps unknown sections and spare bytes through an edit", () => {
  const map = readAsset(nkmFile({ PATH: longs(0, 0), NKMI: hex("010203"), CPAT: longs(0) }));
  expect(map.extra).toEqual({ PATH: "00000000", NKMI: "010203" });
  map.sections.PATH.push({ index: 0, loops: false, pointCount: 2 });
  expect(writeAsset(map)).toEqual(nkmFile({ PATH: longs(1, 0x20000, 0), NKMI: hex("010203"), CPAT: longs(0) }));
});

test("keeps sections that lie in another order than the header's", () => {
  const file = patched(nkmFile({ PATH: longs(0), CPAT: longs(0) }), "LE", { 8: [4, 8, 0] });
  expect(readAsset(file).order).toEqual(["CPAT", "PATH"]);
  expect(writeAsset(readAsset(file))).toEqual(file);
});

test("has shorter records in early versions", () => {
  const map = readAsset(nkmFile({ KTPJ: join(longs(2), noise(2 * 0x1c)), IPOI: join(longs(2), noise(2 * 0x10)) }, 30));
  expect([map.sections.KTPJ[1].index, map.sections.IPOI.length, map.extra]).toEqual([undefined, 2, {}]);
});

test.each([
  [
    (map) => map.sections.OBJI[1].position.splice(2, 1, 1e6),
    "sections.OBJI[1].position[2] must be a number from -524288",
  ],
  [(map) => map.sections.OBJI[0].scale.pop(), "sections.OBJI[0].scale has 2 items, but must have 3"],
  [(map) => Object.assign(map.sections.PATH[0], { loops: "yes" }), "sections.PATH[0].loops must be one of false, true"],
  [(map) => Object.assign(map.sections.STAG, { fogColour: "red" }), "sections.STAG.fogColour must be a colour"],
  [(map) => Object.assign(map.sections.STAG, { laps: 2.5 }), "sections.STAG.laps must be a whole number"],
  [(map) => map.order.pop(), "sections.CAME is not a field here"],
  [(map) => map.order.push("OBJI"), "order[19] lists OBJI a second time"],
])("names the bad field (%#)", (edit, message) => {
  const map = readAsset(FILE);
  edit(map);
  expect(() => writeAsset(map)).toThrow(message);
});
