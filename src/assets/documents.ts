import { type Bmg, readBmg, writeBmg } from "./bmg.ts";
import { Field, FORMAT_VERSION, isSameBytes, toHex } from "./field.ts";
import { type Ncer, readNcer, writeNcer } from "./ncer.ts";
import { type Nkm, readNkm, writeNkm } from "./nkm.ts";
import { openAs } from "./sections.ts";

interface Stamp<Format> {
  format: Format;
  /** Of this shape, not of the game's file. */
  version: number;
  /** The whole file in hex, if it is laid out in some way of its own. It is given back while nothing is changed. */
  original?: string;
}

/** A file as plain data, fit for `JSON.stringify`. */
export type Asset = (Stamp<"BMG"> & Bmg) | (Stamp<"NKM"> & Nkm) | (Stamp<"NCER"> & Ncer);

const NAMES = ["BMG", "NKM", "NCER"] as const;
const FORMATS = {
  BMG: {
    read: readBmg,
    write: writeBmg,
    keys: ["encoding", "byteOrder", "reversedTags", "reserved", "sections", "messages"],
  },
  NKM: { read: readNkm, write: writeNkm, keys: ["fileVersion", "order", "sections", "extra"] },
  NCER: { read: readNcer, write: writeNcer, keys: ["fileVersion", "mapping", "cells", "extended", "sections"] },
};

function parse(bytes: Uint8Array): { asset: Asset; rewritten: Uint8Array } {
  const { file, kind } = openAs(bytes, ...NAMES);
  const asset = { format: kind, version: FORMAT_VERSION, ...FORMATS[kind].read(file) } as Asset;
  return { asset, rewritten: FORMATS[kind].write(new Field(asset)) };
}

/** Reads a BMG, an NKM or an NCER. */
export function readAsset(bytes: Uint8Array): Asset {
  const { asset, rewritten } = parse(bytes);
  return isSameBytes(rewritten, bytes) ? asset : { ...asset, original: toHex(bytes) };
}

/** The game's file for what `readAsset` gave. Every field is checked, so it may come straight from `JSON.parse`. */
export function writeAsset(asset: unknown): Uint8Array {
  const root = new Field(asset);
  const { write, keys } = FORMATS[NAMES[root.get("format").choice(NAMES)]];
  root.checkVersion();
  const bytes = write(root.only(["format", "version", ...keys, "original"]));
  const original = root.get("original").exists ? root.get("original").bytes() : undefined;
  return original && isSameBytes(parse(original).rewritten, bytes) ? original : bytes;
}
