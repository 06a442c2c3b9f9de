import type { Flags } from "./command.ts";

/** For every command that takes a DS picture's PNG. */
export const PALETTE_FLAGS = {
  palette: { type: "string", describe: "A picture's NCLR (default: the one of the same name beside it)" },
  "palette-row": { type: "number", describe: "Which 16 or 256 colours of a longer palette to use (the first is 0)" },
} as const satisfies Flags;
