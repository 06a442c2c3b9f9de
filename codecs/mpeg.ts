import type { StreamCodec } from "../src/core/codec.ts";

/** MPEG audio, layers I to III, through mpg123 as WebAssembly. */
export const mpeg: StreamCodec = {
  name: "mpeg",
  description: "MPEG Layer I/II/III audio",
  open: async (stream, data, context) => (await import("./mpeg-source.ts")).mpegSource(stream, data, context),
};
