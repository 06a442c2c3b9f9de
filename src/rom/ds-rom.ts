import { type Contents, filler, toBytes, toSource } from "../core/assembly.ts";
import { ByteReader, readRange, readUpTo } from "../core/byte-reader.ts";
import type { ByteSource } from "../core/byte-source.ts";
import { type Archive, type Entry, type Folder, folderOf } from "../core/container.ts";
import { RomwaveError } from "../core/error.ts";
import { checkLimit } from "../core/limits.ts";
import { indexName } from "../core/names.ts";
import { decompressBlz } from "./blz.ts";
import { NITRO_CODE, NITRO_FOOTER_BYTES } from "./blz-footer.ts";
import { type Overlay, type Program, readOverlays, readProgram, SECURE_AREA_BYTES } from "./ds-code.ts";
import {
  type BannerTitles,
  bannerSize,
  bannerTitles,
  blankRom,
  DSI_HEADER_BYTES,
  FIELDS,
  HEADER_BYTES,
  isDsi,
  isDsRom,
} from "./ds-header.ts";
import type { DsImage, PartName } from "./ds-save.ts";
import { contentsOf, NitroFiles, type Part } from "./nitro-files.ts";

const SYSTEM_FILES = ["header.bin", "arm9.bin", "arm7.bin", "y9.bin", "y7.bin", "banner.bin"] as const;
const OVERLAY_PATH = /^overlay\/overlay_(\d{4,5})\.bin$/;

export type Processor = "arm9" | "arm7";

/** A DS or DSi ROM that can be changed and saved. Paths are those that ndstool unpacks to. */
export class DsRom implements Archive {
  /** Up to 12 characters of ASCII. */
  title: string;
  /** Four characters. */
  gameCode: string;
  /** Two characters. */
  makerCode: string;
  /** @internal */ readonly image: DsImage;

  private constructor(image: DsImage) {
    this.image = image;
    this.title = image.header.name(0x00, 12);
    this.gameCode = image.header.name(0x0c, 4);
    this.makerCode = image.header.name(0x10, 2);
  }

  /** A ROM with no files, whose two programs do nothing. */
  static async create(): Promise<DsRom> {
    const rom = await DsRom.open(blankRom());
    rom.image.files.isRestructured = true;
    return rom;
  }

  static async open(contents: Contents): Promise<DsRom> {
    const source = toSource(contents);
    const head = await readUpTo(source, 0, DSI_HEADER_BYTES);
    if (!isDsRom(head, true)) throw new RomwaveError("unrecognised", "this is not a DS ROM");
    const header = head.at(0, isDsi(head) ? DSI_HEADER_BYTES : Math.min(HEADER_BYTES, head.u32(0x20)));
    const parts = await readParts(source, header);
    const damage: string[] = [];
    const read = async (name: PartName): Promise<ByteReader> => {
      const { offset = 0, size = 0 } = parts[name].extent ?? {};
      return size === 0 ? new ByteReader(new Uint8Array()) : readRange(source, offset, size);
    };
    const tolerate = (name: PartName, what: string): Promise<ByteReader> =>
      read(name).catch((error: unknown) => {
        if (!(error instanceof RomwaveError) || error.code === "io") throw error;
        damage.push(`${what} cannot be read, so its files go by their numbers: ${error.detail}`);
        return new ByteReader(new Uint8Array());
      });
    const files = new NitroFiles(source, await read("table"), await tolerate("names", "the table of names"));
    const tables = [await tolerate("y9.bin", "an overlay table"), await tolerate("y7.bin", "an overlay table")];
    files.damage.push(...damage);
    const ids = tables.flatMap(readOverlays).map(({ fileId }) => fileId);
    const overlays = new Map(ids.filter((id) => id < files.files.length).map((id) => [id, files.files[id]]));
    return new DsRom({ source, header, parts, files, overlays });
  }

  /** Whether it has programs for the DSi too. */
  get isDsi(): boolean {
    return isDsi(this.image.header);
  }

  /** The path of each file of the file system, by its number. */
  paths(): string[] {
    const { files } = this.image;
    const overlays = new Map(Array.from(this.image.overlays, ([id, part]) => [part, overlayName(id)]));
    return files.paths().map((path, id) => {
      const overlay = overlays.get(files.files[id]);
      return overlay ? `overlay/${overlay}` : `data/${path}`;
    });
  }

  /** Whether it has hashes of its contents, which only Nintendo can sign again. A DSi checks them; a DS does not. */
  get isSigned(): boolean {
    return this.isDsi && this.image.header.u32(0x1f4) > 0;
  }

  /** A file as it is stored, by its path or its number. */
  get(file: string | number): ByteSource {
    const part = this.find(file);
    if (!part?.extent && !part?.replacement)
      throw new RomwaveError("missing", `there is no file ${JSON.stringify(file)}`);
    return contentsOf(this.image.source, part);
  }

  /** New files go under data/. A new overlay takes the number after the last, and needs a record in its table. */
  set(file: string | number, contents: Contents): void {
    const part = this.find(file);
    if (part) part.replacement = toSource(contents);
    else if (typeof file === "number") this.image.files.set(file, contents);
    else if (file.startsWith("data/")) this.image.files.set(file.slice("data/".length), contents);
    else if (OVERLAY_PATH.test(file)) this.addOverlay(file).replacement = toSource(contents);
    else throw new RomwaveError("option", `a DS ROM has no place for "${file}"`, { hint: "its files go under data/" });
  }

  remove(file: string | number): void {
    this.get(file);
    const part = this.find(file);
    const { files } = this.image;
    if (file === "header.bin" || file === "arm9.bin" || file === "arm7.bin")
      throw new RomwaveError("option", `a DS ROM cannot do without ${file}`);
    const id = part ? files.files.indexOf(part) : -1;
    // The header and the overlay tables go on pointing at their parts, so those stay, empty.
    if (id < 0 || [...this.image.overlays.values()].includes(files.files[id])) this.set(file, filler(0));
    else files.remove(id);
  }

