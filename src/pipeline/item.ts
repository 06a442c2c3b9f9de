import type { ByteSource } from "../core/byte-source.ts";
import { type Entry, folderOf } from "../core/container.ts";
import type { Json } from "../core/descriptor.ts";
import { counted, RomwaveError, withPath } from "../core/error.ts";
import type { InputFile, ReadOptions } from "../core/input-file.ts";
import { checkLimit } from "../core/limits.ts";
import { didYouMean, indexName } from "../core/names.ts";
import { otherKindOf } from "../core/other-kinds.ts";
import { Directory, type Listed } from "./directory.ts";
import { contextOf, type Environment, type Identity, identify, loadSound, notAudio } from "./identify.ts";
import { inputFile, Warnings } from "./item-file.ts";
import { Track } from "./track.ts";
import { nthAudio, type WalkOptions, walk } from "./walk.ts";

/** What an item is. A file with several subsongs counts as a container of them. */
export interface ItemInfo {
  readonly type: "folder" | "container" | "audio" | "other";
  /** The short name of its format, where that is known. */
  readonly format?: string | undefined;
  readonly description?: string | undefined;
  /** Bytes as stored. Folders and subsongs have none. */
  readonly size?: number | undefined;
  /** The compression that was looked through, outermost first. */
  readonly compression?: readonly string[] | undefined;
}

/** Where an item stands, beyond what its entry says. */
interface Place {
  readonly name: string;
  readonly path: string;
  readonly parent?: Item | undefined;
  /** Containers, wrappers and inclusions around it. */
  readonly depth: number;
  /** Set for a file that another refers to, whose warnings it shares. */
  readonly referrer?: Item | undefined;
  /** Set for a container that a path only goes through. */
  readonly isPassage?: boolean | undefined;
  readonly subsong?: number | undefined;
}

/** A file, a folder or an entry of a container. Nothing is read until a method needs it. */
export class Item {
  readonly name: string;
  /** The path that it was opened by, then the names below that, joined by slashes. */
  readonly path: string;
  /** @internal */ readonly parent: Item | undefined;
  /** @internal */ readonly environment: Environment;
  /** @internal */ readonly entry: Entry;
  /** @internal */ readonly options: ReadOptions;
  /** @internal */ readonly warnings: Warnings;
  /** @internal */ readonly place: Place;
  private source: Promise<ByteSource> | undefined;
  private identified: Promise<Identity> | undefined;
  private contents: Promise<Directory | undefined> | undefined;
  private hasSubsongs: boolean = false;
  /** The child last opened, so that paths that share a start share its parsing. */
  private recent: Item | undefined;

  /** @internal */
  constructor(environment: Environment, entry: Entry, place: Place) {
    this.name = place.name;
    this.path = place.path;
    this.parent = place.parent;
    this.environment = environment;
    this.entry = entry;
    this.place = place;
    // A given TXTH is for the files asked for, not for those around them or those that they refer to.
    this.options =
      place.referrer || place.isPassage ? { ...environment.options, txth: undefined } : environment.options;
    this.warnings = place.referrer?.warnings ?? new Warnings(environment.options.onWarning);
  }

  /** What it is. Audio with a damaged header is still `audio`: `track` says what is wrong. */
  async info(): Promise<ItemInfo> {
    if ("folder" in this.entry) return { type: "folder" };
    const identity = await this.identity();
    const wrappers = identity.wrappers.map(({ container }) => container.name);
    const kind =
      identity.type === "container"
        ? identity.container
        : identity.type === "audio"
          ? identity.format
          : otherKindOf(identity.file.head);
    return {
      type: (await this.directory()) ? "container" : identity.type,
      format: kind?.name,
      description: kind?.description,
      size: this.place.subsong === undefined ? (await this.bytes()).size : undefined,
      compression: wrappers.length > 0 ? wrappers : undefined,
    };
  }

  /** A container's own facts, such as a ROM's title or an SDAT's tables. */
  async details(): Promise<{ readonly [key: string]: Json | undefined }> {
    return (await this.directory())?.folder.details ?? {};
  }

  /** What is directly inside; nothing, for a plain file. */
  async list(): Promise<Item[]> {
    return (await this.listing()).map((listed) => this.child(listed));
  }

  /** The item at a path below this one, through any containers. */
  async open(path: string): Promise<Item> {
    let item: Item = this;
    const names = path.split("/").filter((name) => name !== "" && name !== ".");
    for (const [index, name] of names.entries()) {
      const listed = await (await item.directory())?.find(name);
      if (!listed) throw await item.noEntry(name);
      if (item.recent?.name !== listed.name) item.recent = item.child(listed);
      if (index + 1 < names.length && item.recent.options.txth) {
        const passage: Item = item.child(listed, { isPassage: true });
        if (await passage.holds(names[index + 1])) item.recent = passage;
      }
      item = item.recent;
    }
    return item;
  }

  /** Its bytes as stored, compressed or not. */
  bytes(): Promise<ByteSource> {
    this.source ??= this.at(async () => {
      if ("folder" in this.entry) throw new RomwaveError("option", "this is a folder, not a file");
      return this.entry.open();
    });
    return this.source;
  }

  /** The file's audio, or the `number`th track inside a container, counted from 1. */
  async track(number: number = 1): Promise<Track> {
    return (await this.nthAudio(number)).load();
  }

  /** Every track in or below this item. Files that are not audio are passed over. */
  async *tracks(options: WalkOptions = {}): AsyncGenerator<Track> {
    for await (const item of walk(this, options)) {
      const track = await item.load().catch((error: unknown) => {
        if (!options.onError || !(error instanceof RomwaveError)) throw error;
        options.onError(error);
      });
      if (track) yield track;
    }
  }

