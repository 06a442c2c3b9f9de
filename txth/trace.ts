import type { Command } from "./commands.ts";
import { FIELDS, type Field } from "./fields.ts";

/** Bytes that a line read with `@`. */
export interface TxthRead {
  /** The file that they are in. */
  readonly path: string;
  readonly offset: number;
  /** Fewer than were asked for, where the file ends. */
  readonly bytes: readonly number[];
  readonly order: "little" | "big";
  readonly value: number;
}

/** One line of a TXTH, as it ran. */
export interface TxthLine {
  /** The TXTH that it is in. */
  readonly path: string;
  /** From 1. */
  readonly line: number;
  readonly key: string;
  /** The value as written. */
  readonly text: string;
  /** What that came to. The line that failed has none. */
  readonly value?: number | string | undefined;
  /** At most 16, for a line that sums a table. */
  readonly reads: readonly TxthRead[];
  /** The other fields that it changed, as `start_offset` changes `data_size`. */
  readonly changes: Readonly<Record<string, number>>;
}

const MAX_READS = 16;

/** Records what each line does. */
export class Trace {
  readonly lines: TxthLine[] = [];
  private reads: TxthRead[] = [];

  noteRead(read: TxthRead): void {
    if (this.reads.length < MAX_READS) this.reads.push(read);
  }

  /** `run` carries out the command, which sets the field `own` if there is one of that name. */
  async record(
    { path, line, key, value: text }: Command,
    own: string,
    fields: Readonly<Record<Field, number>>,
    run: () => Promise<number | string>,
  ): Promise<void> {
    const before = { ...fields };
    this.reads = [];
    const started: TxthLine = { path, line, key, text, reads: this.reads, changes: {} };
    const index = this.lines.push(started) - 1;
    const value = await run();
    // The lines of an included file speak for themselves.
    const changed = FIELDS.filter((field) => field !== own && fields[field] !== before[field]);
    const changes = index === this.lines.length - 1 ? changed.map((field) => [field, fields[field]]) : [];
    this.lines[index] = { ...started, value, changes: Object.fromEntries(changes) };
  }
}
