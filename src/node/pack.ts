import { readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { Assembly, filler } from "../core/assembly.ts";
import { type ByteSource, chunksOf } from "../core/byte-source.ts";
import { RomwaveError, withPath } from "../core/error.ts";
import type { ReadOptions } from "../core/input-file.ts";
import { checkLimit } from "../core/limits.ts";
import { decodeLines } from "../core/text.ts";
import { DEFAULTS } from "../defaults.ts";
import type { Item } from "../pipeline/item.ts";
import { openInput } from "../pipeline/open-input.ts";
import { rewrite } from "../pipeline/replace.ts";
import { fileSource } from "./file-source.ts";
import { statIfThere } from "./inputs.ts";
import { MANIFEST_NAME, type Manifest, type ManifestFile, parseManifest, REST_NAME, sha256Of } from "./manifest.ts";
import { writeFile } from "./output-file.ts";
import { trySystem } from "./system-error.ts";

/** What file managers, editors and version control leave in a folder. It is packed only if it was extracted. */
const LITTER = /(^|\/)(\.git[^/]*|\.DS_Store|\._[^/]*|Thumbs\.db|desktop\.ini|[^/]*(~|\.swp|\.romwave-part))(\/|$)/i;

export interface Packing {
  readonly changed: number;
  readonly added: number;
  readonly removed: number;
}

/** Puts the original together from the manifest and the files that are as they were, then makes the changes to it. */
export async function pack(folder: string, output: string, onWarning: ReadOptions["onWarning"]): Promise<Packing> {
  const root = trySystem("read", folder, () => realpathSync(folder));
  if (!statIfThere(join(root, MANIFEST_NAME))) {
    const hint =
      "pack takes a folder that romwave extract wrote from a DS ROM, NARC, SDAT, SWAR or U8; ZIP, NRO and the rest are read only";
    throw new RomwaveError("missing", `there is no ${MANIFEST_NAME} in it`, { path: folder, hint });
  }
  if (isInside(root, realPathOf(output)))
    throw new RomwaveError("option", "the output would lie among the files that are packed", { path: output });
  const onDisk = new Map(filesBelow(folder, root, ""));
  const take = (path: string): ByteSource | undefined => {
    const found = onDisk.get(path.normalize("NFC"));
    onDisk.delete(path.normalize("NFC"));
    return found === undefined ? undefined : fileSource(found);
  };
  const manifest = await readManifest(take(MANIFEST_NAME) ?? filler(0), join(folder, MANIFEST_NAME));
  const rest = take(REST_NAME);
  if (!rest || (await sha256Of(rest)) !== manifest.restSha256) {
    const place = { path: join(folder, REST_NAME), hint: "extract again, and copy your files over the new ones" };
    throw rest
      ? new RomwaveError("malformed", "it has been changed", place)
      : new RomwaveError("missing", "no such file", place);
  }

  const same = new Map<ManifestFile, ByteSource>();
  const changed = new Map<ManifestFile, ByteSource>();
  const removed: ManifestFile[] = [];
  for (const file of manifest.files) {
    const source = take(file.path);
    if (source) ((await sha256Of(source)) === file.sha256 ? same : changed).set(file, source);
    else removed.push(file);
  }
  const added = [...onDisk].filter(([path]) => !LITTER.test(path));

  try {
    let result = originalOf(manifest, rest, same);
    if (changed.size + removed.length + added.length > 0) {
      const item = await openOriginal(result, manifest, onWarning);
      result = await rewrite(item, async (archive) => {
        for (const [{ key }, source] of changed) archive.set(key, source);
        // A removal moves the numbers above it.
        for (const { key } of removed.sort(highestKeyFirst)) archive.remove(key);
        for (const [path, file] of added) archive.set(await storedPath(item, path), fileSource(file));
      });
    }
    await writeFile(output, chunksOf(result));
  } catch (error) {
    throw withPath(error, folder);
  }
  return { changed: changed.size, added: added.length, removed: removed.length };
}

function highestKeyFirst(a: ManifestFile, b: ManifestFile): number {
  const [first, second] = [a, b].map(({ key }) => (typeof key === "number" ? key : -1));
  return second - first;
}

function isInside(root: string, path: string): boolean {
  return path.startsWith(join(root, sep));
}

/** With the links followed in as much of it as exists. */
function realPathOf(path: string): string {
  const whole = resolve(path);
  return statIfThere(whole) || dirname(whole) === whole
    ? realpathSync(whole)
    : join(realPathOf(dirname(whole)), basename(whole));
}

/** Files are found by listing the folder, and never by a path from the manifest, so none outside it is read. */
function* filesBelow(folder: string, root: string, prefix: string): Generator<[string, string]> {
  const entries = trySystem("read", folder, () => readdirSync(folder, { withFileTypes: true }));
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const path = join(folder, entry.name);
    const name = prefix + entry.name.normalize("NFC");
    if (entry.isDirectory()) yield* filesBelow(path, root, `${name}/`);
    else if (entry.isFile() || isLinkToOwnFile(path, root)) yield [name, path];
    else if (!LITTER.test(name))
      throw new RomwaveError("option", "only files inside the folder are packed", { path, hint: "copy it there" });
  }
}

