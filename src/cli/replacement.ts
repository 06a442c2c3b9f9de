import { type ByteSource, bytesSource } from "../core/byte-source.ts";
import type { Loop, StreamDescriptor } from "../core/descriptor.ts";
import { RomwaveError } from "../core/error.ts";
import type { Format } from "../core/format.ts";
import { isAsset } from "../core/other-kinds.ts";
import { encode, optionsLike } from "../encode/index.ts";
import type { EncodeOptions } from "../encode/options.ts";
import { loadWriter } from "../encode/registry.ts";
import { ffmpegInput } from "../node/ffmpeg-input.ts";
import type { Item } from "../pipeline/item.ts";
import type { Track } from "../pipeline/track.ts";
import { PALETTE_FLAGS } from "./asset-flags.ts";
import { type Flags, UsageError, type Values } from "./command.ts";
import { ENCODE_FLAGS, encodeOptions } from "./encode-flags.ts";
import { noteWarning } from "./report.ts";
import { inputOpener, READ_FLAGS } from "./shared-flags.ts";

/** Up to this many samples, a wave may be a few cycles of a note, whose every sample counts. */
const SHORT_LOOP = 4096;

export const REPLACEMENT_FLAGS = {
  raw: { type: "boolean", describe: "Put NEW in as it is, without encoding or converting it" },
  ...ENCODE_FLAGS,
  ...READ_FLAGS,
  ...PALETTE_FLAGS,
} as const satisfies Flags;

/**
 * The bytes to put in the place of `target`, before any compression that it had. Audio in another format than the
 * target's, or for which an encoding option is given, is encoded to match the target. The PNG or JSON of an asset is
 * converted back.
 */
export async function replacementFor(
  target: Item,
  path: string,
  values: Values<typeof REPLACEMENT_FLAGS>,
): Promise<ByteSource> {
  const encodingFlag = Object.keys(ENCODE_FLAGS).find((name) => name in values);
  const item = await (await inputOpener(values, { formats: [ffmpegInput] }))(path);
  const wanted = values.raw ? undefined : await audioFormatOf(target);
  const isForAsset = !wanted && !values.raw && isAsset((await target.identity()).file.head);
  const paletteFlag = Object.keys(PALETTE_FLAGS).find((name) => name in values);
  if (paletteFlag && !isForAsset) throw new UsageError(`--${paletteFlag} is for converting a picture`);
  if (!wanted) {
    const reason = values.raw ? "--raw puts the file in as it is" : `${target.path} is not audio`;
    if (encodingFlag) throw new UsageError(`--${encodingFlag} is for encoding, but ${reason}`);
    const converted = isForAsset && (await (await import("./asset-files.ts")).convertedFor(target, item, values));
    return converted ? bytesSource(converted) : item.bytes();
  }
  const given = await audioFormatOf(item);
  // Audio with no header is known only by the TXTH beside the target, so its like cannot be recognised.
  if (given ? given.name === wanted.name && !encodingFlag : wanted.adopts) return item.bytes();
  if (!given) {
    const hint = "--raw puts it in as it is";
    throw new RomwaveError("unrecognised", `this is not audio that can take the place of a ${wanted.name}`, {
      path,
      hint,
    });
  }
  const key = values.key ?? values.encrypt;
  const old = await (key === undefined ? target : await (await inputOpener({ key }))(target.path)).load();
  const track = await item.track();
  const options = { ...(await matching(old, track)), ...encodeOptions(values, track.descriptor.sampleRate) };
  const onWarning = (message: string): void => noteWarning({ path, message });
  // The old track table is for the old number of channels.
  const tracks = options.mix === old.descriptor.channels ? options.tracks : undefined;
  return bytesSource(await encode(track, { ...options, tracks, onWarning }));
}

async function audioFormatOf(item: Item): Promise<Format | undefined> {
  const identity = "folder" in item.entry ? undefined : await item.identity();
  return identity?.type === "audio" ? identity.format : undefined;
}

/** A game waits for a one-shot sound to end, and expects music not to, so the old entry decides whether it loops. */
async function matching(old: Track, { descriptor }: Track): Promise<EncodeOptions> {
  const like = await optionsLike(old);
  const loop = old.descriptor.loop ? (descriptor.loop ?? (await wholeLoop(descriptor, like))) : false;
  if (old.sound.sources?.length !== 2) return { ...like, loop };
  // The entry is one side of a pair of files.
  const side = old.sound.sameAs === undefined ? 0 : 1;
  return { ...like, loop, mix: 1, channels: [Math.min(side, descriptor.channels - 1)] };
}

/** A long wave with no seam of its own to keep loses a few samples, rather than be repeated to fit its format. */
async function wholeLoop({ samples, sampleRate }: StreamDescriptor, like: EncodeOptions): Promise<Loop> {
  const { loopLengthAlignment = 1 } = (await loadWriter(like.format)).limits({ codec: like.codec }, 1);
  const isCut = sampleRate === like.sampleRate && samples > SHORT_LOOP;
  return { start: 0, end: samples - (isCut ? samples % loopLengthAlignment : 0) };
}
