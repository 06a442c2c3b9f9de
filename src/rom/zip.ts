import { type ByteReader, readRange, readUpTo } from "../core/byte-reader.ts";
import type { ByteSource } from "../core/byte-source.ts";
import { type Entry, type Folder, folderOf } from "../core/container.ts";
import { grouped, RomwaveError } from "../core/error.ts";
import type { InputFile } from "../core/input-file.ts";
import { checkLimit, LIMITS } from "../core/limits.ts";
import { decodeName } from "../core/text.ts";
import { sliceOf } from "./extent.ts";

const END_BYTES = 22;
const RECORD_BYTES = 46;
/** A field that holds this has its value in the Zip64 extra field. */
const IN_ZIP64 = 0xffffffff;
const METHODS: Readonly<Record<number, string>> = {
  9: "Deflate64",
  12: "bzip2",
  14: "LZMA",
  93: "Zstandard",
  95: "xz",
};

interface Member {
  readonly path: string;
  readonly isEncrypted: boolean;
  readonly method: number;
  readonly crc: number;
  readonly size: number;
  readonly packedSize: number;
  readonly headerOffset: number;
}

/** The directory is read here, since fflate reads one only from a whole file in memory; fflate does the inflating. */
export async function openZip({ source, warn }: InputFile): Promise<Folder> {
  const members = readMembers(await readDirectory(source), warn);
  // The smallest have the first claim, so that a bomb does not take its siblings with it.
  let budget = Math.max(LIMITS.decompressedBytes, source.size * LIMITS.zipExpansion);
  const bombs = new Set(
    members
      .toSorted((a, b) => a.size - b.size)
      .filter(({ size }) => {
        budget -= size;
        return budget < 0;
      }),
  );
  const folders = new Map<string, Entry[]>([["", []]]);
  const folderAt = (names: readonly string[]): Entry[] => {
    const found = folders.get(names.join("/"));
    if (found) return found;
    const entries: Entry[] = [];
    checkLimit("entries", folders.set(names.join("/"), entries).size, "folders");
    folderAt(names.slice(0, -1)).push({ name: names[names.length - 1], folder: folderOf(entries) });
    return entries;
  };
  for (const member of members) {
    const names = member.path.split(/[/\\]/).filter((name) => name !== "" && name !== ".");
    // macOS adds a folder of resource forks that bear the names of the real files.
    if (names.length === 0 || names[0] === "__MACOSX" || /[/\\]$/.test(member.path)) continue;
    const folder = names.length - 1 > LIMITS.folderDepth ? [] : names.splice(0, names.length - 1);
    const isBomb = bombs.has(member);
    const open = (): Promise<ByteSource> => openMember(source, member, isBomb);
    folderAt(folder).push({ name: names.join("/"), size: isBomb ? 0 : member.size, open });
  }
  return folderOf(folderAt([]));
}

async function readDirectory(source: ByteSource): Promise<ByteReader> {
  // A comment of up to 0xFFFF bytes follows the end record, and Zip64's locator comes before it.
  const tail = await readUpTo(source, Math.max(0, source.size - 0xffff - END_BYTES - 20), 0xffff + END_BYTES + 20);
  let at = tail.length - END_BYTES;
  while (at >= 0 && !(tail.has(at, "PK\x05\x06") && at + END_BYTES + tail.u16(at + 20) <= tail.length)) at--;
  if (at < 0)
    throw new RomwaveError("truncated", "the ZIP's directory is missing", { hint: "was it downloaded whole?" });
  if (tail.has(at - 20, "PK\x06\x07")) {
    const end = await readRange(source, tail.u64(at - 12), 0x38);
    end.expect(0, "PK\x06\x06");
    return readRange(source, end.u64(0x30), end.u64(0x28));
  }
  if (tail.u16(at + 4) !== 0)
    throw new RomwaveError("unsupported", "this is one part of a split ZIP", { hint: "unpack it first" });
  return readRange(source, tail.u32(at + 16), tail.u32(at + 12));
}

function readMembers(directory: ByteReader, warn: (message: string) => void): Member[] {
  const members: Member[] = [];
  try {
    for (let at = 0; at + RECORD_BYTES <= directory.length; ) {
      const record = directory.at(at);
      record.expect(0, "PK\x01\x02");
      const [nameBytes, extraBytes, commentBytes] = [record.u16(28), record.u16(30), record.u16(32)];
      const wide = extraField(record.at(RECORD_BYTES + nameBytes, extraBytes), 0x0001);
      let used = 0;
      const [size, packedSize, headerOffset] = [24, 20, 42].map((field) =>
        record.u32(field) === IN_ZIP64 && wide ? wide.u64(8 * used++) : record.u32(field),
      );
      const path = decodeName(record.range(RECORD_BYTES, nameBytes));
      const [isEncrypted, method, crc] = [(record.u16(8) & 1) !== 0, record.u16(10), record.u32(16)];
      checkLimit(
        "entries",
        members.push({ path, isEncrypted, method, crc, size, packedSize, headerOffset }),
        "entries",
      );
      at += RECORD_BYTES + nameBytes + extraBytes + commentBytes;
    }
  } catch (error) {
    if (!(error instanceof RomwaveError) || error.code === "limit" || members.length === 0) throw error;
    warn(`the directory is damaged after entry ${members.length}, and the rest was left out: ${error.detail}`);
  }
  return members;
}

function extraField(extra: ByteReader, id: number): ByteReader | undefined {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.u16(at + 2))
    if (extra.u16(at) === id) return extra.at(at + 4);
  return undefined;
}

async function openMember(source: ByteSource, member: Member, isBomb: boolean): Promise<ByteSource> {
  const { method, size, headerOffset } = member;
  const hint = "unpack it first";
  if (member.isEncrypted) throw new RomwaveError("unsupported", "the entry needs a password", { hint });
  if (method !== 0 && method !== 8)
    throw new RomwaveError("unsupported", `the entry is compressed with ${METHODS[method] ?? `method ${method}`}`, {
      hint,
    });
  if (isBomb) {
    const detail = `with the entry's ${grouped(size)} bytes, the ZIP would expand over ${LIMITS.zipExpansion} times`;
    throw new RomwaveError("limit", detail, { hint: "unpack it first, if you trust it" });
  }
  const header = await readRange(source, headerOffset, 30);
  header.expect(0, "PK\x03\x04");
  const offset = headerOffset + 30 + header.u16(26) + header.u16(28);
  const packed = sliceOf(source, { offset, size: method === 0 ? size : member.packedSize });
  return method === 0 ? packed : new (await import("./inflate-source.ts")).InflateSource(packed, size, member.crc);
}
