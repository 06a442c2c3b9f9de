import { type GbaPlace, type GbaSpriteOptions, gbaToPng, pngToGba } from "../assets/gba.ts";
import { toBytes } from "../core/assembly.ts";
import { counted, hex } from "../core/error.ts";
import { GbaRom } from "../rom/gba-rom.ts";
import { type AssetFile, about } from "./asset-files.ts";
import { type Flags, required, UsageError, type Values } from "./command.ts";
import { note, noteWarning } from "./report.ts";

export const GBA_FLAGS = {
  "sprite-at": { type: "number", describe: "GBA: the sprite's offset, such as 0x1a2b00" },
  "palette-at": { type: "number", describe: "GBA: the palette's offset" },
  "sprite-table": { type: "number", describe: "GBA: the offset of a table of pointers to sprites" },
  "palette-table": { type: "number", describe: "GBA: the offset of a table of pointers to palettes" },
  index: { type: "number", describe: "GBA: which entry of the tables (the first is 0)" },
  stride: { type: "number", describe: "GBA: bytes in an entry of the tables (default 4)" },
  height: { type: "number", describe: "GBA: the height of a sprite that is not compressed" },
  uncompressed: { type: "boolean", describe: "GBA: the sprite is not LZ77, even if it looks so" },
  into: { type: "string", describe: "GBA: the ROM to put the PNG into; -o is its changed copy" },
  "free-space": { type: "number", describe: "GBA: search for free space from this offset (default: the ROM's end)" },
} as const satisfies Flags;

type GbaValues = Values<typeof GBA_FLAGS> & {
  "palette-row"?: number;
  width?: number;
  bits?: "4" | "8";
  linear?: boolean;
};

function placeOf(what: "sprite" | "palette", values: GbaValues): GbaPlace | undefined {
  const [offset, table] = [values[`${what}-at`], values[`${what}-table`]];
  if (table === undefined) return offset === undefined ? undefined : { offset };
  if (offset !== undefined) throw new UsageError(`give --${what}-at or --${what}-table, not both`);
  return { pointer: table + required(values.index, "the table's entry, with --index") * (values.stride ?? 4) };
}

function optionsOf(values: GbaValues): GbaSpriteOptions {
  const [sprite, palette] = [placeOf("sprite", values), placeOf("palette", values)];
  required(sprite ?? palette, "a place in the ROM, with --sprite-at, --sprite-table, --palette-at or --palette-table");
  if ((values.index ?? values.stride) !== undefined)
    required(values["sprite-table"] ?? values["palette-table"], "the table, with --sprite-table or --palette-table");
  const { width, height, linear, uncompressed } = values;
  const bits = values.bits === "8" ? 8 : 4;
  return {
    sprite,
    palette,
    paletteRow: values["palette-row"],
    width,
    height,
    bits,
    linear,
    uncompressed,
    freeSpace: values["free-space"],
  };
}

function openRom(file: AssetFile): Promise<GbaRom> {
  return about(file.path, async () => GbaRom.open(await file.read()));
}

export async function spriteFrom(file: AssetFile, values: GbaValues): Promise<Uint8Array> {
  return gbaToPng(await openRom(file), optionsOf(values));
}

/** A copy of the ROM with the PNG in it. Says what went where. */
export async function spriteInto(file: AssetFile, png: AssetFile, values: GbaValues): Promise<Uint8Array> {
  const rom = await openRom(file);
  const onWarning = (message: string): void => noteWarning({ path: png.path, message });
  const changes = pngToGba(rom, await png.read(), { ...optionsOf(values), onWarning });
  if (changes.length === 0) note("the ROM already has this picture");
  for (const { what, offset, size, pointers } of changes) {
    const how = pointers.length > 0 ? `repointed at ${pointers.map(hex).join(", ")}` : "in place";
    note(`${what}: ${counted(size, "byte")} written at ${hex(offset)}, ${how}`);
  }
  return toBytes(await rom.save());
}
