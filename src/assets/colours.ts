import { counted, grouped, RomwaveError } from "../core/error.ts";
import { toHex } from "./field.ts";

/** A colour has five bits each of red, green and blue, from the low end. The hardware ignores the sixteenth. */
const RGB = 0x7fff;
/** In the place of a colour, for a pixel that is transparent. */
export const CLEAR = 0x8000;

export interface Picture {
  readonly width: number;
  readonly height: number;
  /** A colour or `CLEAR` for each pixel. */
  readonly colours: Uint16Array;
  /** What an indexed PNG has beside that. */
  readonly indexed?: { readonly indices: Uint8Array; readonly palette: readonly number[] } | undefined;
}

export function toRgb(colour: number): number[] {
  return [0, 5, 10].map((shift) => (((colour >> shift) & 31) * 33) >> 2);
}

/** Tools widen five bits by filling with zeros or by scaling. This undoes both, and cuts the gaps between in half. */
function narrow(value: number): number {
  return (value + ((7 - (value >> 5)) >> 1)) >> 3;
}

export function fromRgb(rgb: ArrayLike<number>): number {
  return narrow(rgb[0]) | (narrow(rgb[1]) << 5) | (narrow(rgb[2]) << 10);
}

export function colourName(colour: number): string {
  return `#${toHex(Uint8Array.from(toRgb(colour)))}`;
}

/** `colour`, or the stored one with its spare bit if they look the same. */
export function recoloured(stored: number | undefined, colour: number): number {
  return stored !== undefined && (stored & RGB) === colour ? stored : colour;
}

/** Stands in for a palette that is not known. */
export function greys(count: number): number[] {
  return Array.from({ length: count }, (_, index) => Math.round((index * 31) / (count - 1)) * 0x421);
}

/** An indexed picture's own indices, if there is room for them and only index 0 is transparent, as in the game. */
export function ownIndices({ indexed, colours }: Picture, capacity: number): Uint8Array | undefined {
  const isUsable = (index: number, at: number): boolean => index < capacity && (index === 0 || colours[at] !== CLEAR);
  return indexed?.indices.every(isUsable) ? indexed.indices : undefined;
}

/** Where each colour is. Index 0 is transparent, so it serves for a colour only in a picture that has no transparency. */
function slotsIn(palette: readonly number[], { colours }: Picture): Map<number, number> {
  const slots = new Map([[CLEAR, 0]]);
  if (palette.length > 0 && !colours.includes(CLEAR)) slots.set(palette[0] & RGB, 0);
  for (let index = palette.length - 1; index > 0; index--) slots.set(palette[index] & RGB, index);
  return slots;
}

/**
 * The picture as indices into `palette`, if all its colours are there. Palettes repeat colours, so a pixel keeps the
 * index that the PNG gives it, or else the one that it had `before`, where that has the right colour.
 */
export function matchColours(
  picture: Picture,
  palette: readonly number[],
  capacity: number,
  before?: Uint8Array,
): Uint8Array | undefined {
  const { colours } = picture;
  // Past the end of a short palette, a picture is shown black.
  const shows = (index: number, at: number): boolean => ((palette[index] ?? 0) & RGB) === colours[at];
  const own = ownIndices(picture, capacity);
  if (own?.every((index, at) => colours[at] === CLEAR || shows(index, at))) return own;
  const slots = slotsIn(palette, picture);
  const isOpaque = !colours.includes(CLEAR);
  const indices = new Uint8Array(colours.length);
  for (let at = 0; at < colours.length; at++) {
    const old = before?.[at];
    const index = old !== undefined && (old > 0 || isOpaque) && shows(old, at) ? old : slots.get(colours[at]);
    if (index === undefined) return undefined;
    indices[at] = index;
  }
  return indices;
}

/** The picture's colours, in the order in which they turn up. Refuses more than a palette of `capacity` can hold. */
function coloursWithin({ colours }: Picture, capacity: number): number[] {
  const used = new Set(colours);
  const hasClear = used.delete(CLEAR);
  const room = capacity - Number(hasClear);
  if (used.size <= room) return [...used];
  const detail = `the picture has ${counted(used.size, "colour")}${hasClear ? " and transparency" : ""}, but its palette holds ${grouped(room)}${hasClear ? " beside that" : ""}`;
  throw new RomwaveError("unsupported", detail, { hint: "reduce its colours in an editor" });
}

/** Says why `matchColours` failed. */
export function refuseColours(picture: Picture, palette: readonly number[], capacity: number, hint: string): never {
  const slots = slotsIn(palette, picture);
  const lacking = coloursWithin(picture, capacity).filter((colour) => !slots.has(colour));
  const at = picture.colours.indexOf(lacking[0]);
  const first = `${colourName(lacking[0])} at x ${at % picture.width}, y ${Math.floor(at / picture.width)}`;
  const detail = `the palette lacks ${counted(lacking.length, "colour")} of the picture, starting with ${first}`;
  throw new RomwaveError("unsupported", detail, { hint });
}

/** A palette that has all the picture's colours: `old` if it does, an indexed picture's own, or `old` changed least. */
export function paletteFor(picture: Picture, old: readonly number[], capacity: number): number[] {
  if (old.length > 0 && matchColours(picture, old, capacity)) return [...old];
  const palette = Array.from({ length: capacity }, (_, index) => old[index] ?? 0);
  const own = ownIndices(picture, capacity) && picture.indexed?.palette;
  if (own) return palette.map((stored, index) => (index < own.length ? recoloured(stored, own[index]) : stored));
  const needed = coloursWithin(picture, capacity);
  let slots = slotsIn(old, picture);
  if (needed.length === capacity && !needed.some((colour) => slots.get(colour) === 0)) {
    // Every slot is needed, so one colour must be the transparent one: that of the first pixel.
    palette[0] = needed[0];
    slots = new Map(slots).set(needed[0], 0);
  }
  const kept = new Set(needed.map((colour) => slots.get(colour)));
  const free = [...palette.keys()].filter((index) => index > 0 && !kept.has(index));
  // The end of an old palette is the part least likely to be in use by other pictures.
  if (old.length > 0) free.reverse();
  for (const [n, colour] of needed.filter((one) => !slots.has(one)).entries()) palette[free[n]] = colour;
  return palette;
}