  async titles(): Promise<BannerTitles> {
    const banner = contentsOf(this.image.source, this.image.parts["banner.bin"]);
    return bannerTitles(await banner.read(0, Math.min(banner.size, bannerSize(3))));
  }

  async program(processor: Processor): Promise<Program> {
    const { header } = this.image;
    const { offset } = FIELDS[`${processor}.bin`];
    const hook = header.u32(processor === "arm9" ? 0x70 : 0x74);
    return readProgram(await this.load(`${processor}.bin`), header.u32(offset + 8), header.u32(offset + 4), hook);
  }

  async overlays(processor: Processor = "arm9"): Promise<Overlay[]> {
    const table = contentsOf(this.image.source, this.image.parts[processor === "arm9" ? "y9.bin" : "y7.bin"]);
    return readOverlays(await readRange(table, 0, table.size));
  }

  /** An overlay's code, decompressed. */
  async overlayCode({ fileId, isCompressed }: Overlay): Promise<Uint8Array> {
    const stored = await this.load(`overlay/${overlayName(fileId)}`);
    return isCompressed ? decompressBlz(stored) : stored;
  }

  async save(): Promise<ByteSource> {
    const { header } = this.image;
    const texts = [
      { offset: 0x00, size: 12, text: this.title },
      { offset: 0x0c, size: 4, text: this.gameCode },
      { offset: 0x10, size: 2, text: this.makerCode },
    ].filter(({ offset, size, text }) => text !== header.name(offset, size));
    return (await import("./ds-save.ts")).saveDsRom(this.image, texts);
  }

  /** @internal */
  async folder(warn: (message: string) => void): Promise<Folder> {
    const { source, parts, files } = this.image;
    for (const message of files.damage) warn(message);
    const entries = SYSTEM_FILES.flatMap((name): Entry[] => {
      const { offset = 0, size = 0 } = parts[name].extent ?? {};
      const structural = name === "arm7.bin" ? 0 : name === "arm9.bin" ? SECURE_AREA_BYTES : size;
      return size > 0
        ? [{ name, stored: { key: name, offset, structural }, open: () => contentsOf(source, parts[name]) }]
        : [];
    });
    const overlays = Array.from(this.image.overlays.keys(), (id) => files.entry(overlayName(id), id));
    entries.push({ name: "data", folder: folderOf(files.entries(new Set(this.image.overlays.values()))) });
    if (overlays.length > 0) entries.push({ name: "overlay", folder: folderOf(overlays) });
    // A banner that lies past the end says so when it is opened.
    const titles = await this.titles().catch((): BannerTitles => ({}));
    const { title, gameCode, makerCode } = this;
    return folderOf(entries, {
      title,
      bannerTitle: (titles.english ?? titles.japanese)?.replaceAll("\n", " / "),
      gameCode,
      makerCode,
      system: this.isDsi ? "DSi" : "DS",
      files: files.files.length,
      overlays: overlays.length,
      titles,
    });
  }

  private find(file: string | number): Part | undefined {
    const { parts, files } = this.image;
    if (typeof file === "number") return files.find(file);
    if (file.startsWith("data/")) return files.find(file.slice("data/".length));
    const system = SYSTEM_FILES.find((name) => name === file);
    if (system) return parts[system];
    return this.image.overlays.get(Number(OVERLAY_PATH.exec(file)?.[1]));
  }

  private addOverlay(path: string): Part {
    const { files, overlays } = this.image;
    const next = [...overlays.keys()].reduce((last, id) => Math.max(last, id + 1), 0);
    if (path !== `overlay/${overlayName(next)}`)
      throw new RomwaveError("option", `cannot add "${path}"`, { hint: `the next overlay is ${overlayName(next)}` });
    const previous = overlays.get(next - 1);
    const part = files.insert(previous ? files.files.indexOf(previous) + 1 : 0);
    overlays.set(next, part);
    return part;
  }

  private load(file: string): Promise<Uint8Array> {
    const source = this.get(file);
    checkLimit("decompressedBytes", source.size, "bytes of code");
    return toBytes(source);
  }
}

function overlayName(fileId: number): string {
  return `overlay_${indexName(fileId)}.bin`;
}

async function readParts(source: ByteSource, header: ByteReader): Promise<Record<PartName, Part>> {
  const peek = (offset: number, length: number): Promise<ByteReader> =>
    readUpTo(source, Math.min(offset, source.size), length);
  const part = async (name: keyof typeof FIELDS): Promise<Part> => {
    const fields = FIELDS[name];
    const offset = header.u32(fields.offset);
    if (offset === 0) return {};
    if (fields.size === undefined) {
      const version = await peek(offset, 2);
      return { extent: { offset, size: bannerSize(version.length < 2 ? 1 : version.u16(0)) } };
    }
    const size = header.u32(fields.size);
    if (name !== "arm9.bin") return size > 0 || name === "arm7.bin" ? { extent: { offset, size } } : {};
    const hasFooter = (await peek(offset + size, 4)).has(0, NITRO_CODE);
    return { extent: { offset, size: size + (hasFooter ? NITRO_FOOTER_BYTES : 0) } };
  };
  return {
    "header.bin": { extent: { offset: 0, size: header.length } },
    "arm9.bin": await part("arm9.bin"),
    "y9.bin": await part("y9.bin"),
    "arm7.bin": await part("arm7.bin"),
    "y7.bin": await part("y7.bin"),
    names: await part("names"),
    table: await part("table"),
    "banner.bin": await part("banner.bin"),
  };
}
