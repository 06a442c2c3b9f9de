import { writeAsset } from "../assets/documents.ts";
import { parseJson } from "../assets/json-text.ts";
import { readNcgr } from "../assets/ncgr.ts";
import { readNclr } from "../assets/nclr.ts";
import { pngToNcgr, pngToNclr } from "../assets/pictures.ts";
import { toBytes } from "../core/assembly.ts";
import { RomwaveError, withPath } from "../core/error.ts";
import type { InputFile } from "../core/input-file.ts";
import { checkLimit } from "../core/limits.ts";
import { nameKey, stemOf } from "../core/names.ts";
import { otherKindOf } from "../core/other-kinds.ts";
import { decodeLines } from "../core/text.ts";
import { openFile } from "../node/open-file.ts";
import type { Item } from "../pipeline/item.ts";
import type { PALETTE_FLAGS } from "./asset-flags.ts";
import { UsageError, type Values } from "./command.ts";
import { noteWarning } from "./report.ts";

const COMPRESSED = /\.(lz|lz10|lz11|lz77|l|blz|szs|yaz0)$/i;
const EXTENSIONS = { NCGR: ["ncgr", "ncbr"], NCLR: ["nclr"] };

/** A file with any compression looked through. `kind` is such as "NCGR", "PNG" or "JSON". */
export interface AssetFile {
  readonly item: Item;
  readonly path: string;
  readonly kind: string | undefined;
  read(): Promise<Uint8Array>;
}

export async function assetFile(item: Item): Promise<AssetFile> {
  const { file } = await item.identity();
  const read = async (): Promise<Uint8Array> =>
    toBytes(await about(item.path, () => file.source.slice(0, checkLimit("tableBytes", file.size, "bytes"))));
  return { item, path: item.path, kind: kindOf(file), read };
}

function kindOf({ head, extension }: InputFile): string | undefined {
  const isJson = (): boolean => extension === "json" || /^\s*\{\s*"/.test(decodeLines(head.bytes).join(""));
  return otherKindOf(head)?.name ?? (isJson() ? "JSON" : undefined);
}

/** Runs a conversion, and names the file in its refusal. */
export async function about<T>(path: string, task: () => T | Promise<T>): Promise<T> {
  try {
    return await task();
  } catch (error) {
    throw withPath(error, path);
  }
}

/** The file at `path`, or else the one named like `beside`. */
export async function companion(
  kind: keyof typeof EXTENSIONS,
  path: string | undefined,
  beside?: AssetFile,
): Promise<Uint8Array | undefined> {
  const item = path === undefined ? beside && (await namesake(beside.item, EXTENSIONS[kind])) : await openFile(path);
  return item && readChecked(kind, await assetFile(item));
}

/** A file that is not the input is checked on its own, so that a fault in it names it. */
async function readChecked(kind: keyof typeof EXTENSIONS, file: AssetFile): Promise<Uint8Array> {
  const bytes = await file.read();
  await about(file.path, () => (kind === "NCGR" ? readNcgr : readNclr)(bytes));
  return bytes;
}

async function namesake(item: Item, extensions: readonly string[]): Promise<Item | undefined> {
  const plain = (name: string): string => nameKey(name.replace(COMPRESSED, ""));
  const wanted = extensions.map((extension) => `${stemOf(plain(item.name))}.${extension}`);
  const name = (await item.parent?.names())?.find((other) => wanted.includes(plain(other)));
  return name === undefined ? undefined : item.parent?.open(name);
}

export function fromJson(json: AssetFile): Promise<{ bytes: Uint8Array; kind: string }> {
  return about(json.path, async () => {
    const asset = parseJson(await json.read());
    return { bytes: writeAsset(asset), kind: (asset as { format: string }).format };
  });
}

/** The NCGR or NCLR for a PNG. `like` is the file that it stands in for. */
export async function fromPng(
  png: AssetFile,
  kind: "NCGR" | "NCLR",
  like: AssetFile | undefined,
  values: Values<typeof PALETTE_FLAGS> & { width?: number; bits?: "4" | "8"; linear?: boolean },
): Promise<Uint8Array> {
  if (kind === "NCLR" && values.palette !== undefined)
    throw new UsageError("--palette is for a picture, not for an NCLR");
  const options = {
    like: like && (await readChecked(kind, like)),
    palette: await companion("NCLR", values.palette),
    nearbyPalette:
      kind === "NCGR" && values.palette === undefined ? await companion("NCLR", undefined, like) : undefined,
    paletteRow: values["palette-row"],
    width: values.width,
    bits: values.bits && (Number(values.bits) as 4 | 8),
    linear: values.linear,
    onWarning: (message: string): void => noteWarning({ path: png.path, message }),
  };
  return about(png.path, async () => (kind === "NCGR" ? pngToNcgr : pngToNclr)(await png.read(), options));
}

/** What to put in the place of an asset: a PNG or JSON is converted to suit it. `undefined` for any other file. */
export async function convertedFor(
  target: Item,
  given: Item,
  values: Values<typeof PALETTE_FLAGS>,
): Promise<Uint8Array | undefined> {
  const [old, file] = [await assetFile(target), await assetFile(given)];
  if (file.kind === "PNG" && (old.kind === "NCGR" || old.kind === "NCLR")) return fromPng(file, old.kind, old, values);
  if (file.kind !== "PNG" && file.kind !== "JSON") return undefined;
  const made = file.kind === "JSON" ? await fromJson(file) : undefined;
  if (made && made.kind === old.kind) return made.bytes;
  const detail = `this ${made ? `is the JSON of ${made.kind}, which` : "PNG"} cannot take the place of ${old.kind}`;
  throw new RomwaveError("unsupported", detail, { path: file.path, hint: "--raw puts it in as it is" });
}
