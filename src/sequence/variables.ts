import { narrow, type Operand } from "./commands.ts";

const COMPARISONS = {
  equal: (a, b) => a === b,
  atLeast: (a, b) => a >= b,
  greater: (a, b) => a > b,
  atMost: (a, b) => a <= b,
  less: (a, b) => a < b,
  notEqual: (a, b) => a !== b,
} as const satisfies Record<string, (a: number, b: number) => boolean>;

const ARITHMETIC = {
  set: (_, b) => b,
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => (b === 0 ? a : a / b),
  shift: (a, b) => (b > 15 ? 0 : b >= 0 ? a << b : a >> Math.min(-b, 15)),
} as const satisfies Record<string, (a: number, b: number) => number>;

export type VariableCommand = keyof typeof COMPARISONS | keyof typeof ARITHMETIC | "randomise";

/** Sixteen belong to the sequence and sixteen to the game. Any higher number reads as 0. */
const COUNT = 32;

/** A sequence's 16-bit variables, and its random numbers. */
export class Variables {
  /** Whether any comparison has depended on a random number. */
  hasComparedChance: boolean = false;
  private readonly values: Int16Array = new Int16Array(COUNT).fill(-1);
  private readonly wasRead: Uint8Array = new Uint8Array(COUNT);
  private readonly holdsChance: Uint8Array = new Uint8Array(COUNT);
  /** The driver's own seed, so that every run is the same. */
  private seed: number = 0x12345678;

  evaluate(operand: Operand): number {
    if (typeof operand === "number") return operand;
    if ("variable" in operand) return this.read(operand.variable);
    const [low, high] = operand.random;
    return low + this.draw(high - low + 1);
  }

  /** Whether an operand's value comes, by any way, from a random number. */
  isChance(operand: Operand): boolean {
    return typeof operand !== "number" && ("random" in operand || this.holdsChance[operand.variable] === 1);
  }

  /** Runs a command on a variable. A comparison returns its result. */
  apply(type: VariableCommand, index: number, value: number, isChance: boolean): boolean | undefined {
    if (index >= COUNT) return undefined;
    if (type in COMPARISONS) {
      this.hasComparedChance ||= isChance || this.holdsChance[index] === 1;
      return COMPARISONS[type as keyof typeof COMPARISONS](this.read(index), value);
    }
    this.values[index] =
      type === "randomise"
        ? Math.sign(value) * this.draw(Math.abs(value) + 1)
        : narrow(ARITHMETIC[type as keyof typeof ARITHMETIC](this.values[index], value), "i16");
    if (isChance || type === "randomise") this.holdsChance[index] = 1;
    else if (type === "set") this.holdsChance[index] = 0;
    return undefined;
  }

  /** The values that decide what comes next. One that nothing reads is for the game, and may count for ever. */
  describe(add: (value: number) => void): void {
    for (let index = 0; index < COUNT; index++) {
      if (this.wasRead[index]) add((index << 17) | (this.holdsChance[index] ? 0x10000 : this.values[index] & 0xffff));
    }
  }

  private read(index: number): number {
    if (index >= COUNT) return 0;
    this.wasRead[index] = 1;
    return this.values[index];
  }

  /** From 0 to `count - 1`. */
  private draw(count: number): number {
    this.seed = (Math.imul(this.seed, 1664525) + 1013904223) | 0;
    return Math.imul(this.seed >>> 16, count) >> 16;
  }
}
