import { RomwaveError } from "../src/core/error.ts";
import type { InputFile, NamedSource } from "../src/core/input-file.ts";
import type { Sound } from "../src/core/sound.ts";
import { readScript, type Script } from "./commands.ts";
import { Evaluation } from "./evaluation.ts";
import { findMisnamedTxth, findTxth, isTxth, txthNamesFor } from "./lookup.ts";
import { run } from "./run.ts";
import { soundOf } from "./sound.ts";
import { notepadHint, quoted } from "./text-file.ts";
import { ownerOf, sameBody } from "./twins.ts";

/** The TXTH that a file is, was given, or has beside it. */
export async function txthFor(file: InputFile): Promise<NamedSource | InputFile> {
  const found = isTxth(file) ? file : (file.options.txth ?? (await findTxth(file)));
  if (found) return found;
  const misnamed = await findMisnamedTxth(file);
  const hint = misnamed ? notepadHint(misnamed.name) : `looked for ${txthNamesFor(file.name).map(quoted).join(", ")}`;
  throw new RomwaveError("missing", "it has no TXTH", { path: file.path, hint });
}

export async function evaluate(state: Evaluation, script: Script): Promise<Sound> {
  try {
    await run(state, script);
    return await soundOf(state);
  } finally {
    state.release();
  }
}

interface Prepared {
  readonly script: Script;
  readonly owner: string | undefined;
}

/** Kept for the file's other subsongs, of which there may be thousands. */
const PREPARED: WeakMap<InputFile, Prepared> = /* @__PURE__ */ new WeakMap();

async function prepare(file: InputFile): Promise<Prepared> {
  const script = await readScript(await txthFor(file));
  const prepared = { script, owner: await ownerOf(file, script) };
  PREPARED.set(file, prepared);
  return prepared;
}

export async function openTxth(file: InputFile, subsong: number): Promise<Sound> {
  const { script, owner } = PREPARED.get(file) ?? (await prepare(file));
  const state = new Evaluation(file, subsong);
  try {
    const sound = await evaluate(state, script);
    return { ...sound, sameAs: owner ?? (await sameBody(state)) };
  } catch (error) {
    if (!(error instanceof RomwaveError)) throw error;
    if (owner) {
      throw new RomwaveError("unrecognised", "it has no audio of its own", {
        path: file.path,
        hint: `open "${owner}"`,
      });
    }
    // A name that starts with a dot is that of a TXTH for other files, even if none of them is in this folder.
    if (isTxth(file) && file.name.startsWith(".")) throw new RomwaveError("unrecognised", error.detail, error);
    if (subsong === 0 && (await hasLaterSubsong(state, script))) return emptySlot(state, error);
    throw error;
  }
}

/** Enough to get past the dummy entries that a bank starts with. */
const SUBSONGS_TO_TRY = 16;

/** Whether the first subsong's fault is its own, and not one of the TXTH. */
async function hasLaterSubsong({ base, subsongs }: Evaluation, script: Script): Promise<boolean> {
  const quiet = { ...base, warn() {} };
  for (let subsong = 1; subsong < Math.min(subsongs, SUBSONGS_TO_TRY); subsong++) {
    try {
      await evaluate(new Evaluation(quiet, subsong), script);
      return true;
    } catch (error) {
      if (!(error instanceof RomwaveError)) throw error;
    }
  }
  return false;
}

/** The count of subsongs comes with the first, so a first that is bad opens all the same, and fails when played. */
function emptySlot({ base, subsongs }: Evaluation, error: RomwaveError): Sound {
  base.warn(`subsong 1 cannot be played: ${error.detail}`, { path: error.path ?? base.path, line: error.line });
  const refuse = (): never => {
    throw error;
  };
  return {
    descriptor: {
      format: "TXTH",
      sampleRate: 1,
      channels: 1,
      samples: 1,
      codec: "none",
      layout: { kind: "generated" },
    },
    subsongs,
    adapt: refuse,
    generate: refuse,
  };
}
