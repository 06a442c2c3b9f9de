import parser from "yargs-parser";
import { didYouMean } from "../core/names.ts";
import { type Flag, type Flags, UsageError, type Values } from "./command.ts";

/**
 * Rewrites every option as `--name=value`, by getopt's rules. Scripts written for vgmstream-cli rely on them:
 * `-2 1`, `-k -2`, `-l2` and `-iLo out.wav` would all mean something else to yargs.
 */
function spellOut(args: readonly string[], flags: Flags): { options: string[]; operands: string[] } {
  const options: string[] = [];
  const operands: string[] = [];
  let next = 0;
  const add = (name: string, attached: string | undefined, shown: string): void => {
    const isSwitch = flags[name].type === "boolean";
    if (isSwitch && attached !== undefined) throw new UsageError(`${shown} takes no value`);
    if (!isSwitch && attached === undefined && next >= args.length) throw new UsageError(`${shown} needs a value`);
    if (isSwitch) options.push(`--${name}`);
    else options.push(`--${name}=${checked(attached ?? args[next++], flags[name], shown)}`);
  };
  while (next < args.length) {
    const argument = args[next++];
    if (argument === "--") return { options, operands: [...operands, ...args.slice(next)] };
    const long = /^--([^=]*)(?:=(.*))?$/s.exec(argument);
    if (long) {
      if (!Object.hasOwn(flags, long[1])) throw unknown(`--${long[1]}`, flags);
      add(long[1], long[2], `--${long[1]}`);
    } else if (argument.length > 1 && argument[0] === "-") {
      for (let at = 1; at < argument.length; at++) {
        const name = Object.keys(flags).find((key) => flags[key].short === argument[at]);
        if (name === undefined) throw unknown(`-${argument[at]}`, flags);
        const takesRest = flags[name].type !== "boolean";
        add(name, (takesRest && argument.slice(at + 1)) || undefined, `-${argument[at]}`);
        if (takesRest) break;
      }
    } else {
      operands.push(argument);
    }
  }
  return { options, operands };
}

/** Returns the value encoded, as yargs would strip quotes from it and read a leading dash as another option. */
function checked(value: string, { type, choices }: Flag, shown: string): string {
  if (choices && !choices.includes(value)) throw new UsageError(`${shown} takes ${choices.join(", ")}, not "${value}"`);
  if (type === "number" && (value.trim() === "" || Number.isNaN(Number(value))))
    throw new UsageError(`${shown} takes a number, not "${value}"`);
  return `_${value}_`;
}

function unknown(option: string, flags: Flags): UsageError {
  const hint =
    option.length > 2 &&
    didYouMean(
      option,
      Object.keys(flags).map((name) => `--${name}`),
    );
  return new UsageError(`unknown option ${option}${hint ? ` (${hint})` : ""}`);
}

/** Parses with yargs's own parser; the rest of yargs is slow to load, and is only needed for help. */
export function parseArguments<T extends Flags>(
  args: readonly string[],
  flags: T,
): { values: Values<T>; operands: string[] } {
  const { options, operands } = spellOut(args, flags);
  const names = Object.keys(flags);
  const valued = names.filter((name) => flags[name].type !== "boolean");
  const decoder = (flag: Flag) => (given: string | string[]) => {
    const all = [given].flat().map((text) => (flag.type === "number" ? Number(text.slice(1, -1)) : text.slice(1, -1)));
    return flag.repeats ? all : all.at(-1);
  };
  const { _, ...values } = parser(options, {
    boolean: names.filter((name) => flags[name].type === "boolean"),
    string: valued,
    coerce: Object.fromEntries(valued.map((name) => [name, decoder(flags[name])])),
    configuration: { "camel-case-expansion": false, "boolean-negation": false, "dot-notation": false },
  });
  return { values: values as Values<T>, operands };
}
