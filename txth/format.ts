import type { Format } from "../src/core/format.ts";
import { findMisnamedTxth, findTxth, isTxth } from "./lookup.ts";

/** TXTH: a text file that says how to read audio that has no known header. */
export const txth: Format = {
  name: "TXTH",
  description: "TXTH generic header",
  extensions: ["txth"],
  detect: ({ extension }) => extension === "txth",
  adopts: async (file) =>
    !isTxth(file) && Boolean(file.options.txth ?? (await findTxth(file)) ?? (await findMisnamedTxth(file))),
  parse: async (file, subsong) => (await import("./open.ts")).openTxth(file, subsong),
};
