import type { Layout } from "../descriptor.ts";
import { counted, RomwaveError } from "../error.ts";
import type { RawAudio } from "../raw-audio.ts";

const NO_INTERLEAVE = 0xffffffff;

export function flat({ offset }: RawAudio): Layout {
  return { kind: "flat", offset };
}

export function isInterleaved({ interleave }: RawAudio): boolean {
  return interleave !== 0 && interleave !== NO_INTERLEAVE;
}

/** For codecs of one channel a plane. Without an interleave, every channel gets the same bytes, as in vgmstream. */
export function byChannel(raw: RawAudio): Layout {
  if (raw.channels === 1 && isInterleaved(raw)) return { kind: "flat", offset: raw.offset + (raw.firstSkip ?? 0) };
  return byGroup(raw, 1);
}

/** Planes of `size` channels each, whose interleave is given for one channel. A lone plane keeps its blocks. */
export function byGroup(raw: RawAudio, size: number): Layout {
  const { offset, channels } = raw;
  if (!isInterleaved(raw)) {
    if (channels === size) return flat(raw);
    return { kind: "planar", planes: Array.from({ length: channels / size }, () => ({ offset })) };
  }
  const scaled = (bytes: number | undefined): number | undefined => bytes && bytes * size;
  return {
    kind: "interleaved",
    offset,
    interleave: raw.interleave * size,
    lastInterleave: scaled(raw.lastInterleave),
    firstInterleave: scaled(raw.firstInterleave),
    firstSkip: scaled(raw.firstSkip),
    channelsPerPlane: size === 1 ? undefined : size,
  };
}

/** Returns `raw`, unless it has several channels and does not say how they take turns. */
export function needInterleave(raw: RawAudio): RawAudio {
  if (raw.channels === 1 || raw.interleave !== 0) return raw;
  throw new RomwaveError("malformed", `${raw.codec} with ${raw.channels} channels needs an interleave`);
}

/** Returns `raw`, unless the codec has no layout for that many channels. `known` says which it has. */
export function needChannels(raw: RawAudio, isKnown: boolean, known: string): RawAudio {
  if (isKnown) return raw;
  throw new RomwaveError(
    "unsupported",
    `${raw.codec} is ${known}, and cannot have ${counted(raw.channels, "channel")}`,
  );
}

/** The size of a frame, for codecs that take it from either field. */
export function needFrameSize({ codec, frameSize, interleave }: RawAudio): number {
  if (frameSize || interleave) return frameSize || interleave;
  throw new RomwaveError("malformed", `${codec} needs a frame size`, {
    hint: "frame_size in a TXTH, the interleave in GENH",
  });
}
