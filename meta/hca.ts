import type { ByteReader } from "../src/core/byte-reader.ts";
import type { Format } from "../src/core/format.ts";

/** HCA: CRI's transform codec, in its own file. Encrypted files set the high bit of each letter of their tags. */
export const hca: Format = {
  name: "HCA",
  description: "CRI HCA header",
  extensions: ["hca"],
  detect: ({ head }) => head.has(0, "HCA\0") || head.has(0, "\xc8\xc3\xc1\0"),
  signature: { magic: "HCA\0", size: (head) => sizeOf(head.inOrder("big")) },
  parse: async (file) => (await import("./hca-header.ts")).parseHca(file),
};

/** Both kinds of chunk that can follow "fmt" start with the size of a frame. */
function sizeOf(head: ByteReader): number | undefined {
  return head.length >= 0x20 && head.has(0x08, "fmt\0") ? head.u16(0x06) + head.u32(0x10) * head.u16(0x1c) : undefined;
}
