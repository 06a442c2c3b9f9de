import type { Format } from "../core/format.ts";

/** SSEQ: a DS sequence, or one effect of an SSAR. */
export const sseq: Format = {
  name: "SSEQ",
  description: "DS sequence",
  extensions: ["sseq"],
  detect: ({ head, link }) => head.has(0, "SSEQ") || link?.startOffset !== undefined,
  isCostly: true,
  parse: async (file) => (await import("./sequence-sound.ts")).sequenceSound(file),
};
