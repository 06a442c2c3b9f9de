import type { ByteSource } from "../byte-source.ts";

const WINDOW_BYTES = 1 << 16;
/** More than the largest frame and the header after it. */
const REACH_BYTES = 0x2100;
const HEADER_BYTES = 10;

/** What the header of a self-delimiting frame says. */
export interface FrameHeader {
  readonly size: number;
  readonly samples: number;
  readonly channels: number;
  /** The bits that stay the same all through a stream. */
  readonly kind: number;
}

export interface Frame extends FrameHeader {
  readonly offset: number;
  /** Shorter than `size` where the data ends. */
  readonly bytes: Uint8Array;
  /** Bytes before it that were neither frames nor tags. */
  readonly gap: number;
}

export type ParseHeader = (bytes: Uint8Array, at: number) => FrameHeader | undefined;

/** The frames of a stream, a batch at a time. It steps over ID3 tags, and over whatever else lies between frames. */
export async function* walkFrames(data: ByteSource, parse: ParseHeader): AsyncGenerator<Frame[]> {
  let kind: number | undefined;
  let gap = 0;
  for (let base = 0; base + HEADER_BYTES <= data.size; ) {
    const bytes = await data.read(base, Math.min(WINDOW_BYTES + REACH_BYTES, data.size - base));
    const frames: Frame[] = [];
    let at = 0;
    while (at < WINDOW_BYTES && at + HEADER_BYTES <= bytes.length) {
      const header = parse(bytes, at);
      // Out of step, a header may be chance unless another follows it.
      const isTrusted = (found: FrameHeader): boolean =>
        (gap === 0 && kind !== undefined) ||
        at + found.size === bytes.length ||
        parse(bytes, at + found.size)?.kind === found.kind;
      if (header && header.kind === (kind ?? header.kind) && isTrusted(header)) {
        frames.push({ ...header, offset: base + at, bytes: bytes.subarray(at, at + header.size), gap });
        kind = header.kind;
        gap = 0;
        at += header.size;
      } else {
        const tag = gap === 0 ? tagSize(bytes, at) : 0;
        if (tag === 0) gap++;
        at += tag || 1;
      }
    }
    if (frames.length > 0) yield frames;
    base += at;
  }
}

function hasText(bytes: Uint8Array, at: number, text: string): boolean {
  return String.fromCharCode(...bytes.subarray(at, at + text.length)) === text;
}

function tagSize(bytes: Uint8Array, at: number): number {
  if (hasText(bytes, at, "TAG")) return 0x80;
  if (!hasText(bytes, at, "ID3")) return 0;
  // The size has seven bits a byte, and leaves out the header and any footer.
  const size = bytes.subarray(at + 6, at + 10).reduce((sum, byte) => sum * 128 + (byte & 0x7f), 0);
  return size + (bytes[at + 5] & 0x10 ? 20 : 10);
}
