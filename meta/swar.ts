import { readRange, readUpTo } from "../src/core/byte-reader.ts";
import { type ByteSource, joinSources } from "../src/core/byte-source.ts";
import { type Container, type FileEntry, type Folder, folderOf } from "../src/core/container.ts";
import type { InputFile } from "../src/core/input-file.ts";
import { checkLimit } from "../src/core/limits.ts";
import { indexName } from "../src/core/names.ts";
import { nitroSignature } from "./nitro.ts";
import { swavPreamble, WAVE_INFO } from "./swav.ts";

const WAVE_HEADER_BYTES = 12;
export const WAVE_TABLE = 0x3c;

/** SWAR: the waves that a DS bank plays. Each is a SWAV less its first 0x18 bytes, which we put back. */
export const swar: Container = {
  name: "SWAR",
  description: "DS wave archive",
  extensions: ["swar"],
  detect: ({ head }) => head.has(0, "SWAR"),
  signature: /* @__PURE__ */ nitroSignature("SWAR", "DATA"),
  open,
  edit: async ({ source }) => (await import("./swar-file.ts")).Swar.open(source),
};

async function open({ source }: InputFile): Promise<Folder> {
  return folderOf((await readWaves(source)).filter((wave) => wave !== undefined));
}

/** An entry for each slot, or `undefined` for an empty one. */
export async function readWaves(source: ByteSource): Promise<(FileEntry | undefined)[]> {
  const head = await readUpTo(source, 0, WAVE_TABLE);
  head.expect(0x00, "SWAR");
  head.expect(0x10, "DATA");
  const count = checkLimit("entries", head.u32(0x38), "waves", 0x38);
  const table = await readRange(source, WAVE_TABLE, count * 4);
  const offsets = table.table(0, count, 4, (at) => table.u32(at));
  return offsets.map((offset, index) => {
    if (offset === 0) return undefined;
    const next = index + 1 < count ? offsets[index + 1] : Math.min(head.u32(0x08), source.size);
    const stored = { key: index, offset, preamble: WAVE_INFO, structural: WAVE_HEADER_BYTES };
    return { name: indexName(index), stored, open: () => waveAt(source, offset, next - offset) };
  });
}

/** A wave runs up to the next. Where the table is out of order or the file is cut, its own length counts. */
async function waveAt(source: ByteSource, offset: number, room: number): Promise<ByteSource> {
  const info = await readRange(source, offset, WAVE_HEADER_BYTES);
  const own = WAVE_HEADER_BYTES + (info.u16(0x06) + info.u32(0x08)) * 4;
  const size = room >= own && room - own < 0x20 ? room : own;
  return joinSources([swavPreamble(size), source.slice(offset, Math.min(size, source.size - offset))]);
}
