import { type ByteOrder, ByteReader, readRange } from "../src/core/byte-reader.ts";
import type { ChannelSetup } from "../src/core/descriptor.ts";
import { grouped, hex } from "../src/core/error.ts";
import type { InputFile } from "../src/core/input-file.ts";
import type { Evaluation } from "./evaluation.ts";
import { apply } from "./expression.ts";
import { isTxth } from "./lookup.ts";

const COEFS = 16;

/** What the ADPCM codecs need to know about each channel before its first frame. */
export async function readChannelSetup(state: Evaluation, codec: string): Promise<ChannelSetup[] | undefined> {
  const hasHistory = state.given.has("hist_offset");
  const isIma = codec === "IMA" || codec === "DVI_IMA";
  if (codec !== "NGC_DSP" && !(isIma && hasHistory)) return undefined;
  if (!isIma && !state.given.has("coef_offset") && !state.settings.coefTable) {
    state.warn("NGC_DSP needs coef_offset or coef_table, so the coefficients were read from offset 0", "codec");
  }
  // vgmstream reads IMA's history from the opened file, whatever header_file says.
  const historyFile = isIma && !isTxth(state.base) ? state.base : state.needHeader();
  const setups: ChannelSetup[] = [];
  for (let channel = 0; channel < state.fields.channels; channel++) {
    const past = hasHistory
      ? await readRecord(state, historyFile, "hist", channel, isIma ? 3 : 4, state.settings.historyOrder)
      : undefined;
    if (isIma) setups.push({ history: past?.i16s(0, 1), stepIndex: past?.u8(2) });
    else setups.push({ coefs: await readCoefs(state, channel), history: past?.i16s(0, 2) });
  }
  return setups;
}

async function readCoefs(state: Evaluation, channel: number): Promise<number[]> {
  const { coefTable, coefOrder, areCoefsSplit } = state.settings;
  const start = channel * state.fields.coef_spacing;
  // A table that is too short goes on with zeros.
  const record = coefTable
    ? new ByteReader(
        Uint8Array.from({ length: COEFS * 2 }, (_, n) => coefTable[start + n] ?? 0),
        coefOrder,
      )
    : await readRecord(state, state.needHeader(), "coef", channel, COEFS * 2, coefOrder);
  if (coefTable && start + COEFS * 2 > coefTable.length) {
    state.warn(`coef_table ends before the 32 bytes of channel ${channel + 1} do`, "coef_table");
  }
  const coefs = record.i16s(0, COEFS);
  // A split table has the first weight of every predictor, then the second of each.
  return areCoefsSplit ? coefs.map((_, n) => coefs[(n >> 1) + (n & 1) * (COEFS / 2)]) : coefs;
}

function readRecord(
  state: Evaluation,
  file: InputFile,
  table: "coef" | "hist",
  channel: number,
  length: number,
  order: ByteOrder,
): Promise<ByteReader> {
  const offset = apply(state.fields[`${table}_offset`], "+", apply(channel, "*", state.fields[`${table}_spacing`]));
  state.usesBase ||= file === state.base;
  if (offset + length <= file.size) return readRange(file.source, offset, length, order);
  const what = `the ${table === "coef" ? "coefficients" : "history"} of channel ${channel + 1}, at ${hex(offset)}`;
  throw state.fault(`${table}_offset`, `${file.name} ends at ${grouped(file.size)} bytes, before ${what}`);
}
