import { dirname, resolve } from "node:path";
import { RomwaveError, withPath } from "../core/error.ts";
import type { AudioInfo, Playback } from "../core/playback.ts";
import { runFfmpeg } from "./ffmpeg.ts";
import { makeFolders } from "./folders.ts";
import { replaceFile } from "./output-file.ts";
import { wavChunks } from "./wav-chunks.ts";

interface Encoding {
  readonly name: string;
  readonly mostChannels: number;
  /** The rates that it has, in rising order, if it does not have all. */
  readonly rates?: readonly number[];
  options(audio: AudioInfo): string[];
}

const VORBIS: Encoding = {
  name: "Ogg Vorbis",
  mostChannels: 8,
  options: () => ["-c:a", "libvorbis", "-q:a", "6", "-fflags", "+bitexact", "-f", "ogg"],
};

const ENCODINGS = {
  flac: { name: "FLAC", mostChannels: 8, options: () => ["-c:a", "flac", "-f", "flac"] },
  ogg: VORBIS,
  oga: VORBIS,
  opus: {
    name: "Opus",
    mostChannels: 255,
    rates: [48000],
    options: ({ channels }) => [
      ...["-c:a", "libopus", "-b:a", `${80 * channels}k`],
      // A surround mapping would take one channel of a layered song for the subwoofer's, and filter it.
      ...(channels > 2 ? ["-mapping_family", "255"] : []),
      ...["-fflags", "+bitexact", "-f", "opus"],
    ],
  },
  mp3: {
    name: "MP3",
    mostChannels: 2,
    rates: [8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000],
    options: () => ["-c:a", "libmp3lame", "-q:a", "2", "-id3v2_version", "3", "-f", "mp3"],
  },
} satisfies Record<string, Encoding>;

export type CompressedExtension = keyof typeof ENCODINGS;

/** Writes a playback through ffmpeg, whole or not at all, with its title and its loop as tags. */
export async function saveCompressed(
  playback: Playback,
  path: string,
  extension: CompressedExtension,
  title: string,
): Promise<void> {
  const { name, mostChannels, rates, options }: Encoding = ENCODINGS[extension];
  if (playback.channels > mostChannels) {
    throw new RomwaveError("option", `${name} holds at most ${mostChannels} channels, not ${playback.channels}`, {
      path,
      hint: "choose some of them, or write WAV or Opus",
    });
  }
  const rate = rates?.find((offered) => offered >= playback.sampleRate) ?? rates?.at(-1) ?? playback.sampleRate;
  // An argument can hold no zero byte, and systems limit its length.
  const tags = [`title=${title.replace(/\p{Cc}/gu, " ").slice(0, 1024)}`, ...loopTags(playback, rate)];
  await replaceFile(path, async (temporary) => {
    makeFolders(dirname(temporary));
    // FLAC's length and MP3's delay are filled in last, so the output cannot be a pipe.
    const target = ["-protocol_whitelist", "file", "-y", `file:${resolve(temporary)}`];
    const run = runFfmpeg({
      task: `write ${name}`,
      input: wavChunks(playback, {}),
      inputOptions: ["-f", "wav"],
      output: [...tags.flatMap((tag) => ["-metadata", tag]), "-ar", String(rate), ...options(playback), ...target],
      failure: "io",
      onComplaint: (message) => {
        // Some versions report a full disk and still exit with 0.
        throw new RomwaveError("io", `ffmpeg could not write ${name}: ${message}`);
      },
    });
    for await (const _ of run);
  }).catch((error: unknown) => Promise.reject(withPath(error, path)));
}

/** In samples of the output, whose rate may not be the playback's. */
function loopTags({ loop, sampleRate }: AudioInfo, rate: number): string[] {
  if (!loop) return [];
  const [start, end] = [loop.start, loop.end].map((sample) => Math.round((sample * rate) / sampleRate));
  return [`LOOPSTART=${start}`, `LOOPLENGTH=${end - start}`];
}
