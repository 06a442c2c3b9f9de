import { bytes, colour, fixed, integer, type Layout, list, named, record, type ValueOf } from "./records.ts";

/**
 * The record of each section. A reference to another record is its index, or -1 for none. The finished game's maps are
 * version 37; those left over from its development have some shorter records.
 */
function layouts(version: number) {
  const [u8, i8, u16, i16, u32, i32] = (["u8", "i8", "u16", "i16", "u32", "i32"] as const).map(integer);
  const [fx16, fx32] = [fixed(16), fixed(32)];
  const flag = named("u8", [false, true]);
  const vector = list(fx32, 3);
  const pose = { position: vector, rotation: vector };
  const point = { position: vector, radius: fx32 };
  const span = { start: u16, count: u16 };
  const group = record({ ...span, next: list(i8, 3), previous: list(i8, 3), order: i16 });
  const since = <T>(first: number, fields: T): Partial<T> => (version >= first ? fields : {});
  return {
    OBJI: record({
      ...pose,
      scale: vector,
      objectId: u16,
      path: i16,
      settings: list(i16, 7),
      visibility: u16,
      inTimeTrials: named("u32", [false, true]),
    }),
    PATH: record({ index: u8, loops: flag, pointCount: u16 }),
    POIT: record({ position: vector, index: u8, unknown0D: u8, duration: i16, unknown10: u32 }),
    STAG: record({
      courseId: u16,
      laps: i16,
      polePosition: u8,
      fog: flag,
      fogTableMode: u8,
      fogSlope: u8,
      unknown0C: bytes(8),
      fogDistance: fx32,
      fogColour: colour(),
      fogAlpha: u16,
      lightColours: list(colour(), 4),
      objectFarClip: fx32,
      farClip: fx32,
    }),
    KTPS: record({ ...pose, unknown18: u16, index: i16 }),
    KTPJ: record<Pose & { enemyPoint: number; itemPoint: number; index?: number }>({
      ...pose,
      enemyPoint: i16,
      itemPoint: i16,
      ...since(32, { index: i32 }),
    }),
    KTP2: record({ ...pose, unknown18: u16, index: i16 }),
    KTPC: record({ ...pose, battlePoint: i16, index: i16 }),
    KTPM: record({ ...pose, unknown18: u16, index: i16 }),
    CPOI: record({
      point1: list(fx32, 2),
      point2: list(fx32, 2),
      sine: fx32,
      cosine: fx32,
      distance: fx32,
      nextGroup: i16,
      startsGroup: i16,
      key: i16,
      respawn: u8,
      flags: u8,
    }),
    CPAT: group,
    IPOI: record<{ position: number[]; radius: number; unknown10?: number }>({
      ...point,
      ...since(34, { unknown10: u32 }),
    }),
    IPAT: group,
    EPOI: record({ ...point, drift: i16, unknown12: u16, unknown14: u32 }),
    EPAT: group,
    MEPO: record({ ...point, drift: i16, unknown12: u16, unknown14: u32 }),
    MEPA: record({ ...span, next: list(i8, 8), previous: list(i8, 8) }),
    AREA: record({
      position: vector,
      size: vector,
      xAxis: vector,
      yAxis: vector,
      zAxis: vector,
      settings: list(i16, 2),
      enemyPoint: i16,
      shape: named("u8", ["box", "cylinder"]),
      camera: i8,
      type: u8,
      unknown45: bytes(3),
    }),
    CAME: record({
      ...pose,
      target1: vector,
      target2: vector,
      fovBegin: u16,
      fovBeginSine: fx16,
      fovBeginCosine: fx16,
      fovEnd: u16,
      fovEndSine: fx16,
      fovEndCosine: fx16,
      fovSpeed: fx16,
      type: u16,
      path: i16,
      pathSpeed: fx16,
      targetSpeed: fx16,
      duration: i16,
      next: i16,
      firstInIntro: named("u8", ["no", "top", "bottom"]),
      unknown4B: u8,
    }),
  };
}

type Pose = { position: number[]; rotation: number[] };
type Layouts = ReturnType<typeof layouts>;

/** STAG is one record, and each other section a list. Battle stages have MEPO and MEPA. */
export type NkmSections = {
  [Tag in keyof Layouts]?: Tag extends "STAG" ? ValueOf<Layouts[Tag]> : ValueOf<Layouts[Tag]>[];
};

export function sectionLayouts(version: number): ReadonlyMap<string, Layout<unknown>> {
  return new Map(Object.entries(layouts(version)));
}
