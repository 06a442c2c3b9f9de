import { RomwaveError } from "../src/core/error.ts";

export function missingKey(format: "ADX" | "HCA", type: number): RomwaveError {
  const hint = `give the game's key with --key, or in a file named .${format.toLowerCase()}key in the same folder`;
  return new RomwaveError("missing", `this ${format} is encrypted (type ${type}) and needs a key`, { hint });
}

export function wrongKey(format: "ADX" | "HCA"): RomwaveError {
  const hint = "each game has its own; a file that was taken out of an AWB may need that bank's subkey, as KEY:SUBKEY";
  return new RomwaveError("option", `the key does not decrypt this ${format}`, { hint });
}
