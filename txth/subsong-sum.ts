import type { InputFile } from "../src/core/input-file.ts";
import type { Evaluation } from "./evaluation.ts";
import { apply, type Expression, parseExpression } from "./expression.ts";

/** A sum over the subsongs before `subsong`. */
interface Progress {
  readonly inputs: string;
  readonly subsong: number;
  readonly sum: number;
}

/** By file and expression. A walk opens subsongs in order, and would otherwise take quadratic time. */
const PROGRESS: WeakMap<InputFile, Map<string, Progress>> = /* @__PURE__ */ new WeakMap();

/** All that an expression's value depends on, other than the subsong. */
function inputsOf({ header, fields, settings }: Evaluation, { terms }: Expression): string {
  const named = terms.map(
    ({ operand }) => operand.kind === "field" && operand.field !== "subsong" && fields[operand.field],
  );
  const usesTable = terms.some(({ operand }) => operand.kind === "name-value");
  const { base_offset, subsong_spacing, value_mul, value_div, value_add, value_sub } = fields;
  const modifiers = [base_offset, subsong_spacing, value_mul, value_div, value_add, value_sub];
  return [header?.path, named, usesTable && settings.nameValues, modifiers].join("|");
}

/** `subsong_sum`: adds to the field what an expression comes to for each earlier subsong. */
export async function subsongSum(state: Evaluation, text: string): Promise<number> {
  const expression = parseExpression(text);
  const inputs = inputsOf(state, expression);
  const known = PROGRESS.get(state.base) ?? new Map<string, Progress>();
  const last = known.get(text);
  let { subsong, sum } =
    last?.inputs === inputs && last.subsong <= state.fields.subsong ? last : { subsong: 1, sum: 0 };
  for (; subsong < state.fields.subsong; subsong++) sum = apply(sum, "+", await state.numberFor(subsong, expression));
  PROGRESS.set(state.base, known.set(text, { inputs, subsong, sum }));
  return apply(state.fields.subsong_sum, "+", sum);
}
