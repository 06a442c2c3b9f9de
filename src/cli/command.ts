/** One command-line option. Its key in the table is its long name. */
export interface Flag {
  readonly type: "boolean" | "string" | "number";
  readonly describe: string;
  /** One character. */
  readonly short?: string;
  readonly choices?: readonly string[];
  /** May be given more than once; the values are collected. */
  readonly repeats?: true;
}

export type Flags = Readonly<Record<string, Flag>>;

type Value<F extends Flag> = F extends { choices: readonly (infer C)[] }
  ? C
  : F["type"] extends "boolean"
    ? boolean
    : F["type"] extends "number"
      ? number
      : string;

/** What the user gave for a table of flags. */
export type Values<T extends Flags> = {
  readonly [K in keyof T]?: T[K] extends { repeats: true } ? Value<T[K]>[] : Value<T[K]>;
};

export interface Command<T extends Flags = Flags> {
  /** The forms of the command, after "romwave". */
  readonly usage: string;
  readonly describe: string;
  readonly flags: T;
  /** Pairs of arguments and what they do. */
  readonly examples?: readonly (readonly [string, string])[];
  /** Resolves to the exit status. */
  run(values: Values<T>, operands: string[]): Promise<number>;
}

export function defineCommand<const T extends Flags>(command: Command<T>): Command<T> {
  return command;
}

/** A mistake in the command line: exit status 2. */
export class UsageError extends Error {}

export function requireOperands(operands: readonly string[], what: string, most: number = Infinity): void {
  if (operands.length === 0) throw new UsageError(`give ${what}`);
  if (operands.length > most) throw new UsageError(`unexpected argument "${operands[most]}"`);
}

export function required<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new UsageError(`give ${what}`);
  return value;
}
