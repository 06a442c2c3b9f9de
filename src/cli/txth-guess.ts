import { closeSync, openSync, rmSync } from "node:fs";
import { grouped, hex, RomwaveError } from "../core/error.ts";
import { statIfThere } from "../node/inputs.ts";
import { writeFile } from "../node/output-file.ts";
import { systemCode, systemError } from "../node/system-error.ts";
import type { Item } from "../pipeline/item.ts";
import { guessTxth, type TxthGuess } from "../txth-api.ts";
import { requireOperands, type Values } from "./command.ts";
import { forEachInput, note, print, printJson } from "./report.ts";
import { inputOpener, type READ_FLAGS } from "./shared-flags.ts";

type Options = Values<typeof READ_FLAGS> & { readonly json?: boolean; readonly write?: boolean };

/** `romwave txth guess`. Resolves to the exit status. */
export async function guessFiles(options: Options, paths: readonly string[]): Promise<number> {
  requireOperands(paths, "a file to examine");
  const open = await inputOpener(options, { onWarning: undefined });
  const items: Item[] = [];
  const opening = await forEachInput([...new Set(paths)], async (path) => {
    const item = await open(path);
    await item.bytes();
    const info = await item.info().catch(() => undefined);
    if (info?.type === "audio" && info.format !== "TXTH")
      note(`${item.path}: it opens as ${info.format}, with no TXTH`);
    await item.close();
    items.push(item);
  });
  const guesses = await guessTxth(items);
  const bestFor = (item: Item): TxthGuess | undefined => guesses.find(({ files }) => files.includes(item.path));
  const chosen = guesses.filter((guess) => items.some((item) => bestFor(item) === guess));
  if (options.json) printJson(guesses);
  else print(...report(guesses, chosen, items.length > 1));
  const saving = await forEachInput(items, async (item) => {
    const guess = bestFor(item);
    if (!guess) throw await notAudio(item);
    if (options.write) await save(item.path, guess.txth);
  });
  return Math.max(opening, saving);
}

async function notAudio(item: Item): Promise<RomwaveError> {
  const info = await item.info().catch(() => undefined);
  const hint = info?.description
    ? `its kind: ${info.description}${info.type === "container" ? "; romwave list shows what is inside" : ""}`
    : "it may be compressed, encrypted, or in a codec that cannot be guessed";
  return new RomwaveError("unrecognised", "does not look like audio", { path: item.path, hint });
}

/** All but the TXTH itself is in comments, so that the output can be saved as it is. */
function report(guesses: readonly TxthGuess[], chosen: readonly TxthGuess[], namesFiles: boolean): string[] {
  const others = guesses.filter((guess) => !chosen.includes(guess));
  return [
    ...chosen.flatMap((guess, index) => [
      ...(index > 0 ? [""] : []),
      ...guess.files.map((path) => `# ${path}`),
      `# ${summary(guess)}`,
      ...guess.notes.map((text) => `# Note: ${text}`),
      ...guess.txth.trimEnd().split("\n"),
    ]),
    ...(others.length > 0 ? ["", "# Less likely (--json has their TXTH):"] : []),
    ...others.map((guess) => `#   ${summary(guess)}${namesFiles ? `, for ${guess.files.join(", ")}` : ""}`),
  ];
}

function summary({
  codec,
  channels,
  interleave,
  startOffset,
  sampleRate,
  isRateDefault,
  confidence,
}: TxthGuess): string {
  const parts = [
    codec,
    ["mono", "stereo"][channels - 1] ?? `${channels} channels`,
    interleave > 0 && `${codec.startsWith("MS") ? "frames of" : "interleave"} ${hex(interleave)}`,
    `from ${hex(startOffset)}`,
    !isRateDefault && `${grouped(sampleRate)} Hz`,
  ];
  return `${parts.filter(Boolean).join(", ")} (confidence ${Math.round(confidence * 100)}%)`;
}

async function save(input: string, txth: string): Promise<void> {
  const path = `${input}.txth`;
  if (!statIfThere(input)?.isFile()) {
    const hint = "save the text yourself, and give it with --txth";
    throw new RomwaveError("option", "--write needs a file on disk to put the TXTH beside", { path: input, hint });
  }
  try {
    // Claiming the name first fails if anything has it, even a broken link.
    closeSync(openSync(path, "wx"));
  } catch (error) {
    if (systemCode(error) !== "EEXIST") throw systemError(error, "write", path);
    throw new RomwaveError("io", "already exists, and was left as it is", {
      path,
      hint: "move it away to save the guess",
    });
  }
  await writeFile(path, [new TextEncoder().encode(txth)]).catch((error: unknown) => {
    rmSync(path, { force: true });
    throw error;
  });
  note(`wrote ${path}`);
}
