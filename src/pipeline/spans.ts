import type { Framing } from "../core/codec.ts";
import type { InterleavedLayout, Layout, StreamDescriptor } from "../core/descriptor.ts";
import { RomwaveError } from "../core/error.ts";

/** A stretch of every plane, stored as blocks of one size at even distances. Every layout is a list of these. */
export interface Span {
  /** Its place within each plane. */
  readonly start: number;
  /** `Infinity` when it runs as far as is needed. */
  readonly length: number;
  /** `Infinity` when it is all one block. */
  readonly blockBytes: number;
  /** From one of a plane's blocks to its next. */
  readonly stride: number;
  /** Where each plane's first block lies. */
  readonly origins: readonly { readonly source: number; readonly offset: number }[];
}

export function planeCount(layout: Layout, channels: number): number {
  if (layout.kind === "planar") return layout.planes.length;
  if (layout.kind === "interleaved") return channels / (layout.channelsPerPlane ?? 1);
  return layout.kind === "blocked" ? channels : 1;
}

/** Where byte `position` of a plane lies, counted from that plane's origin in the span. */
export function offsetInSpan({ start, blockBytes, stride }: Span, position: number): number {
  const within = position - start;
  return within < blockBytes ? within : Math.floor(within / blockBytes) * stride + (within % blockBytes);
}

function row(offset: number, planes: number, spacing: number): Span["origins"] {
  const origins: { source: number; offset: number }[] = [];
  for (let plane = 0; plane < planes; plane++) origins.push({ source: 0, offset: offset + plane * spacing });
  return origins;
}

function solid(start: number, length: number, origins: Span["origins"]): Span {
  return { start, length, blockBytes: Infinity, stride: 0, origins };
}

/** The spans of a stream, in order. The last has no end, so that a wrong size field cannot cut the audio short. */
export function spansOf(stream: StreamDescriptor, framing: Framing): Span[] {
  const { layout } = stream;
  const planes = planeCount(layout, stream.channels);
  switch (layout.kind) {
    case "flat":
      return [solid(0, Infinity, row(layout.offset, 1, 0))];
    case "planar":
      return [
        solid(
          0,
          Infinity,
          layout.planes.map(({ offset, source = 0 }) => ({ offset, source })),
        ),
      ];
    case "interleaved":
      // A lone plane runs straight on, unless its blocks end in padding.
      if (planes === 1 && !(layout.interleave > framing.frameBytes && layout.interleave % framing.frameBytes > 0))
        return [solid(0, Infinity, row(layout.offset + (layout.firstSkip ?? 0), 1, 0))];
      return interleavedSpans(layout, planes, framing, stream.samples + (stream.skipSamples ?? 0));
    case "blocked": {
      let start = 0;
      return layout.blocks.map(({ offset, size, stride }) => {
        const span = solid(start, size, row(offset, planes, stride));
        start += size;
        return span;
      });
    }
    case "generated":
      return [];
  }
}

function interleavedSpans(
  layout: InterleavedLayout,
  planes: number,
  { frameBytes, frameSamples }: Framing,
  samples: number,
): Span[] {
  const { interleave, lastInterleave = 0, firstInterleave = 0, firstSkip = 0 } = layout;
  if (!(interleave > 0))
    throw new RomwaveError("malformed", `${planes} channels cannot have an interleave of ${interleave}`);
  const usable = (bytes: number): number => (bytes < frameBytes ? bytes : bytes - (bytes % frameBytes));
  const spans: Span[] = [];
  let start = 0;
  let offset = layout.offset;
  if (firstInterleave > 0) {
    spans.push(solid(0, usable(firstInterleave), row(offset + firstSkip, planes, firstSkip + firstInterleave)));
    start = usable(firstInterleave);
    offset += (firstSkip + firstInterleave) * planes;
  }
  const blockBytes = usable(interleave);
  const stride = interleave * planes;
  const origins = row(offset, planes, interleave);
  if (lastInterleave === 0 || blockBytes < frameBytes)
    return [...spans, { start, length: Infinity, blockBytes, stride, origins }];

  // The last blocks are those that the samples do not fill.
  const fullBlocks = Math.max(0, Math.floor((Math.floor(samples / frameSamples) * frameBytes - start) / blockBytes));
  const length = fullBlocks * blockBytes;
  if (length > 0) spans.push({ start, length, blockBytes, stride, origins });
  return [...spans, solid(start + length, Infinity, row(offset + fullBlocks * stride, planes, lastInterleave))];
}

/** How many bytes from the start of each plane lie within the sources: the least, and the sum up to `needed`. */
export function presentBytes(
  spans: readonly Span[],
  sizes: readonly number[],
  needed: number,
): { least: number; total: number } {
  const present = (spans[0]?.origins ?? []).map((_, plane) => {
    let bytes = 0;
    for (const span of spans) {
      const { source, offset } = span.origins[plane];
      const room = Math.max(0, sizes[source] - offset);
      const here = span.stride
        ? Math.floor(room / span.stride) * span.blockBytes + Math.min(room % span.stride, span.blockBytes)
        : room;
      bytes += Math.min(here, span.length);
      if (here < span.length) break;
    }
    return Math.min(bytes, needed);
  });
  return {
    least: present.length > 0 ? Math.min(...present) : 0,
    total: present.reduce((sum, bytes) => sum + bytes, 0),
  };
}
