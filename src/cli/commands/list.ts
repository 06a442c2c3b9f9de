import type { Container } from "../../core/container.ts";
import { grouped, RomwaveError } from "../../core/error.ts";
import type { Format } from "../../core/format.ts";
import { otherKindOf } from "../../core/other-kinds.ts";
import type { Item, ItemInfo } from "../../pipeline/item.ts";
import { isAudio } from "../../pipeline/walk.ts";
import { defineCommand, requireOperands } from "../command.ts";
import { clock, forEachInput, print, printJson } from "../report.ts";
import { inputOpener, READ_FLAGS } from "../shared-flags.ts";

interface Row extends Omit<ItemInfo, "type"> {
  readonly path: string;
  readonly type: ItemInfo["type"] | "damaged";
  /** The number that -s takes. */
  readonly track?: number | undefined;
  readonly name?: string | undefined;
  readonly seconds?: number | undefined;
  readonly error?: string | undefined;
}

export default defineCommand({
  usage: "list [options] PATH...",
  describe:
    "Shows what is inside a folder or container, through all its levels. Every command takes the paths that it prints.",
  flags: {
    json: { type: "boolean", describe: "One JSON array" },
    audio: { type: "boolean", describe: "Only the audio" },
    shallow: { type: "boolean", describe: "Do not look inside the containers and compressed files that it holds" },
    ...READ_FLAGS,
  },
  async run(options, paths) {
    requireOperands(paths, "a path to list");
    const open = await inputOpener(options);
    const all: Row[] = [];
    const status = await forEachInput(paths, async (path) => {
      const root = await open(path);
      const isPlain = !(await root.directory());
      let tracks = 0;
      for await (const found of isPlain ? [await rowOf(root)] : rowsBelow(root, options.shallow === true)) {
        // Numbers would be wrong once containers are passed over.
        const row = found.type === "audio" && !options.shallow ? { ...found, track: ++tracks } : found;
        if (options.audio && row.type !== "audio") continue;
        if (options.json) all.push(row);
        else print(lineOf(row));
      }
      await root.close();
    });
    if (options.json) printJson(all, 2);
    return status;
  },
});

async function* rowsBelow(parent: Item, isShallow: boolean): AsyncGenerator<Row> {
  for (const listed of await parent.listing()) {
    const item = parent.child(listed);
    const row = await rowOf(item, isShallow);
    if (row.type !== "folder") yield row;
    if (row.type === "folder" || (row.type === "container" && !isShallow)) yield* rowsBelow(item, isShallow);
    if (item.place.depth === 0) await item.close();
  }
}

async function rowOf(item: Item, isShallow: boolean = false): Promise<Row> {
  const { path } = item;
  try {
    const glance = isShallow && item.place.depth > 0 && "open" in item.entry ? await item.file() : undefined;
    if (glance && !glance.kinds.some((kind) => isCheapToOpen(kind) && kind.detect(glance))) {
      return { path, type: "other", format: otherKindOf(glance.head)?.name, size: glance.size };
    }
    const info = await item.info();
    await item.listing();
    if (info.type !== "audio") return { path, ...info };
    if (!(await isAudio(item))) return { path, ...info, type: "other" };
    const identity = await item.identity();
    if (identity.type === "audio" && identity.format.isCostly) return { path, ...info };
    return await item.load().then(
      ({ descriptor: { name, samples, sampleRate } }): Row => ({ path, ...info, name, seconds: samples / sampleRate }),
      (error: unknown): Row => ({ path, ...info, error: causeOf(error) }),
    );
  } catch (error) {
    return { path, type: "damaged", error: causeOf(error) };
  }
}

/** Scanning and decompressing read a whole file, which a shallow list of a large ROM must not do. */
function isCheapToOpen(kind: Format | Container): boolean {
  return !("open" in kind && (kind.isLastResort || kind.wrap));
}

function causeOf(error: unknown): string {
  if (error instanceof RomwaveError) return `${error.code}: ${error.detail}`;
  throw error;
}

function lineOf({ track, format, compression = [], size, seconds, path, name, error }: Row): string {
  const columns = [
    String(track ?? "").padStart(5),
    ([...compression, format ?? []].flat().join(">") || "-").padEnd(10),
    (size === undefined ? "" : grouped(size)).padStart(11),
    (seconds === undefined ? "" : clock(seconds, 1, 1)).padStart(7),
    path,
  ];
  return `${columns.join("  ")}${name ? `  "${name}"` : ""}${error ? `  [${error}]` : ""}`;
}
