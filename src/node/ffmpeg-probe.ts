import { ByteReader } from "../core/byte-reader.ts";
import { chunksOf } from "../core/byte-source.ts";
import type { Loop, StreamDescriptor } from "../core/descriptor.ts";
import type { InputFile } from "../core/input-file.ts";
import { checkLimit } from "../core/limits.ts";
import { countMpegSamples, mpegHeader } from "../core/raw/mpeg-frames.ts";
import type { Sound } from "../core/sound.ts";
import { runFfmpeg } from "./ffmpeg.ts";
import { ANY_AUDIO, measure } from "./ffmpeg-decode.ts";
import { withIndexFirst } from "./ffmpeg-mp4.ts";

const MOST_MP3_PADDING = 0xfff;

/** Asks ffmpeg for a file's rate, channels and tags, and counts its samples, as headers only estimate them. */
export async function probe(file: InputFile): Promise<Sound> {
  const [au, metadata] = await Promise.all([
    // Sun's header has its fields at fixed places.
    ask(file, ["-map", "0:a:0", "-frames:a", "0", "-map_metadata", "-1", "-f", "au"]),
    // Ogg keeps its tags with the stream, and the others with the file.
    ask(file, ["-map_metadata", "0", "-map_metadata", "0:s:a:0", "-map_chapters", "-1", "-f", "ffmetadata"]),
  ]);
  const header = new ByteReader(au, "big");
  const tags = parseTags(new TextDecoder().decode(metadata));
  const stream: StreamDescriptor = {
    format: "FFmpeg",
    sampleRate: header.u32(0x10),
    channels: header.u32(0x14),
    samples: 0,
    name: tags.get("TITLE"),
    codec: "ffmpeg",
    layout: { kind: "flat", offset: 0 },
  };
  const samples = await withoutPadding(await measure(stream, file.source), file);
  return { descriptor: { ...stream, samples, loop: taggedLoop(tags, samples, file) } };
}

/** From a pipe, ffmpeg drops the delay that an MP3 states, but not its padding. */
async function withoutPadding(decoded: number, { head, source }: InputFile): Promise<number> {
  if (!head.has(0, "ID3") && !mpegHeader(head.bytes, 0)) return decoded;
  // Other formats may start with an ID3 tag too.
  const stated = await countMpegSamples(source).catch(() => decoded);
  return stated < decoded && decoded - stated <= MOST_MP3_PADDING ? stated : decoded;
}

async function ask(file: InputFile, output: readonly string[]): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of runFfmpeg({
    task: "read this audio",
    input: chunksOf(await withIndexFirst(file.source)),
    inputOptions: ANY_AUDIO,
    output: [...output, "pipe:1"],
    failure: "malformed",
  })) {
    size = checkLimit("tableBytes", size + chunk.length, "bytes of tags");
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Lines of `key=value`, in which a backslash quotes the next character. Keys lose their case and punctuation. */
function parseTags(text: string): Map<string, string> {
  const tags = new Map<string, string>();
  for (const line of text.split(/(?<!\\)\n/)) {
    const equals = line.indexOf("=");
    const key = line.slice(0, equals).replace(/[_ -]/g, "").toUpperCase();
    if (equals > 0) tags.set(key, line.slice(equals + 1).replace(/\\(.)/gs, "$1"));
  }
  return tags;
}

/** LOOPSTART, with LOOPLENGTH or LOOPEND, in samples. A loop with neither runs to the end. */
function taggedLoop(tags: ReadonlyMap<string, string>, samples: number, file: InputFile): Loop | undefined {
  const [start, length, end] = ["LOOPSTART", "LOOPLENGTH", "LOOPEND"].map((key) => {
    const value = tags.get(key)?.trim();
    if (value === undefined || /^\d+$/.test(value)) return value ? Number(value) : undefined;
    file.warn(`the tag ${key} is no count of samples, and was ignored`);
    return undefined;
  });
  if (start === undefined) return undefined;
  return { start, end: length ? start + length : end || samples };
}
