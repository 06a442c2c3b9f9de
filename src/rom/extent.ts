import { filler } from "../core/assembly.ts";
import type { ByteSource } from "../core/byte-source.ts";
import type { Extent } from "../core/container.ts";
import { counted, grouped, RomwaveError } from "../core/error.ts";

export function endOf({ offset, size }: Extent): number {
  return offset + size;
}

/** The bytes of an entry, or why they are not there. */
export function sliceOf(source: ByteSource, { offset, size }: Extent): ByteSource {
  if (size === 0) return filler(0);
  if (size < 0) throw new RomwaveError("malformed", "the entry ends before it starts", { offset });
  if (offset + size <= source.size) return source.slice(offset, size);
  const detail = `the entry has ${counted(size, "byte")}, but its container ends after ${grouped(source.size)}`;
  throw new RomwaveError("truncated", detail, { offset });
}
