import { DEFAULTS } from "./defaults.ts";
import type { Item } from "./pipeline/item.ts";
import { type Input, type InputOptions, openInput } from "./pipeline/open-input.ts";

export type { ByteReader } from "./core/byte-reader.ts";
export type { ByteSource } from "./core/byte-source.ts";
export type { Codec, DecodeContext, Decoder, FrameCodec, Framing, StreamCodec } from "./core/codec.ts";
export type { Container, Entry, Folder } from "./core/container.ts";
export type { ChannelGroup, ChannelSetup, Layout, Loop, StreamDescriptor } from "./core/descriptor.ts";
export { type ErrorCode, RomwaveError } from "./core/error.ts";
export type { Format } from "./core/format.ts";
export type { InputFile, NamedSource, Probe, Warning } from "./core/input-file.ts";
export type { PcmSource } from "./core/pcm-source.ts";
export type { AudioInfo, AudioStream, Playback, PlaybackOptions } from "./core/playback.ts";
export type { Sound } from "./core/sound.ts";
export { type AudioData, encodeWav, toAudioData } from "./output/audio-data.ts";
export { type SampleFormat, toWav, type WavOptions } from "./output/wav.ts";
export type { Item, ItemInfo } from "./pipeline/item.ts";
export type { Input, InputOptions } from "./pipeline/open-input.ts";
export type { OpenOptions } from "./pipeline/root.ts";
export type { StreamOptions, Track } from "./pipeline/track.ts";
export type { WalkOptions } from "./pipeline/walk.ts";

/** Opens an input with every built-in format, codec and container. */
export function open(input: Input, options: InputOptions = {}): Promise<Item> {
  return openInput(input, options, DEFAULTS);
}

/** Opens an input with only the formats, codecs and containers given, so that a bundler can drop the rest. */
export function openWith(input: Input, options: InputOptions): Promise<Item> {
  return openInput(input, options, { formats: [], codecs: [], containers: [] });
}
