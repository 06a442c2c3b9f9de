import type { Codec } from "../core/codec.ts";

/** Codecs that need an outside program, and so exist only under Node. */
export const NODE_CODECS: readonly Codec[] = [];
