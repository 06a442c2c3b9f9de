import { RomwaveError } from "../core/error.ts";
import type { Bank, Tone } from "./sbnk.ts";
import { generatedWave, type Wave, type WaveArchive } from "./waves.ts";

/** A tone with the wave that it plays. */
export interface Patch {
  readonly tone: Tone;
  readonly wave: Wave;
}

/** The patch for a key of a program, or `undefined` if the note is to be skipped. */
export type Instruments = (program: number, key: number) => Patch | undefined;

/** Joins a bank to its waves. Whatever is missing or damaged is told to `warn`; `hint` says how to supply waves. */
export function instrumentsOf(
  bank: Bank,
  archives: readonly (WaveArchive | undefined)[],
  warn: (message: string) => void,
  hint: string = "",
): Instruments {
  const skip = (reason: string, advice: string = ""): undefined => {
    warn(`${reason}, so its notes were skipped${advice}`);
  };
  const unlessDamaged = <T>(what: string, read: () => T): T | undefined => {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof RomwaveError)) throw error;
      return skip(`${what} is damaged (${error.detail})`);
    }
  };
  const waveOf = (tone: Tone, program: number): Wave | undefined => {
    if (tone.type === "square") return generatedWave(tone.duty & 7);
    if (tone.type === "noise") return generatedWave("noise");
    if (tone.type === "memory") return skip(`instrument ${program} plays a wave from the game's own memory`);
    if (tone.type !== "wave") return undefined;
    const archive = archives[tone.archive];
    if (!archive) return skip(`the wave archive in slot ${tone.archive} is missing`, hint);
    const what = `wave ${tone.wave} in slot ${tone.archive}`;
    return unlessDamaged(what, () => archive.wave(tone.wave) ?? skip(`${what} is missing`));
  };
  const find = (program: number, key: number): Patch | undefined => {
    const what = `instrument ${program}`;
    const tone = unlessDamaged(what, () => {
      if (!bank.instrument(program)) return skip(`${what} is missing from the bank`);
      return bank.tone(program, key) ?? skip(`key ${key} is missing from ${what}`);
    });
    const wave = tone && waveOf(tone, program);
    return wave && { tone, wave };
  };
  const patches = new Map<number, Patch | undefined>();
  return (program, key) => {
    // All keys of a program past the end of the bank are alike, which keeps the map small.
    const id = program < bank.count ? program * 128 + key : -1 - program;
    if (!patches.has(id)) patches.set(id, find(program, key));
    return patches.get(id);
  };
}
