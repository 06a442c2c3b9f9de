// Only detection is here, since every command loads it. Each parser is loaded when a file needs it.
import type { Archive, Container } from "../core/container.ts";
import { isDsRom } from "./ds-header.ts";

const DS_EXTENSIONS = ["nds", "dsi", "srl", "ids"];

export const dsRom: Container = {
  name: "NDS",
  description: "DS ROM",
  extensions: DS_EXTENSIONS,
  // A header.bin by itself is no ROM.
  detect: ({ head, size, extension }) => {
    const isNamed = DS_EXTENSIONS.includes(extension);
    return isDsRom(head, isNamed) && (isNamed || size > head.u32(0x20));
  },
  async open({ source, warn }) {
    return (await (await import("./ds-rom.ts")).DsRom.open(source)).folder(warn);
  },
  async edit({ source, warn }): Promise<Archive> {
    const rom = await (await import("./ds-rom.ts")).DsRom.open(source);
    if (rom.isSigned) warn("its DSi data is kept, but Nintendo's signature will not fit a changed ROM: use DS mode");
    return rom;
  },
};

export const narc: Container = {
  name: "NARC",
  description: "DS archive",
  extensions: ["narc"],
  detect: ({ head }) => head.has(0, "NARC") && (head.has(4, "\xfe\xff") || head.has(4, "\xff\xfe")),
  signature: { magic: "NARC", size: (head) => (head.has(0x10, "BTAF") ? head.u32(0x08) : undefined) },
  open: async ({ source, warn }) => (await (await import("./narc.ts")).Narc.open(source)).folder(warn),
  edit: async ({ source }) => (await import("./narc.ts")).Narc.open(source),
};
