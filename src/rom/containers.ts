// Only detection is here, since every command loads it. Each parser is loaded when a file needs it.
import { type Archive, type Container, folderOf } from "../core/container.ts";
import type { InputFile } from "../core/input-file.ts";
import { isDsRom } from "./ds-header.ts";
import { isGbaRom, readGbaHeader } from "./gba-header.ts";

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

export const u8: Container = {
  name: "U8",
  description: "Wii archive",
  extensions: ["arc", "u8"],
  detect: ({ head }) => head.has(0, "U\xaa8-"),
  open: async (file) => (await import("./u8.ts")).openU8(file),
  edit: async (file) => (await import("./u8.ts")).editU8(file),
};

export const nro: Container = {
  name: "NRO",
  description: "Switch homebrew program",
  extensions: ["nro"],
  // The first segment holds the header too, and is no program by itself.
  detect: ({ head, size, extension }) =>
    head.has(0x10, "NRO0") && (extension === "nro" || (head.length >= 0x80 && size >= head.u32(0x18))),
  open: async (file) => (await import("./nro.ts")).openNro(file),
};

export const zip: Container = {
  name: "ZIP",
  description: "ZIP archive",
  extensions: ["zip"],
  detect: ({ head }) => head.has(0, "PK\x03\x04") || head.has(0, "PK\x05\x06"),
  open: async (file) => (await import("./zip.ts")).openZip(file),
};

async function editScanned(file: InputFile): Promise<Archive> {
  const { ScannedFile, scan } = await import("./scan.ts");
  return new ScannedFile(file.source, await scan(file));
}

export const gbaRom: Container = {
  name: "GBA",
  description: "GBA ROM",
  extensions: ["gba", "agb"],
  detect: ({ head, extension }) => isGbaRom(head, extension === "gba" || extension === "agb"),
  async open(file) {
    const { hitEntries, scan } = await import("./scan.ts");
    return { list: async () => hitEntries(file.source, await scan(file)), details: readGbaHeader(file.head) };
  },
  edit: editScanned,
  noAudioHint:
    "it has no file system, so all of it was searched for the signatures of known formats; GBA games mostly make their music with a sound driver, which romwave does not play",
};

/** Games hide standard files in packs of their own. */
export const signatureScan: Container = {
  name: "scan",
  description: "unknown file with known ones inside",
  extensions: [],
  isLastResort: true,
  detect: ({ size }) => size >= 0x20,
  async open(file) {
    const { hitEntries, scan } = await import("./scan.ts");
    const hits = await scan(file);
    return hits.length > 0 ? folderOf(hitEntries(file.source, hits)) : undefined;
  },
  edit: editScanned,
};
