import { chunksOf } from "../../core/byte-source.ts";
import { writeFile } from "../../node/output-file.ts";
import { levelsAround, replaceEntry } from "../../pipeline/replace.ts";
import { defineCommand, required, requireOperands } from "../command.ts";
import { REPLACEMENT_FLAGS, replacementFor } from "../replacement.ts";
import { inputOpener } from "../shared-flags.ts";

export default defineCommand({
  usage: "replace [options] INNER_PATH NEW -o FILE",
  describe:
    "Writes a copy of a ROM or archive with one entry replaced by the file NEW. The containers around the entry are rewritten, and compressed again where they were.",
  flags: { output: { type: "string", short: "o", describe: "The copy to write" }, ...REPLACEMENT_FLAGS },
  examples: [["replace game.nds/data/sound.sdat/stream/BGM song.wav -o new.nds", "Put in another song"]],
  async run(options, operands) {
    requireOperands(operands, "the path of an entry, and the file to put in its place", 2);
    const replacement = required(operands[1], "the file to put in the entry's place");
    const output = required(options.output, "the copy to write, with -o");
    const entry = await (await inputOpener({}))(operands[0]);
    // Encoding takes a while, so a container that cannot be written is refused first.
    await levelsAround(entry);
    await writeFile(output, chunksOf(await replaceEntry(entry, await replacementFor(entry, replacement, options))));
    return 0;
  },
});
