import { pack } from "../../node/pack.ts";
import { defineCommand, required, requireOperands } from "../command.ts";
import { note, noteWarning } from "../report.ts";

export default defineCommand({
  usage: "pack DIR -o FILE",
  describe:
    "Puts a folder that romwave extract wrote together again, with the files that were edited, added or removed. If there are none, the result is the original, byte for byte.",
  flags: { output: { type: "string", short: "o", describe: "The ROM or archive to write" } },
  examples: [["pack game -o new.nds", "After romwave extract game.nds -o game"]],
  async run(options, operands) {
    requireOperands(operands, "a folder to pack", 1);
    const output = required(options.output, "the file to write, with -o");
    const { changed, added, removed } = await pack(operands[0], output, noteWarning);
    note(`${output}: ${changed} changed, ${added} added, ${removed} removed`);
    return 0;
  },
});
