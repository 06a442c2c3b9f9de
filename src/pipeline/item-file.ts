import { readUpTo } from "../core/byte-reader.ts";
import type { ByteSource } from "../core/byte-source.ts";
import { withPath } from "../core/error.ts";
import type { InputFile, ReadOptions, Warning } from "../core/input-file.ts";
import { extensionOf } from "../core/names.ts";
import { contextOf } from "./identify.ts";
import type { Item } from "./item.ts";
import { play } from "./play.ts";
import { openSource } from "./sound-source.ts";

const HEAD_BYTES = 0x200;

/** Holds a file's warnings until somebody asks for the file, so that passing over it is silent. */
export class Warnings {
  private readonly report: ReadOptions["onWarning"];
  private readonly seen: Set<string> = new Set();
  private held: Warning[] | undefined = [];

  constructor(report: ReadOptions["onWarning"]) {
    this.report = report;
  }

  add(warning: Warning): void {
    const key = `${warning.path}:${warning.line}:${warning.message}`;
    if (this.seen.has(key)) return;
    this.seen.add(key);
    if (this.held) this.held.push(warning);
    else this.report?.(warning);
  }

  release(): void {
    const { held = [] } = this;
    this.held = undefined;
    for (const warning of held) this.report?.(warning);
  }
}

const SHARED: WeakMap<Item, Map<string, Promise<unknown>>> = /* @__PURE__ */ new WeakMap();

function sharedIn<T>(folder: Item, key: string, make: () => Promise<T>): Promise<T> {
  const values = SHARED.get(folder) ?? new Map<string, Promise<unknown>>();
  SHARED.set(folder, values);
  if (!values.has(key)) values.set(key, make());
  return values.get(key) as Promise<T>;
}

/** An item's bytes as formats and containers see them. */
export async function inputFile(item: Item, source: ByteSource): Promise<InputFile> {
  const { environment, name, path } = item;
  const head = await readUpTo(source, 0, HEAD_BYTES).catch((error: unknown) => Promise.reject(withPath(error, path)));
  const file: InputFile = {
    name,
    path,
    source,
    head,
    size: source.size,
    extension: extensionOf(name),
    link: "link" in item.entry ? item.entry.link : undefined,
    options: item.options,
    kinds: [...environment.formats, ...environment.containers],
    warn: (message, place) => item.warnings.add({ path, ...place, message }),
    async sibling(relative) {
      const found = await item.findSibling(relative);
      const opened = await found?.file();
      opened?.source.release();
      return opened;
    },
    async hasSibling(wanted) {
      const directory = await item.parent?.directory();
      return Boolean(directory?.folder.find ? directory.folder.find(wanted) : await directory?.find(wanted));
    },
    shared: (key, make) => sharedIn(item.parent ?? item, key, make),
    siblingNames: async () => (await item.parent?.names()) ?? [],
    derive: (derivedName, bytes) => item.derive(derivedName, bytes).file(),
    openSound: async (subsong = 0) => (await (await item.nthAudio(subsong + 1)).load()).sound,
    openSource: (sound) => openSource(sound, contextOf(file, environment)),
    play: (sound, options) => play(sound, options, contextOf(file, environment)),
  };
  return file;
}
