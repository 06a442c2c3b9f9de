import type { ByteOrder } from "../src/core/byte-reader.ts";
import { RomwaveError } from "../src/core/error.ts";
import { didYouMean } from "../src/core/names.ts";
import { canonical, FIELDS, type Field, nameValueIndex, spellings } from "./fields.ts";
import { quoted } from "./text-file.ts";

type Operator = "+" | "-" | "*" | "/" | "&";

/** `@0x10:BE$2`. */
export interface Read {
  readonly kind: "read";
  readonly offset: number;
  readonly size: number;
  readonly order: ByteOrder;
}

export type Operand =
  | Read
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "field"; readonly field: Field }
  | { readonly kind: "name-value"; readonly index: number };

interface Term {
  /** What joins it to the result so far. Without one, it takes that result's place. */
  readonly operator: Operator | undefined;
  /** How tightly the operator would bind in ordinary arithmetic, brackets included. */
  readonly binding: number;
  readonly operand: Operand;
}

export interface Expression {
  readonly terms: readonly Term[];
  /** Something that vgmstream lets pass, but that is unlikely to be meant. */
  readonly oddity: string | undefined;
}

const PRECEDENCE: Readonly<Record<Operator, number>> = { "&": 0, "+": 1, "-": 1, "*": 2, "/": 2 };
const PRECEDENCE_LEVELS = 3;
const NUMBER = /^(0x[\da-f]+|\d+)$/;

function malformed(detail: string, hint?: string): RomwaveError {
  return new RomwaveError("malformed", detail, { hint });
}

/** `words` are those that the key takes in place of a number, for the hint when one is misspelt. */
export function parseExpression(text: string, words: readonly string[] = []): Expression {
  const terms: Term[] = [];
  let oddity: string | undefined;
  let operator: Operator | undefined;
  let binding = 0;
  let depth = 0;
  for (const [token] of text.matchAll(/[-+*/&()]|[^-+*/&()\s]+/g)) {
    if (token === "(" || token === ")") {
      depth += token === "(" ? 1 : -1;
      if (depth < 0) throw malformed(`a ")" in ${quoted(text)} closes nothing`);
    } else if (Object.hasOwn(PRECEDENCE, token)) {
      if (operator) oddity = `"${operator}" is followed by "${token}", and was ignored`;
      operator = token as Operator;
      binding = depth * PRECEDENCE_LEVELS + PRECEDENCE[operator];
    } else {
      if (!operator && terms.length > 0) oddity = `no operator comes before ${token}, so all before it was ignored`;
      terms.push({ operator, binding, operand: parseOperand(token, text, words) });
      operator = undefined;
    }
  }
  if (depth > 0) throw malformed(`a "(" in ${quoted(text)} is never closed`);
  if (terms.length === 0) throw malformed(`${quoted(text)} has no value`);
  return { terms, oddity: operator ? `nothing follows "${operator}"` : oddity };
}

function parseOperand(token: string, whole: string, words: readonly string[]): Operand {
  const word = token.toLowerCase();
  if (word[0] === "@") return parseRead(word, token);
  if (/^\d/.test(word)) return { kind: "number", value: parseNumber(word, token) };
  const index = nameValueIndex(word);
  if (index !== undefined) return { kind: "name-value", index };
  const field = FIELDS.find((name) => name === canonical(word));
  if (field) return { kind: "field", field };
  const hint =
    didYouMean(whole, words) ??
    didYouMean(word, [...words, ...spellings(FIELDS), "name_value"]) ??
    (/^[\da-f]+$/.test(word) ? `write 0x${token} for a hexadecimal number` : undefined);
  throw malformed(`unknown value ${quoted(token)}`, hint);
}

function parseNumber(digits: string, token: string): number {
  if (!NUMBER.test(digits)) throw malformed(`${quoted(token)} is not a number`, "write it as 44100 or 0xAC44");
  if (Number(digits) > 0xffffffff) throw malformed(`${quoted(token)} does not fit in 32 bits`);
  return Number(digits);
}

function parseRead(word: string, token: string): Read {
  const [, offset, order, size = "4", lateOrder] = /^@(\w+)(?::([lb])e)?(?:\$([1-4]))?(?::([lb])e)?$/.exec(word) ?? [];
  if (!offset || (order && lateOrder)) {
    throw malformed(`cannot make out the offset ${quoted(token)}`, "write it as @0x10:BE$2, with a size from 1 to 4");
  }
  const isBig = (order ?? lateOrder) === "b";
  return { kind: "read", offset: parseNumber(offset, token), size: Number(size), order: isBig ? "big" : "little" };
}

/** Unsigned 32-bit arithmetic. */
export function apply(left: number, operator: Operator, right: number): number {
  if (operator === "/") return (left / right) >>> 0;
  if (operator === "*") return Math.imul(left, right) >>> 0;
  return (operator === "+" ? left + right : operator === "-" ? left - right : left & right) >>> 0;
}

/** The value as vgmstream works it out: from left to right, whatever the brackets. `values` has one for each term. */
export function leftToRight({ terms }: Expression, values: readonly number[]): number {
  return terms.reduce((result, { operator }, index) => {
    if (operator === "/" && values[index] === 0) throw malformed("division by zero");
    return operator ? apply(result, operator, values[index]) : values[index];
  }, 0);
}

/** The value that brackets and the usual precedence would give. */
export function byPrecedence({ terms }: Expression, values: readonly number[]): number {
  const waiting: { left: number; operator: Operator; binding: number }[] = [];
  let value = 0;
  const settle = (binding: number): void => {
    for (let last = waiting.at(-1); last && last.binding >= binding; last = waiting.at(-1)) {
      value = apply(last.left, last.operator, value);
      waiting.pop();
    }
  };
  for (const [index, { operator, binding }] of terms.entries()) {
    settle(operator ? binding : 0);
    if (operator) waiting.push({ left: value, operator, binding });
    value = values[index];
  }
  settle(0);
  return value;
}
