import { basename } from "node:path";
import { ncerToPngs, ncgrToPng, nclrToPng, nscrToPng, readAsset } from "../../assets/index.ts";
import { formatJson } from "../../assets/json-text.ts";
import { counted, RomwaveError } from "../../core/error.ts";
import { extensionOf, indexName } from "../../core/names.ts";
import { writeFile } from "../../node/output-file.ts";
import { type AssetFile, about, assetFile, companion, fromJson, fromPng } from "../asset-files.ts";
import { PALETTE_FLAGS } from "../asset-flags.ts";
import { GBA_FLAGS, spriteFrom, spriteInto } from "../asset-gba.ts";
import { defineCommand, type Flags, required, requireOperands, UsageError, type Values } from "../command.ts";
import { note, noteWarning } from "../report.ts";
import { inputOpener } from "../shared-flags.ts";

const FLAGS = {
  output: { type: "string", short: "o", describe: "The file to write" },
  ...PALETTE_FLAGS,
  width: { type: "number", describe: "Lay the pixels out at this width (default: the file's own; 64 on the GBA)" },
  tiles: { type: "string", describe: "The NCGR of an NCER or NSCR (default: the one of the same name beside it)" },
  cell: { type: "number", describe: "Draw only this cell of an NCER (the first is 0)" },
  like: { type: "string", describe: "The NCGR or NCLR that a PNG stands in for, if an editor dropped its note" },
  bits: { type: "string", choices: ["4", "8"], describe: "Bits a pixel, of a new NCGR or NCLR or of a GBA sprite" },
  linear: { type: "boolean", describe: "Pixels are in rows, not tiles, in a new NCGR or a GBA sprite" },
  ...GBA_FLAGS,
} as const satisfies Flags;

type Options = Values<typeof FLAGS> & { readonly output: string };

interface Conversion {
  /** The extension of the output. Without this, it is a game's file, which may have any other. */
  readonly to?: string;
  readonly flags: readonly string[];
  /** Resolves to the output, unless it has written that itself. */
  run(input: AssetFile, options: Options): Promise<Uint8Array | undefined>;
}

const open = async (path: string): Promise<AssetFile> => assetFile(await (await inputOpener({}))(path));

const SPRITE_FLAGS = ["palette-row", "width", "bits", "linear", ...Object.keys(GBA_FLAGS)];
const TO_JSON: Conversion = {
  to: "json",
  flags: [],
  run: async (input) => new TextEncoder().encode(formatJson(readAsset(await input.read()))),
};
const INTO_GBA: Conversion = {
  flags: SPRITE_FLAGS,
  run: async (input, options) => spriteInto(await open(required(options.into, "the ROM")), input, options),
};

const CONVERSIONS: Readonly<Record<string, readonly Conversion[]>> = {
  BMG: [TO_JSON],
  NKM: [TO_JSON],
  NCER: [{ to: "png", flags: ["palette", "tiles", "cell"], run: writeCells }, TO_JSON],
  NCLR: [{ to: "png", flags: [], run: async (input) => nclrToPng(await input.read()) }],
  NCGR: [
    {
      to: "png",
      flags: ["palette", "palette-row", "width"],
      async run(input, options) {
        const palette = await paletteOf(input, options);
        return ncgrToPng(await input.read(), { palette, paletteRow: options["palette-row"], width: options.width });
      },
    },
  ],
  NSCR: [
    {
      to: "png",
      flags: ["palette", "tiles"],
      run: async (input, options) =>
        nscrToPng(await input.read(), await tilesOf(input, options), { palette: await paletteOf(input, options) }),
    },
  ],
  GBA: [{ to: "png", flags: SPRITE_FLAGS.filter((name) => name !== "into" && name !== "free-space"), run: spriteFrom }],
  JSON: [{ flags: [], run: jsonToGame }],
  PNG: [{ flags: ["palette", "palette-row", "width", "like", "bits", "linear"], run: pngToGame }],
};

async function paletteOf(input: AssetFile, options: Options): Promise<Uint8Array | undefined> {
  const palette = await companion("NCLR", options.palette, input);
  const message = "there is no NCLR of the same name beside it, so it is shown in greys (--palette names one)";
  if (!palette) noteWarning({ path: input.path, message });
  return palette;
}

async function tilesOf(input: AssetFile, options: Options): Promise<Uint8Array> {
  const tiles = await companion("NCGR", options.tiles, input);
  if (tiles) return tiles;
  throw new RomwaveError("missing", "there is no NCGR of the same name beside it", { hint: "--tiles names one" });
}

