import type { ByteReader } from "../src/core/byte-reader.ts";
import type { Format } from "../src/core/format.ts";

/** HCA: CRI's transform codec, in its own file. */
export const hca: Format = /* @__PURE__ */ hcaFormat("HCA\0", "fmt\0", "CRI HCA header");

/** Encrypted files set the high bit of each letter of their tags, so a scan needs a second signature for them. */
export const maskedHca: Format = /* @__PURE__ */ hcaFormat(
  "\xc8\xc3\xc1\0",
  "\xe6\xed\xf4\0",
  "CRI HCA header, masked",
);

function hcaFormat(magic: string, formatTag: string, description: string): Format {
  return {
    name: "HCA",
    description,
    extensions: ["hca"],
    detect: ({ head }) => head.has(0, magic),
    signature: { magic, size: (head) => (head.has(0x08, formatTag) ? sizeOf(head.inOrder("big")) : undefined) },
    parse: async (file) => (await import("./hca-header.ts")).parseHca(file),
  };
}

/** Both kinds of chunk that can follow "fmt" start with the size of a frame. */
function sizeOf(head: ByteReader): number | undefined {
  return head.length >= 0x20 ? head.u16(0x06) + head.u32(0x10) * head.u16(0x1c) : undefined;
}
