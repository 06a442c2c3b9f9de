import { counted, RomwaveError } from "../core/error.ts";
import type { Sound } from "../core/sound.ts";
import type { Listed } from "./directory.ts";
import type { Item } from "./item.ts";
import { Survey } from "./survey.ts";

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

/** A container in which nothing was found, such as a GBA ROM, counts as a plain file. */
export async function holdsOthers(item: Item): Promise<boolean> {
  const directory = await item.directory();
  return directory !== undefined && ("folder" in item.entry || (await item.listing()).length > 0);
}

/** Whether a plain file is a track, if perhaps a damaged one. A companion, such as a TXTH with no audio of its own, is not. */
export async function isAudio(item: Item): Promise<boolean> {
  const identity = await item.identity();
  return (
    identity.type === "audio" && !(identity.error instanceof RomwaveError && identity.error.code === "unrecognised")
  );
}

/** Whether the same audio is reached under one of `roots` by another path, as the right file of a pair is by the left. */
export function isDuplicate({ sameAs }: Sound, roots: ReadonlySet<string>): boolean {
  if (sameAs === undefined) return false;
  for (const { index } of sameAs.matchAll(/[/\\]/g)) {
    if (roots.has(sameAs.slice(0, index)) || roots.has(sameAs.slice(0, index + 1))) return true;
  }
  return roots.has(sameAs);
}

async function inside(item: Item, { onError, onOther }: WalkOptions): Promise<"audio" | readonly Listed[]> {
  try {
    if (await holdsOthers(item)) return await item.listing();
    if (await isAudio(item)) return "audio";
    await onOther?.(item);
  } catch (error) {
    if (!onError || !(error instanceof RomwaveError)) throw error;
    onError(error);
  }
  return [];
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
    if (count === 0) throw await survey.nothingFound(root);
  }
  throw noSuchTrack(number, count, root.path);
}

export function noSuchTrack(number: number, count: number, path: string): RomwaveError {
  return new RomwaveError("missing", `there is no track ${number}: it has ${counted(count, "track")}`, { path });
}
