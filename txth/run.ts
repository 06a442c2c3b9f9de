import { RomwaveError } from "../src/core/error.ts";
import { checkLimit } from "../src/core/limits.ts";
import { didYouMean } from "../src/core/names.ts";
import { type Command, readScript, type Script } from "./commands.ts";
import type { Evaluation } from "./evaluation.ts";
import { canonical, entryOf, spellings } from "./fields.ts";
import { type Key, makeKeys } from "./keys.ts";
import { atLine, openNamed, pathKey, quoted } from "./text-file.ts";

const KEYS: Readonly<Record<string, Key>> = /* @__PURE__ */ (() => ({ ...makeKeys(), multi_txth: includeFirst }))();

/** Keys that set the same field as another, and count as having given that one. */
const FIELD_OF: Readonly<Record<string, string>> = {
  num_samples_bytes: "num_samples",
  loop_start_bytes: "loop_start_sample",
  loop_end_bytes: "loop_end_sample",
  name_offset_absolute: "name_offset",
};

/** Runs the lines of a TXTH in order. The outermost stays in `state.running`, to be named in later errors. */
export async function run(state: Evaluation, script: Script): Promise<void> {
  const { fields } = state;
  state.running.push(script);
  state.strays.push(...script.strays);
  for (const { text, ...place } of script.strays) {
    state.base.warn(`${quoted(text)} is not "key = value", and was ignored`, place);
  }
  try {
    if (state.audio) fields.data_size = state.audio.size;
    for (const command of script.commands) await runCommand(state, command);
    const room = state.needBody().audio.size - fields.start_offset;
    if (fields.data_size === 0 || fields.data_size > room) fields.data_size = Math.max(0, room);
  } finally {
    if (state.running.length > 1) state.running.pop();
  }
}

async function runCommand(state: Evaluation, command: Command): Promise<void> {
  const name = canonical(command.key);
  const field = entryOf(FIELD_OF, name) ?? name;
  const place = { path: command.path, line: command.line };
  const carryOut = async (): Promise<number | string> => {
    const key = entryOf(KEYS, name);
    if (key) return key(state, command.value);
    const hint = didYouMean(command.key, spellings(Object.keys(KEYS)));
    throw new RomwaveError("malformed", `unknown key ${quoted(command.key)}`, { hint });
  };
  state.place = place;
  try {
    await (state.trace ? state.trace.record(command, field, state.fields, carryOut) : carryOut());
  } catch (error) {
    throw atLine(error, place);
  }
  state.given.set(field, place);
}

/**
 * `multi_txth`: runs each file until one gets to its end. As in vgmstream, what a file set before it failed stays
 * set, and the lines after this one run even if all fail.
 */
async function includeFirst(state: Evaluation, text: string): Promise<string> {
  const rejections: RomwaveError[] = [];
  for (const name of text.split(",").filter((part) => part.trim())) {
    const file = await openNamed(state.base, name.trim());
    if (state.running.some(({ path }) => pathKey(path) === pathKey(file.path))) {
      throw new RomwaveError("limit", `multi_txth goes in a circle: ${quoted(file.name)} includes itself`);
    }
    checkLimit("includes", ++state.includes, "files included by multi_txth");
    try {
      await run(state, await readScript(file));
      return file.path;
    } catch (error) {
      if (!(error instanceof RomwaveError) || error.code === "limit" || error.code === "io") throw error;
      if (error.code !== "unrecognised") {
        state.base.warn(`${error.detail}, so multi_txth passed over this file`, { path: file.path, line: error.line });
      }
      rejections.push(error);
    }
  }
  state.rejections.push(...rejections);
  return "none fits";
}
