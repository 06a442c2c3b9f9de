import { RestartingSource } from "../../codecs/restarting-source.ts";
import { type ByteSource, chunksOf, joinSources } from "../core/byte-source.ts";
import type { DecodeContext } from "../core/codec.ts";
import type { StreamDescriptor } from "../core/descriptor.ts";
import { RomwaveError } from "../core/error.ts";
import { checkLimit } from "../core/limits.ts";
import { clamp16, type PcmSource } from "../core/pcm-source.ts";
import { runFfmpeg } from "./ffmpeg.ts";
import { headerFor } from "./ffmpeg-headers.ts";
import { withIndexFirst } from "./ffmpeg-mp4.ts";

/** ffmpeg chooses among these by content. Playlists and scripts, which name other things to open, are not here. */
const AUDIO_FORMATS =
  "aac,ac3,adx,aiff,amr,ape,asf,au,avi,bink,binka,caf,dts,dtshd,eac3,flac,flv,loas,matroska,mov,mp3,mpc,mpc8,mpeg," +
  "mpegts,ogg,oma,rm,smk,spdif,tak,truehd,tta,voc,w64,wav,wv,xmv,xwma";

/** The options by which ffmpeg reads a file with a header of its own. */
export const ANY_AUDIO: readonly string[] = ["-format_whitelist", AUDIO_FORMATS];

export function ffmpegSource(stream: StreamDescriptor, data: ByteSource, context: DecodeContext): PcmSource {
  return new RestartingSource(stream, data, context, () => decode(stream, data, context.warn));
}

/** Decodes all of the data, to count its samples. */
export async function measure(stream: StreamDescriptor, data: ByteSource): Promise<number> {
  let count = 0;
  for await (const pcm of decode(stream, data)) {
    count += pcm.length;
    checkLimit("samples", Math.floor(count / stream.channels), "samples");
  }
  return Math.floor(count / stream.channels) - (stream.skipSamples ?? 0);
}

async function* decode(
  stream: StreamDescriptor,
  data: ByteSource,
  warn?: (message: string) => void,
): AsyncGenerator<Int16Array> {
  const header = headerFor(stream, data.size);
  const task = `decode ${stream.codec === "ffmpeg" ? "this audio" : stream.codec.toUpperCase()}`;
  let complaint: string | undefined;
  let hasAudio = false;
  const output = runFfmpeg({
    task,
    input: chunksOf(header ? joinSources([header, data]) : await withIndexFirst(data)),
    inputOptions: [
      ...(header ? ["-f", "wav"] : ANY_AUDIO),
      // A delay that is given takes the place of the one that ffmpeg would find.
      ...(stream.skipSamples === undefined ? [] : ["-flags2", "+skip_manual"]),
    ],
    output: ["-map", "0:a:0", "-ac", String(stream.channels), "-f", "s16le", "pipe:1"],
    failure: "malformed",
    onComplaint(message) {
      complaint = message;
      if (hasAudio) warn?.(`ffmpeg: ${message}`);
    },
  });
  let odd: Uint8Array = new Uint8Array(0);
  for await (const chunk of output) {
    const bytes = new Uint8Array(odd.length + chunk.length);
    bytes.set(odd);
    bytes.set(chunk, odd.length);
    const pcm = new Int16Array(bytes.buffer, 0, bytes.length >> 1);
    odd = bytes.subarray(pcm.byteLength);
    // ffmpeg's ATRAC3 is upside down beside that of Sony's tools.
    if (stream.codec === "atrac3") for (let i = 0; i < pcm.length; i++) pcm[i] = clamp16(-pcm[i]);
    hasAudio = true;
    yield pcm;
  }
  if (!hasAudio) throw new RomwaveError("malformed", `ffmpeg could not ${task}: ${complaint ?? "it found no samples"}`);
}