function isLinkToOwnFile(path: string, root: string): boolean {
  return statIfThere(path) !== undefined && statSync(path).isFile() && isInside(root, realpathSync(path));
}

async function readManifest(source: ByteSource, path: string): Promise<Manifest> {
  try {
    const bytes = await source.read(0, checkLimit("decompressedBytes", source.size, "bytes of manifest"));
    return parseManifest(decodeLines(bytes).join("\n"), path);
  } catch (error) {
    throw withPath(error, path);
  }
}

/** The container as it was extracted, but for zeros where a file has since changed. */
function originalOf(manifest: Manifest, rest: ByteSource, files: ReadonlyMap<ManifestFile, ByteSource>): ByteSource {
  const pieces = manifest.rest.map((range) => ({
    offset: range.offset,
    source: "fill" in range ? filler(range.size, range.fill) : rest.slice(range.from, range.size),
  }));
  for (const [{ offset, size = 0 }, source] of files)
    if (offset !== undefined) pieces.push({ offset, source: source.slice(source.size - size) });
  const listed = [...manifest.rest, ...manifest.files].flatMap(({ offset, size = 0 }) =>
    offset === undefined ? [] : [{ offset, size }],
  );
  const covered = listed
    .sort((a, b) => a.offset - b.offset)
    .reduce((end, { offset, size }) => (offset <= end ? Math.max(end, offset + size) : end), 0);
  if (covered < manifest.size) {
    const hint = "to remove a file, delete the file and leave the manifest as it is";
    throw new RomwaveError("malformed", `${MANIFEST_NAME} does not account for every byte`, { offset: covered, hint });
  }
  const original = new Assembly();
  for (const { offset, source } of pieces.sort((a, b) => a.offset - b.offset)) {
    original.add(filler(Math.max(0, offset - original.position)));
    original.add(source.slice(Math.min(original.position - offset, source.size)));
  }
  original.add(filler(manifest.size - original.position));
  return original.finish();
}

async function openOriginal(
  source: ByteSource,
  manifest: Manifest,
  onWarning: ReadOptions["onWarning"],
): Promise<Item> {
  const item = await openInput(source, { name: manifest.name, onWarning }, DEFAULTS);
  if ((await item.info()).format === manifest.container) return item;
  throw new RomwaveError("malformed", `${MANIFEST_NAME} does not describe a ${manifest.container} that can be written`);
}

/** A folder may have had to take another name on disk. */
async function storedPath(container: Item, path: string): Promise<string> {
  const names = path.split("/");
  let item = container;
  for (const [index, name] of names.slice(0, -1).entries()) {
    const listed = await (await item.directory())?.find(name);
    if (!listed || !("folder" in listed.entry)) break;
    names[index] = listed.entry.name;
    item = item.child(listed);
  }
  return names.join("/");
}
