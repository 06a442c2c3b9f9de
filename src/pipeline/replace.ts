import { type Contents, isSame, toSource } from "../core/assembly.ts";
import type { ByteSource } from "../core/byte-source.ts";
import type { Archive } from "../core/container.ts";
import { RomwaveError, withPath } from "../core/error.ts";
import type { Identity } from "./identify.ts";
import type { Item } from "./item.ts";

/**
 * A copy of the outermost file around `entry`, with `contents` in its place. Every container on the way is rewritten,
 * and whatever was compressed is compressed again. The copy reads from the original, which must stay as it is.
 */
export async function replaceEntry(entry: Item, contents: Contents): Promise<ByteSource> {
  const levels = await levelsAround(entry);
  let source = await asStored(entry, toSource(contents));
  for (const { container, key } of levels) {
    const next = source;
    source = await rewrite(container, (archive) => archive.set(key, next));
  }
  return source;
}

/** The containers around an entry, innermost first, or a refusal if any of them cannot be written. */
export async function levelsAround(entry: Item): Promise<{ container: Item; key: string | number }[]> {
  if ("folder" in entry.entry) throw new RomwaveError("option", "this is a folder, not a file", { path: entry.path });
  const levels = [];
  let inner = entry;
  for (let outer = entry.parent; outer; outer = outer.parent) {
    if ("folder" in outer.entry) continue;
    const key = "stored" in inner.entry ? inner.entry.stored?.key : undefined;
    if (key === undefined) throw cannotWrite(outer, await outer.identity());
    levels.push({ container: outer, key });
    inner = outer;
  }
  if (levels.length > 0) return levels;
  const hint = "give a path that goes on inside one, as romwave list prints them";
  throw new RomwaveError("option", "this is not inside a ROM or archive", { path: entry.path, hint });
}

/** A container's bytes as stored, after `change` has been made to its files. */
export async function rewrite(item: Item, change: (archive: Archive) => void | Promise<void>): Promise<ByteSource> {
  const identity = await item.identity();
  if (identity.type !== "container" || !identity.container.edit) throw cannotWrite(item, identity);
  try {
    const archive = await identity.container.edit(identity.file);
    await change(archive);
    return await rewrap(item, identity, await archive.save());
  } catch (error) {
    throw withPath(error, item.path);
  }
}

function cannotWrite(item: Item, identity: Identity): RomwaveError {
  const kind =
    identity.type === "container" ? identity.container : identity.type === "audio" ? identity.format : undefined;
  const hint = kind?.name === "ZIP" ? "romwave extract unpacks it; then change the unpacked file" : "replace it whole";
  const detail = `romwave cannot change one entry of this ${kind?.name ?? "file"}`;
  return new RomwaveError("unsupported", detail, { path: item.path, hint });
}

/** New contents for an entry, compressed as the entry is. They may come compressed, in that way or in another. */
async function asStored(entry: Item, contents: ByteSource): Promise<ByteSource> {
  // A damaged entry is a good one to replace.
  const identity = await entry.identity().catch(unlessBug);
  if (!identity || identity.wrappers.length === 0) return contents;
  const given = await entry.derive(entry.name, contents).identity().catch(unlessBug);
  if (!given) return rewrap(entry, identity, contents);
  const [wanted, found] = [identity, given].map(({ wrappers }) =>
    wrappers.map(({ container }) => container.name).join(),
  );
  return wanted === found ? contents : rewrap(entry, identity, given.file.source);
}

function unlessBug(error: unknown): undefined {
  if (error instanceof RomwaveError && error.code !== "io") return undefined;
  throw error;
}

async function rewrap(item: Item, { file, wrappers }: Identity, contents: ByteSource): Promise<ByteSource> {
  // Another compressor would not give the same bytes.
  if (wrappers.length > 0 && (await isSame(contents, file.source))) return item.bytes();
  let source = contents;
  for (const { container, file: original } of wrappers.toReversed()) {
    if (!container.wrap)
      throw new RomwaveError("unsupported", `romwave cannot write ${container.name}`, { path: item.path });
    source = await container.wrap(source, original);
  }
  return source;
}
