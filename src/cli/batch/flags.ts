import type { Flags } from "../command.ts";

/** For every command that converts a whole tree. */
export const BATCH_FLAGS = {
  filter: {
    type: "string",
    repeats: true,
    describe: "Only tracks whose path matches this glob; with a leading !, all but those",
  },
  "skip-existing": { type: "boolean", describe: "Leave the outputs that are already there, to resume a run" },
  jobs: { type: "number", short: "j", describe: "Threads to use (default: one a core, up to 8)" },
  json: { type: "boolean", describe: "Print one JSON object a line: each file's outcome, then a summary" },
} as const satisfies Flags;
