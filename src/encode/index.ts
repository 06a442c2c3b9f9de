export { encode } from "./encode.ts";
export type { EncodeInput, PcmAudio } from "./input.ts";
export { optionsLike } from "./match.ts";
export type { EncodeOptions } from "./options.ts";
export type { EncodeFormat } from "./registry.ts";