/** One cell goes to the output itself, and several to files that are numbered after it. */
async function writeCells(input: AssetFile, options: Options): Promise<Uint8Array | undefined> {
  const { output, cell } = options;
  const [bytes, tiles] = [await input.read(), await tilesOf(input, options)];
  const pictures = [...ncerToPngs(bytes, tiles, { palette: await paletteOf(input, options), cell })];
  if (pictures.length === 0) throw new RomwaveError("unsupported", "there is no object to draw");
  if (pictures.length === 1) return pictures[0].png;
  const paths = pictures.map((picture) => output.replace(/\.png$/i, (end) => `_${indexName(picture.cell)}${end}`));
  for (const [index, { png }] of pictures.entries()) await writeFile(paths[index], [png]);
  note(`${counted(paths.length, "cell")} written, from ${paths[0]} to ${paths.at(-1)}`);
  return undefined;
}

async function jsonToGame(input: AssetFile, { output }: Options): Promise<Uint8Array> {
  const { bytes, kind } = await fromJson(input);
  const named = extensionOf(output).toUpperCase();
  if (named === kind || !Object.hasOwn(CONVERSIONS, named)) return bytes;
  throw new UsageError(`this is the JSON of ${kind}, which does not convert to "${output}"`);
}

async function pngToGame(input: AssetFile, options: Options): Promise<Uint8Array> {
  const like = options.like === undefined ? undefined : await open(options.like);
  const extension = extensionOf(options.output);
  const kind = extension === "nclr" ? "NCLR" : /^nc[gb]r$/.test(extension) ? "NCGR" : like?.kind;
  if (kind === "NCGR" || kind === "NCLR") return fromPng(input, kind, like, options);
  throw new UsageError(
    "give an output that ends in .ncgr or .nclr, the original with --like, or a GBA ROM with --into",
  );
}

async function conversionFor(input: AssetFile, options: Options): Promise<Conversion> {
  const { format, description, type } = await input.item.info();
  const isSprite = Object.keys(GBA_FLAGS).some((name) => name in options);
  const kind = input.kind ?? (isSprite || format?.startsWith("GBA") ? "GBA" : "");
  const choices = kind === "PNG" && options.into !== undefined ? [INTO_GBA] : CONVERSIONS[kind];
  if (!choices) {
    const hint =
      type === "container"
        ? "romwave list shows the paths inside it"
        : `it converts ${Object.keys(CONVERSIONS).join(", ")}`;
    const detail = `romwave asset does not convert this ${description ? `kind of file: ${description}` : "file"}`;
    throw new RomwaveError(description ? "unsupported" : "unrecognised", detail, { hint });
  }
  const extension = extensionOf(basename(options.output));
  // An output such as /dev/stdout has no extension, and needs none where there is one choice.
  const conversion = choices.find(({ to }) =>
    to ? to === extension || (extension === "" && choices.length === 1) : extension !== "png" && extension !== "json",
  );
  if (!conversion) {
    const results = choices.map(({ to }) => (to ? `.${to}` : "the game's file")).join(" or ");
    throw new UsageError(`${kind} converts to ${results}, not to "${options.output}"`);
  }
  const stray = Object.keys(options).find((name) => name !== "output" && !conversion.flags.includes(name));
  if (stray) throw new UsageError(`--${stray} does not apply to this conversion of ${kind}`);
  return conversion;
}

export default defineCommand({
  usage: "asset [options] PATH -o FILE",
  describe:
    "Converts DS pictures (NCGR, NCLR, NCER, NSCR) and GBA sprites to PNG, and messages (BMG), course maps (NKM) and cells (NCER) to JSON; and a PNG or JSON back to the game's file.",
  flags: FLAGS,
  examples: [
    ["asset game.nds/data/logo.ncgr -o logo.png", "A picture, in the colours of logo.nclr"],
    ["asset logo.png -o logo.ncgr", "And back"],
    ["asset game.nds/data/menu.bmg -o menu.json", "Messages"],
    ["asset game.gba --sprite-at 0x1a2b00 --palette-at 0x1a3000 -o hero.png", "A GBA sprite"],
  ],
  async run(values, operands) {
    requireOperands(operands, "a file to convert", 1);
    const options = { ...values, output: required(values.output, "the file to write, with -o") };
    for (const [name, value] of Object.entries(values)) {
      if (typeof value === "number" && !(Number.isInteger(value) && value >= 0))
        throw new UsageError(`--${name} cannot be ${value}`);
    }
    const input = await open(operands[0]);
    const bytes = await about(input.path, async () => (await conversionFor(input, options)).run(input, options));
    if (bytes) await writeFile(options.output, [bytes]);
    return 0;
  },
});
