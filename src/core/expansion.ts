import type { ByteSource } from "./byte-source.ts";
import type { Entry, Extent } from "./container.ts";
import { grouped, RomwaveError } from "./error.ts";
import { LIMITS } from "./limits.ts";

/** A blank picture or map shrinks to nearly nothing, and is harmless. */
const SMALL_BYTES = 1 << 20;

const factors: WeakMap<ByteSource, number> = /* @__PURE__ */ new WeakMap();

/**
 * Compression multiplies bytes, and so do entries that share theirs. Nested, that lets a small file hold work without
 * end while each layer stays within its limits, so the product is carried down from each source to those inside it.
 */
export class Expansion {
  private readonly factor: number;

  /** `bytes` is the size of all that `source` holds. */
  constructor(source: ByteSource, bytes: number, isCompression: boolean = false) {
    const own = Math.max(1, bytes / Math.max(1, source.size));
    this.factor = (factors.get(source) ?? 1) * own;
    if (this.factor <= LIMITS.expansion || (isCompression ? bytes <= SMALL_BYTES : own < 1.5)) return;
    const detail = `the contents come to ${grouped(Math.round(this.factor))} times the bytes that store them`;
    throw new RomwaveError("limit", `${detail}, but the limit is ${grouped(LIMITS.expansion)}`);
  }

  /** For a container's entries. Those that lie outside it will not open, and do not count. */
  static ofEntries(source: ByteSource, extents: Iterable<Extent | undefined>): Expansion {
    let bytes = 0;
    for (const extent of extents)
      if (extent && extent.size > 0 && extent.offset + extent.size <= source.size) bytes += extent.size;
    return new Expansion(source, bytes);
  }

  mark(inner: ByteSource): ByteSource {
    factors.set(inner, this.factor);
    return inner;
  }

  /** The same entries, each of which marks what it opens. */
  markAll(entries: readonly Entry[]): Entry[] {
    return entries.map((entry) =>
      "folder" in entry
        ? { ...entry, folder: { list: async () => this.markAll(await entry.folder.list()) } }
        : { ...entry, open: async () => this.mark(await entry.open()) },
    );
  }
}
