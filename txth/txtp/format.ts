import type { Format } from "../../src/core/format.ts";

/** TXTP: a text file that joins other files into one track, and says how to play it. */
export const txtp: Format = {
  name: "TXTP",
  description: "TXTP playlist",
  extensions: ["txtp"],
  detect: ({ extension }) => extension === "txtp",
  // A TXTP may be empty, with all that it says in its name. One that Notepad has named is taken in order to say so.
  adopts: async ({ name }) => /\.txtp(\.txt)?$/i.test(name),
  parse: async (file) => (await import("./open.ts")).openTxtp(file),
  isCostly: true,
};
