import { CODECS } from "../codecs/index.ts";
import { SOUND_ARCHIVES, STREAM_FORMATS } from "../meta/index.ts";
import { TEXT_FORMATS } from "../txth/index.ts";
import { addTitle } from "../txth/tags.ts";
import type { Defaults } from "./pipeline/root.ts";
import { ROM_CONTAINERS } from "./rom/index.ts";
import { sseq } from "./sequence/sseq.ts";

/** The built-in formats, codecs and containers. */
export const DEFAULTS: Defaults = {
  formats: [sseq, ...TEXT_FORMATS, ...STREAM_FORMATS],
  codecs: CODECS,
  containers: [...SOUND_ARCHIVES, ...ROM_CONTAINERS],
  annotate: addTitle,
};
