// Compression multiplies bytes, and so do entries that share theirs. Nested, that lets a small file hold work without
// end while each layer stays within its limits, so the product is carried down from each source to those inside it.
import type { ByteSource } from "./byte-source.ts";
import type { Entry, FileEntry, Folder, FolderEntry } from "./container.ts";
import { grouped, RomwaveError } from "./error.ts";
import { checkLimit, LIMITS } from "./limits.ts";

/** A blank picture or map shrinks to nearly nothing, and is harmless while it and its copies come to no more. */
const SMALL_BYTES = 1 << 22;
/** Even an empty entry is work, which counts as this many bytes. */
const ENTRY_BYTES = 0x100;

const factors: WeakMap<ByteSource, number> = /* @__PURE__ */ new WeakMap();

function factorOf(source: ByteSource): number {
  return factors.get(source) ?? 1;
}

function mark(source: ByteSource, factor: number): ByteSource {
  if (factor > factorOf(source)) factors.set(source, factor);
  return source;
}

/** `part` was cut from `whole`, and has been multiplied as often. */
export function inheritExpansion(part: ByteSource, whole: ByteSource): ByteSource {
  return mark(part, factorOf(whole));
}

/** Refuses a compressed file by the size that it states, before the work is done. The result marks its contents. */
export function expandingTo(source: ByteSource, size: number): (contents: ByteSource) => ByteSource {
  const factor = factorOf(source) * Math.max(1, size / source.size);
  if (factorOf(source) * size > SMALL_BYTES)
    checkLimit("expansion", Math.round(factor), "times the stored bytes once decompressed");
  return (contents) => mark(contents, factor);
}

/** The folder of the container in `source`. Listing it is refused if its entries come to too much. */
export function withinExpansion(folder: Folder, source: ByteSource): Folder {
  return bounded(folder, source.size, factorOf(source));
}

function bounded(folder: Folder, size: number, outerFactor: number): Folder {
  let listing: Promise<readonly Entry[]> | undefined;
  return {
    list: () => {
      listing ??= new Level(size, outerFactor).list(folder);
      return listing;
    },
    find: folder.find?.bind(folder),
    get details() {
      return folder.details;
    },
  };
}

/** Adds up what one container holds, through its folders. */
class Level {
  private readonly size: number;
  private readonly outerFactor: number;
  private bytes: number = 0;
  private entries: number = 0;

  constructor(size: number, outerFactor: number) {
    this.size = Math.max(1, size);
    this.outerFactor = outerFactor;
  }

  async list(folder: Folder): Promise<Entry[]> {
    return this.marking(await this.take(await folder.list()));
  }

  /** Final once all is listed, which is before any entry can be opened. */
  private get factor(): number {
    return this.outerFactor * Math.max(1, this.bytes / this.size);
  }

  private async take(entries: readonly Entry[]): Promise<Entry[]> {
    const taken: Entry[] = [];
    for (const entry of entries) {
      if ("folder" in entry) {
        this.count(entry.size ?? 0);
        taken.push({ ...entry, folder: await this.inner(entry) });
      } else {
        this.count(entry.size ?? (await sizeOf(entry)));
        taken.push(entry);
      }
    }
    return taken;
  }

  private marking(entries: Entry[]): Entry[] {
    const { factor } = this;
    if (factor === 1) return entries;
    return entries.map((entry) =>
      "folder" in entry ? entry : { ...entry, open: async () => mark(await entry.open(), factor) },
    );
  }

  private async inner({ folder, size }: FolderEntry): Promise<Folder> {
    if (size === 0) return folder;
    const { details } = folder;
    if (size !== undefined) return { list: () => bounded(folder, size, this.factor).list(), details };
    let listed: readonly Entry[];
    try {
      listed = await folder.list();
    } catch (error) {
      // A damaged folder does not hide its siblings.
      return { list: () => Promise.reject(error), details };
    }
    const entries = await this.take(listed);
    return { list: () => this.marking(entries), details };
  }

  private count(bytes: number): void {
    this.bytes += bytes;
    const work = this.bytes + ++this.entries * ENTRY_BYTES;
    // What an outer level let pass is not held against a container that adds little to it.
    if (work < this.size * 1.5 || work * this.outerFactor <= this.size * LIMITS.expansion) return;
    const detail = `its entries come to over ${grouped(LIMITS.expansion)} times the bytes that store them`;
    throw new RomwaveError("limit", detail);
  }
}

/** An entry that does not open holds nothing. It says why when it is asked for. */
async function sizeOf(entry: FileEntry): Promise<number> {
  try {
    return (await entry.open()).size;
  } catch (error) {
    if (error instanceof RomwaveError) return 0;
    throw error;
  }
}
