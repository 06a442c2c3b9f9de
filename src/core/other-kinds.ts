import type { ByteReader } from "./byte-reader.ts";

/** A kind of file that we can name but not play. */
export interface OtherKind {
  readonly name: string;
  readonly description: string;
  readonly hint?: string | undefined;
}

const ASSET = "romwave asset converts it";
const COMMON_AUDIO = "any media player opens it";

/** Magic, name, description, and what to try. */
const KINDS: readonly (readonly [string, string, string, string?])[] = [
  ["SBNK", "SBNK", "a DS instrument bank", "play a sequence that uses it"],
  ["RGCN", "NCGR", "a DS picture", ASSET],
  ["RLCN", "NCLR", "a DS palette", ASSET],
  ["RECN", "NCER", "a set of DS sprite cells", ASSET],
  ["MESGbmg1", "BMG", "a set of messages", ASSET],
  ["GSEM1gmb", "BMG", "a set of messages", ASSET],
  ["NKMD", "NKM", "a course map", ASSET],
  ["RCSN", "NSCR", "a DS tile map", ASSET],
  ["RNAN", "NANR", "a DS sprite animation"],
  ["RTFN", "NFTR", "a DS font"],
  ["BMD0", "NSBMD", "a DS model"],
  ["BTX0", "NSBTX", "a set of DS textures"],
  ["\x89PNG", "PNG", "a picture"],
  ["\xff\xd8\xff\xe0", "JPEG", "a picture"],
  ["OggS", "Ogg", "Ogg audio", COMMON_AUDIO],
  ["fLaC", "FLAC", "FLAC audio", COMMON_AUDIO],
  ["ID3", "MP3", "MP3 audio", COMMON_AUDIO],
  ["MThd", "MIDI", "a MIDI file"],
  ["7z\xbc\xaf", "7z", "a 7-Zip archive", "unpack it first"],
  ["Rar!", "RAR", "a RAR archive", "unpack it first"],
];

export function otherKindOf(head: ByteReader): OtherKind | undefined {
  const found = KINDS.find(([magic]) => head.has(0, magic));
  return found && { name: found[1], description: found[2], hint: found[3] };
}

/** Whether `romwave asset` converts it. */
export function isAsset(head: ByteReader): boolean {
  return otherKindOf(head)?.hint === ASSET;
}
