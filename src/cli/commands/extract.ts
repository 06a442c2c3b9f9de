import { counted } from "../../core/error.ts";
import { extract } from "../../node/extract.ts";
import { defineCommand, required, requireOperands } from "../command.ts";
import { note } from "../report.ts";
import { inputOpener } from "../shared-flags.ts";

export default defineCommand({
  usage: "extract PATH -o DIR",
  describe:
    "Writes a container's own files, as they are stored, to a new or empty folder. Where the container can be written, a manifest beside them lets romwave pack put it together again.",
  flags: { output: { type: "string", short: "o", describe: "The folder to write" } },
  examples: [
    ["extract game.nds -o game", "A ROM's file system and code"],
    ["extract game.nds/data/sound.sdat -o sound", "An archive inside it"],
  ],
  async run(options, operands) {
    requireOperands(operands, "a ROM or archive to extract", 1);
    const output = required(options.output, "the folder to write, with -o");
    const { written, damaged } = await extract(await (await inputOpener({}))(operands[0]), output);
    for (const error of damaged) note(error.message);
    const lost = damaged.length > 0 ? `; ${damaged.length} more could not be read` : "";
    note(`${output}: ${counted(written, "file")} extracted${lost}`);
    return damaged.length > 0 ? 1 : 0;
  },
});
