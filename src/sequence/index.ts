export type { Operand } from "./commands.ts";
export type { SequenceEvent } from "./events.ts";
export { type Instrument, readSbnk, type Tone, writeSbnk } from "./sbnk.ts";
export { type Effect, readSsar, readSseq, type SequenceArchive, writeSsar, writeSseq } from "./sequence-files.ts";
