import { didYouMean } from "../../core/names.ts";
import { defineCommand, UsageError } from "../command.ts";
import { READ_FLAGS } from "../shared-flags.ts";

const ACTIONS: readonly string[] = ["explain"];

export default defineCommand({
  usage: "txth explain [options] FILE...",
  describe: "Shows what each line of a file's TXTH comes to, the bytes that it reads, and the stream that results.",
  flags: {
    json: { type: "boolean", describe: "Print JSON" },
    subsong: { type: "number", short: "s", describe: "Explain this subsong, from 1" },
    ...READ_FLAGS,
  },
  examples: [
    ["txth explain bgm.adp", "Trace the TXTH beside bgm.adp"],
    ["txth explain --txth draft.txth bgm.adp", "Trace another"],
  ],
  async run(options, [action = "", ...paths]) {
    if (action === "explain") return (await import("../txth-explain.ts")).explainFiles(options, paths);
    const hint = didYouMean(action, ACTIONS);
    throw new UsageError(`give ${ACTIONS.join(" or ")} before the files${hint ? ` (${hint})` : ""}`);
  },
});
