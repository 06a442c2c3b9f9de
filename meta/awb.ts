import type { ByteReader } from "../src/core/byte-reader.ts";
import type { Container } from "../src/core/container.ts";

/** AWB: CRI's bank of waves, most often HCA or ADX. */
export const awb: Container = {
  name: "AWB",
  description: "CRI Atom wave bank",
  extensions: ["awb", "afs2", "awx"],
  detect: ({ head }) => head.has(0, "AFS2"),
  signature: { magic: "AFS2", size: bankSize },
  open: async (file) => (await import("./cri-banks.ts")).openAwb(file),
};

/** ACB: the cue sheet that names a bank's waves. Short sounds are in a bank of its own, inside it. */
export const acb: Container = {
  name: "ACB",
  description: "CRI Atom cue sheet",
  extensions: ["acb", "acx"],
  // Other CRI files are such tables too, but a cue sheet's has one row.
  detect: ({ head }) => isOneRowTable(head),
  signature: { magic: "@UTF", size: (head) => (isOneRowTable(head) ? head.inOrder("big").u32(0x04) + 8 : undefined) },
  open: async (file) => (await import("./cri-banks.ts")).openAcb(file),
};

function isOneRowTable(head: ByteReader): boolean {
  return head.has(0, "@UTF") && head.has(0x1c, "\0\0\0\x01");
}

/** The last offset in the table. Where that lies too far in, a scan finds the waves one by one. */
function bankSize(head: ByteReader): number | undefined {
  if (head.length < 0x10) return undefined;
  const offsetBytes = head.u8(0x05);
  const last = 0x10 + head.u32(0x08) * (head.u16(0x06) + offsetBytes);
  if (last + 4 > head.length) return undefined;
  return offsetBytes === 2 ? head.u16(last) : offsetBytes === 4 ? head.u32(last) : undefined;
}