  /** Lets go of its open file. */
  async close(): Promise<void> {
    // What lies inside a container is read from the container's file.
    let item: Item | undefined = this;
    while (item.recent) item = item.recent;
    for (; item; item = item.parent) (await item.source?.catch(() => undefined))?.release();
  }

  /** @internal */
  async file(): Promise<InputFile> {
    return inputFile(this, await this.bytes());
  }

  /** @internal */
  identity(): Promise<Identity> {
    if (this.place.subsong !== undefined && this.parent) return this.parent.identity();
    this.identified ??= this.at(async () => {
      let { depth } = this.place;
      checkLimit("nesting", depth, "containers and included files inside each other");
      const identity = await identify(await this.file(), this.environment, (_, contents) => {
        checkLimit("nesting", ++depth, "layers of compression and containers");
        return inputFile(this, contents);
      });
      this.noteExtension(identity);
      return identity;
    });
    return this.identified;
  }

  /** @internal */
  directory(): Promise<Directory | undefined> {
    this.contents ??= this.at(async () => {
      if ("folder" in this.entry) return new Directory(this.entry.folder);
      if (this.place.subsong !== undefined) return undefined;
      const identity = await this.identity();
      if (identity.type === "container") {
        this.warnings.release();
        return new Directory(identity.folder);
      }
      const count = checkLimit("entries", (identity.type === "audio" && identity.sound?.subsongs) || 1, "subsongs");
      this.hasSubsongs = count > 1;
      if (!this.hasSubsongs) return undefined;
      return new Directory(
        folderOf(Array.from({ length: count }, (_, n) => ({ name: indexName(n), open: () => this.bytes() }))),
      );
    });
    return this.contents;
  }

  /** @internal */
  async listing(): Promise<readonly Listed[]> {
    return this.at(async () => (await (await this.directory())?.list()) ?? []);
  }

  /** @internal */
  async names(): Promise<string[]> {
    return (await this.listing()).map(({ name }) => name);
  }

  /** @internal */
  child({ name, entry }: Listed, more: Pick<Place, "isPassage"> = {}): Item {
    const { depth, referrer } = this.place;
    return new Item(this.environment, entry, {
      name,
      path: this.path === "" || /[/\\]$/.test(this.path) ? this.path + name : `${this.path}/${name}`,
      parent: this,
      depth: "folder" in this.entry ? depth : depth + 1,
      referrer,
      ...more,
      subsong: this.hasSubsongs ? Number(name) : undefined,
    });
  }

  /** @internal */
  nthAudio(number: number): Promise<Item> {
    return this.at(() => nthAudio(this, number));
  }

  /** @internal The track of an item that is one piece of audio. */
  async load(): Promise<Track> {
    const identity = await this.identity();
    if (identity.type !== "audio") throw notAudio(identity.file);
    const { subsong = 0 } = this.place;
    if (identity.error) throw identity.error;
    const { file, format } = identity;
    const sound = (subsong === 0 && identity.sound) || (await loadSound(file, format, subsong, this.environment));
    const owner = this.place.subsong === undefined ? this : this.parent;
    if (!this.place.referrer) owner?.warnings.release();
    return new Track(this.name, sound, contextOf(file, this.environment, this.path));
  }

  /** @internal A file that this one refers to by a relative path. */
  async findSibling(path: string): Promise<Item | undefined> {
    let item = this.parent;
    for (const name of path.split(/[/\\]/)) {
      if (!item || name === "" || name === ".") continue;
      const directory = await item.directory();
      const entry = name === ".." ? directory?.folder.find?.(name) : undefined;
      const listed = entry ? { name, entry } : name === ".." ? undefined : await directory?.find(name);
      item = listed ? item.child(listed) : name === ".." ? item.parent : undefined;
    }
    return item && "open" in item.entry ? this.refer(item.entry, item.place) : undefined;
  }

  /** @internal */
  derive(name: string, source: ByteSource): Item {
    return this.refer({ name, open: () => source }, { ...this.place, name, subsong: undefined });
  }

  private holds(name: string): Promise<boolean> {
    return this.directory().then(
      async (directory) => (await directory?.find(name)) !== undefined,
      () => false,
    );
  }

  private refer(entry: Entry, place: Place): Item {
    return new Item(this.environment, entry, { ...place, depth: this.place.depth + 1, referrer: this });
  }

  /** Inside a game, names are whatever its makers chose; on disk, a wrong one is worth a word. */
  private noteExtension(identity: Identity): void {
    const { extension } = identity.file;
    if (identity.type !== "audio" || identity.format.adopts || identity.wrappers.length > 0 || this.place.depth > 0)
      return;
    if (extension === "" || identity.format.extensions.includes(extension)) return;
    identity.file.warn(`the extension is .${extension}, but the content is ${identity.format.name}`);
  }

  private async noEntry(name: string): Promise<RomwaveError> {
    if (!(await this.directory())) {
      return new RomwaveError("missing", `there is no "${name}" inside, as this is no folder or container`, {
        path: this.path,
      });
    }
    const names = await this.names();
    const hint = didYouMean(name, names) ?? `romwave list shows its ${counted(names.length, "entry", "entries")}`;
    return new RomwaveError("missing", `there is no entry "${name}"`, { path: this.path, hint });
  }

  private at<T>(task: () => Promise<T>): Promise<T> {
    return task().catch((error: unknown) => Promise.reject(withPath(error, this.path)));
  }
}
