import type { StreamDescriptor } from "../core/descriptor.ts";
import { hex } from "../core/error.ts";
import type { AudioInfo } from "../core/playback.ts";
import type { Track } from "../pipeline/track.ts";
import { clock } from "./report.ts";
import { VERSION } from "./version.ts";

/** A track as it is about to be played, with what vgmstream-cli says about such a thing. */
export interface Subject {
  readonly track: Track;
  readonly output: AudioInfo;
  /** The description of its format. */
  readonly header: string;
  /** The stream's name, where it has one apart from its file's. */
  readonly name: string | undefined;
  /** Its number if one was asked for, else 0. */
  readonly index: number;
  /** 0 for a file that is just one track. */
  readonly total: number;
  readonly loop: StreamDescriptor["loop"];
  readonly isLoopIgnored: boolean;
}

export function codecDescription({ descriptor, context }: Track): string {
  return context.codecs.find(({ name }) => name === descriptor.codec)?.description ?? descriptor.codec;
}

function layoutName({ layout, channels }: StreamDescriptor): string {
  if (layout.kind === "interleaved") return channels > 1 ? "interleave" : "flat";
  return layout.kind === "planar" ? "flat" : layout.kind;
}

function bitrate({ dataSize = 0, sampleRate, samples }: StreamDescriptor): number {
  return Math.floor((dataSize * 8 * sampleRate) / samples);
}

/** The fields of `vgmstream-cli -I`. */
export function vgmstreamJson({ track, output, header, name, index, total, loop }: Subject): object {
  const stream = track.descriptor;
  return {
    version: VERSION,
    sampleRate: output.sampleRate,
    channels: output.channels,
    mixingInfo: { inputChannels: stream.channels, outputChannels: output.channels },
    channelLayout: stream.channelMask ?? null,
    loopingInfo: loop ?? null,
    numberOfSamples: stream.samples,
    encoding: codecDescription(track),
    layout: layoutName(stream),
    metadataSource: header,
    bitrate: bitrate(stream),
    streamInfo: { index, name: name ?? null, total },
    playSamples: Number.isFinite(output.samples) ? output.samples : null,
  };
}

/** The lines of `vgmstream-cli -m`, whose labels scripts search for. */
export function vgmstreamLines({ track, output, header, name, index, total, loop, isLoopIgnored }: Subject): string[] {
  const stream = track.descriptor;
  const { layout } = stream;
  const time = (samples: number, rate: number = stream.sampleRate): string => `(${clock(samples, rate)} seconds)`;
  const isMixed = output.channels !== stream.channels;
  const blocks = layout.kind === "interleaved" && stream.channels > 1 ? layout : undefined;
  const lines = [
    `sample rate: ${output.sampleRate} Hz`,
    `channels: ${stream.channels}`,
    isMixed && `input channels: ${stream.channels}`,
    isMixed && `output channels: ${output.channels}`,
    loop && isLoopIgnored && "looping: disabled",
    loop && `loop start: ${loop.start} samples ${time(loop.start)}`,
    loop && `loop end: ${loop.end} samples ${time(loop.end)}`,
    `stream total samples: ${stream.samples} ${time(stream.samples)}`,
    `encoding: ${codecDescription(track)}`,
    `layout: ${layoutName(stream)}`,
    blocks && `interleave: ${hex(blocks.interleave)} bytes`,
    blocks?.lastInterleave &&
      blocks.lastInterleave !== blocks.interleave &&
      `interleave last block: ${hex(blocks.lastInterleave)} bytes`,
    `metadata from: ${header}`,
    `bitrate: ${Math.floor(bitrate(stream) / 1000)} kbps`,
    total > 1 && `stream count: ${total}`,
    total > 1 && `stream index: ${index || 1}`,
    name && `stream name: ${name}`,
    Number.isFinite(output.samples) &&
      `play duration: ${output.samples} samples ${time(output.samples, output.sampleRate)}`,
  ];
  return lines.filter((line) => typeof line === "string" && line !== "") as string[];
}
