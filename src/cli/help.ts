import yargs from "yargs";
import type { Command } from "./command.ts";

/** The help of one command. `others` are the commands to list under it, with what each does. */
export async function helpText(
  { usage, describe, flags, examples = [] }: Command,
  others: readonly (readonly [string, string])[],
): Promise<string> {
  const forms = usage.split("\n").map((form) => `romwave ${form}`);
  const cli = yargs([])
    .scriptName("romwave")
    .usage(`${forms.join("\n")}\n\n${describe}`)
    .version(false)
    .help(false)
    .detectLocale(false);
  cli.wrap(Math.min(110, process.stdout.columns ?? 110));
  for (const [name, summary] of others) cli.command(name, summary);
  for (const [name, { describe: text, short, choices }] of Object.entries(flags)) {
    cli.option(name, { describe: choices ? `${text}: ${choices.join(", ")}` : text, alias: short });
  }
  for (const [args, text] of examples) cli.example(`romwave ${args}`, text);
  // yargs takes only a letter for a short option.
  return (await cli.getHelp()).replace(/^ {6}(--\S+), -(-\d)/gm, "  $2, $1     ");
}
