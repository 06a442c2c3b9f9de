import { didYouMean } from "../../core/names.ts";
import { defineCommand, UsageError } from "../command.ts";
import { READ_FLAGS } from "../shared-flags.ts";

const ACTIONS: readonly string[] = ["explain", "guess"];

export default defineCommand({
  usage: "txth explain|guess [options] FILE...",
  describe: "Explains what each line of a file's TXTH comes to, or guesses a TXTH for audio of an unknown format.",
  flags: {
    json: { type: "boolean", describe: "Print JSON" },
    subsong: { type: "number", short: "s", describe: "Explain this subsong, from 1" },
    write: { type: "boolean", describe: "Save the best guess as FILE.txth, unless that exists" },
    ...READ_FLAGS,
  },
  examples: [
    ["txth explain bgm.adp", "Trace the TXTH beside bgm.adp"],
    ["txth explain --txth draft.txth bgm.adp", "Trace another"],
    ["txth guess --write bgm.adp", "Work out a TXTH, and save it as bgm.adp.txth"],
    ["txth guess *.adp", "Compare several files of one game"],
  ],
  async run(options, [action = "", ...paths]) {
    if (action === "explain" && options.write) throw new UsageError("--write is for txth guess");
    if (action === "guess" && options.subsong) throw new UsageError("--subsong is for txth explain");
    if (action === "guess") return (await import("../txth-guess.ts")).guessFiles(options, paths);
    if (action === "explain") return (await import("../txth-explain.ts")).explainFiles(options, paths);
    const hint = didYouMean(action, ACTIONS);
    throw new UsageError(`give ${ACTIONS.join(" or ")} before the files${hint ? ` (${hint})` : ""}`);
  },
});
