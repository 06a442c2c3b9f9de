import type { ByteReader } from "../core/byte-reader.ts";
import type { Container } from "../core/container.ts";
import type { Probe } from "../core/input-file.ts";
import { BLZ_TAIL_BYTES, blzFooter } from "./blz-footer.ts";

const load = (): Promise<typeof import("./wrappers.ts")> => import("./wrappers.ts");

/** Wii games, and some DS ones, put a magic before the BIOS's own header. */
export function lzStart(head: ByteReader): number {
  return head.has(0, "LZ77") ? 4 : 0;
}

/** One byte is a weak magic, so the sizes must fit too; decompressing decides. */
function lz(name: string, type: number, extensions: readonly string[]): Container {
  const detect = ({ head, size, extension }: Probe): boolean => {
    const start = lzStart(head);
    if (head.length < start + 6 || head.u8(start) !== type) return false;
    if (start > 0 || extensions.includes(extension)) return true;
    const isLong = type === 0x11 && head.u24(1) === 0 && head.length > 8;
    const stated = isLong ? head.u32(4) : head.u24(1);
    // The first item is a literal, as there is nothing to copy yet; and literals alone take nine bits a byte.
    return stated > 0 && head.u8(isLong ? 8 : 4) < 0x80 && size <= stated * 1.125 + 0x220;
  };
  return {
    name,
    description: `${name} compression`,
    extensions,
    detect,
    open: async (file) => (await load()).unwrapLz(file, extensions.includes(file.extension)),
    wrap: async (contents, original) => (await load()).wrapLz(contents, original),
  };
}

export const lz10: Container = /* @__PURE__ */ lz("LZ10", 0x10, ["lz", "lz10", "lz77", "carc"]);
export const lz11: Container = /* @__PURE__ */ lz("LZ11", 0x11, ["lz", "lz11", "lz77"]);

export const yaz0: Container = {
  name: "Yaz0",
  description: "Yaz0 compression",
  extensions: ["szs", "yaz0"],
  detect: ({ head }) => head.has(0, "Yaz0"),
  open: async (file) => (await load()).unwrapYaz0(file),
  wrap: async (contents, original) => (await load()).wrapYaz0(contents, original),
};

/** The backward LZ of DS code. It has only a footer, so the extension must vouch for it. */
export const blz: Container = {
  name: "BLZ",
  description: "backward LZ compression",
  extensions: ["blz"],
  detect: ({ size, extension }) => size % 4 === 0 && (extension === "bin" || extension === "blz"),
  async open(file) {
    const tail = await file.source.read(Math.max(0, file.size - BLZ_TAIL_BYTES), Math.min(file.size, BLZ_TAIL_BYTES));
    const footer = blzFooter(tail, file.size);
    return footer && (await load()).unwrapBlz(file, footer.growth);
  },
  wrap: async (contents) => (await load()).wrapBlz(contents),
};
