import { runExitTasks } from "../node/exit.ts";
import { systemCode } from "../node/system-error.ts";
import { type Command, UsageError } from "./command.ts";
import { parseArguments } from "./parse-arguments.ts";
import { errorText, note, print } from "./report.ts";

const COMMANDS: Readonly<Record<string, string>> = {
  export: "Write every track under files, folders and ROMs",
  play: "Play through the speakers",
  info: "Describe files",
  list: "Show what is inside a folder or container",
  extract: "Unpack a container's own files",
  pack: "Pack an extracted folder again",
  encode: "Encode audio into a game format",
  replace: "Copy a ROM or archive with one entry replaced",
  txth: "Explain a TXTH, or guess one for an unknown file",
  asset: "Convert pictures, text and maps, in either direction",
  web: "Serve the player page on this machine",
};

const HELP_FLAG = { help: { type: "boolean", short: "h", describe: "Show this help" } } as const;

async function run(args: readonly string[]): Promise<number> {
  const name = Object.hasOwn(COMMANDS, args[0]) ? args[0] : undefined;
  try {
    const { default: command } = (await import(`./commands/${name ?? "convert"}.ts`)) as { default: Command };
    const flags = { ...command.flags, ...HELP_FLAG };
    const { values, operands } = parseArguments(args.slice(name ? 1 : 0), flags);
    if (!values.help && args.length > 0) return await command.run(values, operands);
    const { helpText } = await import("./help.ts");
    const lines = (await helpText({ ...command, flags }, name ? [] : Object.entries(COMMANDS))).split("\n");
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

for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
  process.once(signal, () => {
    runExitTasks();
    // With this listener gone the signal ends the process, and the shell sees why.
    process.kill(process.pid, signal);
  });
}

/** A reader that has had enough, such as `head`, is no failure. */
function onOutputError(error: unknown): void {
  if (systemCode(error) === "EPIPE") process.exit(0);
  note(`romwave: cannot write to standard output: ${systemCode(error) ?? error}`);
  process.exit(1);
}
process.stdout.on("error", onOutputError);

run(process.argv.slice(2)).then(
  (status) => {
    process.exitCode = status;
  },
  (error: unknown) => {
    note(errorText(error));
    process.exitCode = 1;
  },
);
