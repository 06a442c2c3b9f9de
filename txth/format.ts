import type { Format } from "../src/core/format.ts";
import { hasTxth } from "./lookup.ts";

/** TXTH: a text file that says how to read audio that has no known header. */
export const txth: Format = {
  name: "TXTH",
  description: "TXTH generic header",
  extensions: ["txth"],
  detect: ({ extension }) => extension === "txth",
  adopts: hasTxth,
  parse: async (file, subsong) => (await import("./open.ts")).openTxth(file, subsong),
};
