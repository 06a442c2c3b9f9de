import { RomwaveError } from "../core/error.ts";
import { LIMITS } from "../core/limits.ts";
import { Field, FORMAT_VERSION, toHex } from "./field.ts";
import { joinNcgr, type Ncgr, readNcgr } from "./ncgr.ts";
import { type Nclr, readNclr } from "./nclr.ts";

/** What a PNG needs to become the game's files again. It is kept in a text chunk, as JSON. */
export interface Note {
  /** Only the bytes around the pixels are kept: these pixels are blank. A palette's swatches have none. */
  readonly ncgr?: Ncgr | undefined;
  readonly nclr?: Nclr | undefined;
  readonly paletteRow?: number | undefined;
  /** The width at which the pixels were laid out. */
  readonly width?: number | undefined;
}

export function writeNote({ ncgr, nclr, paletteRow, width }: Note): string {
  return JSON.stringify({
    version: FORMAT_VERSION,
    ncgr: ncgr && { before: toHex(ncgr.before), size: ncgr.data.length, after: toHex(ncgr.after) },
    nclr: nclr && toHex(nclr.bytes),
    paletteRow,
    width,
  });
}

export function readNote(text: string | undefined): Note {
  if (text === undefined) return {};
  const note = new Field(parse(text), "note");
  note.checkVersion();
  const optional = <T>(key: string, read: (field: Field) => T): T | undefined =>
    note.get(key).exists ? read(note.get(key)) : undefined;
  return {
    ncgr: optional("ncgr", (ncgr) => {
      const data = new Uint8Array(ncgr.get("size").integer(0, LIMITS.pixels));
      return readNcgr(joinNcgr({ before: ncgr.get("before").bytes(), data, after: ncgr.get("after").bytes() }));
    }),
    nclr: optional("nclr", (nclr) => readNclr(nclr.bytes())),
    paletteRow: optional("paletteRow", (row) => row.integer(0, LIMITS.entries)),
    width: optional("width", (width) => width.integer(8, LIMITS.pixels)),
  };
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new RomwaveError("malformed", "the note that romwave left in the PNG is damaged");
  }
}
