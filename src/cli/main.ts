import { runExitTasks } from "../node/exit.ts";
import { type Command, UsageError } from "./command.ts";
import { COMMAND_SUMMARIES } from "./command-summaries.ts";
import { parseArguments } from "./parse-arguments.ts";
import { errorText, note, print } from "./report.ts";
import { watchStandardStreams } from "./standard-streams.ts";

const HELP_FLAG = { help: { type: "boolean", short: "h", describe: "Show this help" } } as const;

export async function loadCommand(name: string): Promise<Command> {
  return (await import(`./commands/${name}.ts`)).default;
}

async function run(args: readonly string[]): Promise<number> {
  const name = Object.hasOwn(COMMAND_SUMMARIES, args[0]) ? args[0] : undefined;
  try {
    const command = await loadCommand(name ?? "convert");
    const flags = { ...command.flags, ...HELP_FLAG };
    const { values, operands } = parseArguments(args.slice(name ? 1 : 0), flags);
    if (!values.help && args.length > 0) return await command.run(values, operands);
    const { helpText } = await import("./help.ts");
    const lines = (await helpText({ ...command, flags }, name ? [] : Object.entries(COMMAND_SUMMARIES))).split("\n");
    if (values.help) print(...lines);
    else lines.forEach(note);
    return values.help ? 0 : 2;
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    const program = name ? `romwave ${name}` : "romwave";
    note(`${program}: ${error.message}`);
    note(`Try "${program} --help".`);
    return 2;
  }
}

export async function main(args: readonly string[]): Promise<void> {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.once(signal, () => {
      runExitTasks();
      // With this listener gone the signal ends the process, and the shell sees why.
      process.kill(process.pid, signal);
    });
  }
  watchStandardStreams();
  process.exitCode = await run(args).catch((error: unknown) => {
    note(errorText(error));
    return 1;
  });
}
