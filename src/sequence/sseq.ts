import { RomwaveError } from "../core/error.ts";
import type { Format } from "../core/format.ts";

/** SSEQ: a DS sequence, or one effect of an SSAR. */
export const sseq: Format = {
  name: "SSEQ",
  description: "DS sequence",
  extensions: ["sseq"],
  detect: ({ head, link }) => head.has(0, "SSEQ") || link?.startOffset !== undefined,
  isCostly: true,
  parse: () => Promise.reject(new RomwaveError("unsupported", "sequences cannot be played")),
};
