import { createHash } from "node:crypto";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { Assembly } from "../core/assembly.ts";
import { type ByteSource, chunksOf } from "../core/byte-source.ts";
import type { Extent, Stored } from "../core/container.ts";
import { grouped, RomwaveError, withPath } from "../core/error.ts";
import { LIMITS } from "../core/limits.ts";
import { extensionOf, nameKey, safeName, stemOf, UniqueNames } from "../core/names.ts";
import type { Identity } from "../pipeline/identify.ts";
import type { Item } from "../pipeline/item.ts";
import { endOf } from "../rom/extent.ts";
import { trailingPadding } from "../rom/splicer.ts";
import {
  MANIFEST_NAME,
  MANIFEST_VERSION,
  type ManifestFile,
  manifestText,
  REST_MAGIC,
  REST_NAME,
  type RestRange,
} from "./manifest.ts";
import { writeFile } from "./output-file.ts";
import { writeFolder } from "./output-folder.ts";

export interface Extraction {
  readonly written: number;
  /** The entries that could not be read, and were left out. */
  readonly damaged: readonly RomwaveError[];
}

type Tolerate = (error: unknown, path: string) => undefined;

/** What is to be written, by paths below the folder. */
interface Plan {
  readonly folders: string[];
  readonly files: { path: string; innerPath: string; source: ByteSource; stored: Stored | undefined }[];
}

interface Written {
  readonly path: string;
  readonly size: number;
  readonly sha256: string;
  readonly stored: Stored | undefined;
}

/**
 * Writes the files of a container, or of a folder inside one, to a new or empty folder. A single file inside a
 * container, or a compressed one, is written by itself, decompressed.
 */
export async function extract(item: Item, folder: string): Promise<Extraction> {
  const identity = "open" in item.entry ? await item.identity() : undefined;
  if (identity && identity.type !== "container") return extractOne(item, identity, folder);
  if (!identity && item.place.depth === 0)
    throw new RomwaveError("option", "this is a folder already", { path: item.path, hint: "give a ROM or archive" });
  const packable = identity?.container.edit && identity;
  const damaged: RomwaveError[] = [];
  const tolerate: Tolerate = (error, path) => {
    const placed = withPath(error, path);
    if (!(placed instanceof RomwaveError) || placed.code === "io") throw placed;
    damaged.push(placed);
  };
  const plan: Plan = { folders: [], files: [] };
  await addToPlan(plan, await item.list(), "", packable ? [MANIFEST_NAME, REST_NAME] : [], tolerate);
  await checkExpansion(item, plan);

  return writeFolder(folder, async (temporary) => {
    for (const path of plan.folders) mkdirSync(join(temporary, path));
    const written: Written[] = [];
    // A zipped entry holds on to what it has inflated, so each is let go of once it is written.
    const pending = plan.files.reverse();
    for (let next = pending.pop(); next; next = pending.pop()) {
      const { path, innerPath, source, stored } = next;
      const sha256 = await copy(source, join(temporary, path)).catch((error) => tolerate(error, innerPath));
      if (sha256) written.push({ path, size: source.size, sha256, stored });
    }
    if (written.length === 0 && damaged.length > 0) throw damaged[0];
    if (packable) await writeManifest(item, packable, written, temporary);
    return { written: written.length, damaged };
  });
}

async function addToPlan(
  plan: Plan,
  items: readonly Item[],
  prefix: string,
  reserved: readonly string[],
  tolerate: Tolerate,
): Promise<void> {
  const rename = renamer(items, reserved);
  for (const item of items) {
    const path = prefix + rename(item.name);
    const skip = (error: unknown): undefined => tolerate(error, item.path);
    if ("folder" in item.entry) {
      plan.folders.push(path);
      await addToPlan(plan, (await item.list().catch(skip)) ?? [], `${path}/`, [], tolerate);
    } else {
      const source = await item.bytes().catch(skip);
      if (source) plan.files.push({ path, innerPath: item.path, source, stored: item.entry.stored });
    }
  }
}

