import { grouped, RomwaveError } from "../core/error.ts";
import { checkLimit } from "../core/limits.ts";

export type LzDialect = "lz10" | "lz11" | "blz" | "yaz0";

/** Decompressed data, and how many bytes of the input it took. */
export interface Unpacked {
  readonly data: Uint8Array;
  readonly packedSize: number;
}

/** Decodes `size` bytes from groups of eight literals or matches that start at `start`. */
export function unpackLz(input: Uint8Array, start: number, size: number, dialect: LzDialect): Unpacked {
  const data = new Uint8Array(checkLimit("decompressedBytes", size, "bytes once decompressed"));
  const isYaz0 = dialect === "yaz0";
  const isLz11 = dialect === "lz11";
  const minDistance = dialect === "blz" ? 3 : 1;
  let at = start;
  let done = 0;
  for (let flags = 0, bit = 0; done < size && at < input.length; bit >>= 1) {
    if (bit === 0) {
      flags = isYaz0 ? ~input[at++] : input[at++];
      bit = 0x80;
    }
    if ((flags & bit) === 0) {
      data[done++] = input[at++];
      continue;
    }
    const form = input[at] >> 4;
    let length = form + (isLz11 ? 1 : isYaz0 ? 2 : 3);
    if (isLz11 && form === 0) {
      length = 0x11 + ((input[at] << 4) | (input[at + 1] >> 4));
      at += 1;
    } else if (isLz11 && form === 1) {
      length = 0x111 + (((input[at] & 0xf) << 12) | (input[at + 1] << 4) | (input[at + 2] >> 4));
      at += 2;
    }
    const distance = minDistance + (((input[at] & 0xf) << 8) | input[at + 1]);
    at += 2;
    if (isYaz0 && form === 0) length = 0x12 + input[at++];
    if (at > input.length) break;
    if (distance > done) {
      const place = dialect === "blz" ? {} : { offset: at - 2 };
      throw new RomwaveError("malformed", "the compressed data copies from before its start", place);
    }
    // Some compressors let the last match run past the end.
    for (const end = Math.min(size, done + length); done < end; done++) data[done] = data[done - distance];
  }
  if (done < size || at > input.length)
    throw new RomwaveError("truncated", `the compressed data ends before it has given its ${grouped(size)} bytes`);
  return { data, packedSize: at };
}
