import { counted, RomwaveError } from "../core/error.ts";
import { otherKindOf } from "../core/other-kinds.ts";
import type { Item } from "./item.ts";

export interface WalkOptions {
  /** Gets each damaged file's error, and the walk goes on. Without it, the first error is thrown. */
  readonly onError?: ((error: RomwaveError) => void) | undefined;
  /** Gets each file that is passed over as not being audio. */
  readonly onOther?: ((item: Item) => void | Promise<void>) | undefined;
}

/** The pieces of audio in or below an item, in order. */
export async function* walk(item: Item, options: WalkOptions): AsyncGenerator<Item> {
  try {
    const children = await inside(item, options);
    if (children === "audio") yield item;
    else for (const listed of children) yield* walk(item.child(listed), options);
  } finally {
    // What lies inside a container shares its file, which stays open for the next entry.
    if (item.place.depth === 0) await item.close();
  }
}

async function inside(
  item: Item,
  { onError, onOther }: WalkOptions,
): Promise<"audio" | Awaited<ReturnType<Item["listing"]>>> {
  try {
    if (await item.directory()) return await item.listing();
    const identity = await item.identity();
    // A companion file, such as a TXTH with no audio of its own, is recognised and yet is not a track.
    const isCompanion =
      identity.type === "audio" && identity.error instanceof RomwaveError && identity.error.code === "unrecognised";
    if (identity.type === "audio" && !isCompanion) return "audio";
    await onOther?.(item);
  } catch (error) {
    if (!onError || !(error instanceof RomwaveError)) throw error;
    onError(error);
  }
  return [];
}

/** Counts what a walk passes over, to explain a search that found nothing. */
export class Survey {
  private files: number = 0;
  private readonly kinds: Map<string, number> = new Map();
  private readonly errors: RomwaveError[] = [];

  readonly options: Required<WalkOptions> = {
    onError: (error) => {
      if (this.errors.length < 100) this.errors.push(error);
    },
    onOther: async (item) => {
      const { file } = await item.identity();
      const kind = otherKindOf(file.head)?.name ?? (file.extension ? `.${file.extension}` : "no extension");
      this.files++;
      this.kinds.set(kind, (this.kinds.get(kind) ?? 0) + 1);
    },
  };

  nothingFound(path: string): RomwaveError {
    if (this.files === 0 && this.errors.length > 0) return this.errors[0];
    const common = [...this.kinds].sort((a, b) => b[1] - a[1]).slice(0, 8);
    const seen = common.length > 0 ? `: ${common.map(([kind, count]) => `${count} ${kind}`).join(", ")}` : "";
    const damaged = this.errors.length > 0 ? `; ${this.errors.length} more could not be read` : "";
    const hint =
      this.files > 0 ? "romwave list shows them, and romwave txth guess can try those with no header" : undefined;
    return new RomwaveError(
      "unrecognised",
      `no known audio in the ${counted(this.files, "file")} examined${seen}${damaged}`,
      { path, hint },
    );
  }
}

/** The `number`th piece of audio, from 1. A plain file is its own first, whatever it turns out to be. */
export async function nthAudio(root: Item, number: number): Promise<Item> {
  if (!Number.isInteger(number) || number < 1)
    throw new RomwaveError("option", `tracks are counted from 1, so there is no track ${number}`);
  const directory = await root.directory();
  if (!directory && (number === 1 || (await root.identity()).type !== "audio")) return root;
  const identity = "open" in root.entry ? await root.identity() : undefined;
  let count = 0;
  if (directory && identity?.type === "audio") {
    const subsongs = await root.listing();
    if (number <= subsongs.length) return root.child(subsongs[number - 1]);
    count = subsongs.length;
  } else {
    const survey = new Survey();
    for await (const item of walk(root, survey.options)) if (++count === number) return item;
    if (count === 0) throw survey.nothingFound(root.path);
  }
  throw noSuchTrack(number, count, root.path);
}

export function noSuchTrack(number: number, count: number, path: string): RomwaveError {
  return new RomwaveError("missing", `there is no track ${number}: it has ${counted(count, "track")}`, { path });
}
