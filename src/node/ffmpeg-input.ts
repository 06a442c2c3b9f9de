import type { ByteReader } from "../core/byte-reader.ts";
import type { Format } from "../core/format.ts";

const MAGICS: readonly (readonly [number, string])[] = [
  [0, "fLaC"],
  [0, "OggS"],
  [0, "ID3"],
  [0, "wvpk"],
  [0, "MAC "],
  [0, "TTA1"],
  [0, "caff"],
  [0, ".snd"],
  [0, "\x1a\x45\xdf\xa3"],
  [0, "\x30\x26\xb2\x75"],
  [4, "ftyp"],
  [8, "AIFF"],
  [8, "AIFC"],
];
/** Streams of bare frames have no magic, so the extension vouches for them. */
const BARE_EXTENSIONS: readonly string[] = ["mp3", "mp2", "aac", "ac3"];

function hasMagic(head: ByteReader): boolean {
  return MAGICS.some(([offset, magic]) => head.has(offset, magic));
}

/** FLAC, MP3, Ogg and the like, through ffmpeg, with the loop that their tags give. It is in no default list. */
export const ffmpegInput: Format = {
  name: "FFmpeg",
  description: "Common audio, through ffmpeg",
  extensions: "flac ogg oga opus m4a mp4 aif aiff aifc wma wv ape tta caf au mka webm"
    .split(" ")
    .concat(BARE_EXTENSIONS),
  detect: ({ head, extension }) => hasMagic(head) || BARE_EXTENSIONS.includes(extension),
  parse: async (file) => (await import("./ffmpeg-probe.ts")).probe(file),
  isCostly: true,
};