/** Entries may share their bytes, but not so much that a small file fills a disk. */
async function checkExpansion(item: Item, { files }: Plan): Promise<void> {
  let container = item;
  while ("folder" in container.entry && container.parent) container = container.parent;
  const most = Math.max(LIMITS.decompressedBytes, (await container.identity()).file.size * LIMITS.extractExpansion);
  const total = files.reduce((sum, { source }) => sum + source.size, 0);
  if (total <= most) return;
  const detail = `its entries come to ${grouped(total)} bytes, over ${LIMITS.extractExpansion} times its own size`;
  throw new RomwaveError("limit", detail, { path: item.path });
}

async function extractOne(item: Item, { file, wrappers }: Identity, folder: string): Promise<Extraction> {
  if (item.place.subsong !== undefined || (item.place.depth === 0 && wrappers.length === 0)) {
    const hint = "romwave export converts audio, and romwave info says what a file is";
    throw new RomwaveError("option", "this is no ROM or archive, so it has no files to extract", {
      path: item.path,
      hint,
    });
  }
  const isMarked = wrappers.some(({ container }) => container.extensions.includes(extensionOf(item.name)));
  const name = safeName(isMarked ? stemOf(item.name) : item.name);
  await writeFolder(folder, (temporary) => copy(file.source, join(temporary, name)));
  return { written: 1, damaged: [] };
}

/** Gives an entry another name if the manifest needs its own. */
function renamer(children: readonly Item[], reserved: readonly string[]): (name: string) => string {
  const names = new UniqueNames();
  if (reserved.length > 0) for (const { name } of children) names.claim(name);
  return (name) => (reserved.includes(nameKey(name)) ? names.claim(name) : name);
}

/** Resolves to the hash of what was written. */
async function copy(source: ByteSource, path: string): Promise<string> {
  const hash = createHash("sha256");
  async function* hashed(): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunksOf(source)) {
      hash.update(chunk);
      yield chunk;
    }
  }
  await writeFile(path, hashed());
  return hash.digest("hex");
}

async function writeManifest(
  item: Item,
  { container, wrappers }: Extract<Identity, { type: "container" }>,
  written: readonly Written[],
  folder: string,
): Promise<void> {
  const source = await item.bytes();
  const holes: Extent[] = [];
  const files = written.flatMap(({ path, size: fileSize, sha256, stored }): ManifestFile[] => {
    if (!stored) return [];
    const { key, offset, preamble = 0, structural = 0 } = stored;
    const size = fileSize - preamble;
    if (wrappers.length > 0 || size === 0) return [{ path, key, sha256 }];
    if (size > structural) holes.push({ offset: offset + structural, size: size - structural });
    return [{ path, key, offset, size, sha256 }];
  });

  const kept = new Assembly();
  kept.add(new TextEncoder().encode(REST_MAGIC));
  const rest: RestRange[] = [];
  let offset = 0;
  for (const hole of [...holes.sort((a, b) => a.offset - b.offset), { offset: source.size, size: 0 }]) {
    if (hole.offset > offset) {
      const gap = source.slice(offset, hole.offset - offset);
      const padding = await trailingPadding(gap);
      const size = padding.size < Math.min(gap.size, 0x200) ? gap.size : gap.size - padding.size;
      if (size > 0) rest.push({ offset, size, from: kept.add(gap.slice(0, size)) });
      if (size < gap.size) rest.push({ offset: offset + size, size: padding.size, fill: padding.byte });
    }
    offset = Math.max(offset, endOf(hole));
  }
  const restSha256 = await copy(kept.finish(), join(folder, REST_NAME));
  const head = { version: MANIFEST_VERSION, container: container.name, name: item.name, size: source.size };
  const text = manifestText({ ...head, restSha256, files, rest });
  await writeFile(join(folder, MANIFEST_NAME), [new TextEncoder().encode(text)]);
}
