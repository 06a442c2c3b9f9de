import type { ByteReader } from "../src/core/byte-reader.ts";
import { checkLimit } from "../src/core/limits.ts";
import type { CriTable } from "./cri-table.ts";

/** A row of the cue sheet's table of waveforms. */
export interface Waveform {
  /** Its id in the bank inside the ACB, if it is there. */
  readonly memoryId: number | undefined;
  /** Its id in a bank beside the ACB, if it is there. One that is in both has only its start in memory. */
  readonly streamId: number | undefined;
  /** Which of the streamed banks holds it. */
  readonly port: number;
  /** The names of the cues that can play it. */
  readonly cues: string[];
}

const KINDS = ["Cue", "Waveform", "Synth", "Sequence", "BlockSequence", "Block", "Track", "TrackEvent"] as const;
type Kind = (typeof KINDS)[number];
/** A row of one of the tables. */
type Link = readonly [kind: Kind, row: number];

/** What a reference's type points to. The others lead to other cue sheets, or to no audio. */
const REFERENCES: Readonly<Record<number, Kind>> = { 1: "Waveform", 2: "Synth", 3: "Sequence", 8: "BlockSequence" };
const NOTE_ON_COMMANDS = [2000, 2003];
const NO_PORT = 0xffff;

/** Games ask for cues, which reach waves through sequences, tracks and synths. This follows each cue down. */
export async function readWaveforms(sheet: CriTable): Promise<Waveform[]> {
  const tables = new Map<Kind, CriTable | undefined>();
  for (const kind of KINDS) tables.set(kind, await sheet.inner(`${kind}Table`));
  // Up to version 1.27, the tracks' events are in the one table of commands.
  if (!tables.get("TrackEvent")) tables.set("TrackEvent", await sheet.inner("CommandTable"));
  const table = tables.get("Waveform");
  const waveforms = table ? Array.from({ length: table.rows }, (_, row) => readWaveform(table, row)) : [];

  const names = await sheet.inner("CueNameTable");
  let links = 0;
  for (let row = 0; names && row < names.rows; row++) {
    const name = names.string(row, "CueName");
    const pending: Link[] = [["Cue", names.number(row, "CueIndex") ?? row]];
    const seen = new Set<string>();
    for (let link = pending.pop(); link && name; link = pending.pop()) {
      const [kind, index] = link;
      const owner = tables.get(kind);
      if (!owner || seen.has(kind + index)) continue;
      seen.add(kind + index);
      if (kind === "Waveform") waveforms[index]?.cues.push(name);
      for (const next of linksOf(kind, owner, index)) {
        checkLimit("cueLinks", ++links, "steps from the cues to their waves");
        if (next) pending.push(next);
      }
    }
  }
  return waveforms;
}

function readWaveform(table: CriTable, row: number): Waveform {
  // 0 is in memory, 1 streamed, and 2 both. Early sheets have one id for either.
  const streaming = table.number(row, "Streaming") ?? 0;
  const idIn = (column: string): number => table.number(row, "Id") ?? table.number(row, column) ?? 0;
  const port = table.number(row, "StreamAwbPortNo") ?? NO_PORT;
  return {
    memoryId: streaming === 1 ? undefined : idIn("MemoryAwbId"),
    streamId: streaming === 0 ? undefined : idIn("StreamAwbId"),
    port: port === NO_PORT ? 0 : port,
    cues: [],
  };
}

/** What a row points to, with `undefined` for each item that leads nowhere. */
function* linksOf(kind: Kind, table: CriTable, row: number): Generator<Link | undefined> {
  if (kind === "Cue") {
    yield reference(table.number(row, "ReferenceType") ?? 0, table.number(row, "ReferenceIndex") ?? 0);
  } else if (kind === "Synth") {
    const items = table.bytes(row, "ReferenceItems");
    for (let at = 0; at + 4 <= items.length && items.u16(at) !== 0; at += 4) yield referenceAt(items, at);
  } else if (kind === "Track") {
    yield ["TrackEvent", table.number(row, "EventIndex") ?? 0];
  } else if (kind === "TrackEvent") {
    // Each command is a code, a length and that many bytes.
    const commands = table.bytes(row, "Command");
    for (let at = 0; at + 7 <= commands.length; at += 3 + commands.u8(at + 2)) {
      const isNoteOn = NOTE_ON_COMMANDS.includes(commands.u16(at)) && commands.u8(at + 2) >= 4;
      yield isNoteOn ? referenceAt(commands, at + 3) : undefined;
    }
  } else if (kind !== "Waveform") {
    for (const part of ["Track", "Block"] as const) {
      const rows = table.bytes(row, `${part}Index`);
      const count = Math.min(table.number(row, `Num${part}s`) ?? 0, rows.length >> 1);
      for (let n = 0; n < count; n++) yield [part, rows.u16(n * 2)];
    }
  }
}

function referenceAt(bytes: ByteReader, at: number): Link | undefined {
  return reference(bytes.u16(at), bytes.u16(at + 2));
}

function reference(type: number, row: number): Link | undefined {
  return type in REFERENCES ? [REFERENCES[type], row] : undefined;
}
