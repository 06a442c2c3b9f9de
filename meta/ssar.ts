import { readRange } from "../src/core/byte-reader.ts";
import { type Container, type Entry, type Folder, folderOf } from "../src/core/container.ts";
import type { InputFile } from "../src/core/input-file.ts";
import { checkLimit } from "../src/core/limits.ts";
import { indexName } from "../src/core/names.ts";
import { nitroSignature } from "./nitro.ts";

const RECORD_BYTES = 12;

/** SSAR: short sequences, mostly sound effects, that share one block of events. */
export const ssar: Container = {
  name: "SSAR",
  description: "DS sequence archive",
  extensions: ["ssar"],
  detect: ({ head, link }) => head.has(0, "SSAR") && link?.startOffset === undefined,
  signature: /* @__PURE__ */ nitroSignature("SSAR", "DATA"),
  open,
};

async function open({ head, source, link }: InputFile): Promise<Folder> {
  head.expect(0x10, "DATA");
  const count = checkLimit("entries", head.u32(0x1c), "sequences", 0x1c);
  const table = await readRange(source, 0x20, count * RECORD_BYTES);
  const entries = table.table(0, count, RECORD_BYTES, (at, index): Entry[] => {
    const startOffset = table.i32(at);
    if (startOffset === -1) return [];
    const [volume, channelPriority, playerPriority, player] = table.range(at + 6, 4);
    const settings = { bank: table.u16(at + 4), volume, channelPriority, playerPriority, player };
    const alias = indexName(index);
    return [
      {
        name: link?.names?.[index] || alias,
        alias,
        link: { library: link?.library, settings, startOffset },
        // Each is the whole file, of which it plays only its own events.
        size: 0,
        open: () => source,
      },
    ];
  });
  return folderOf(entries.flat());
}
