import { CODECS } from "../codecs/index.ts";
import { SOUND_ARCHIVES, STREAM_FORMATS } from "../meta/index.ts";
import { CRI } from "./lists/cri.ts";
import { MORE } from "./lists/more.ts";
import { ROM } from "./lists/rom.ts";
import { TXTH } from "./lists/txth.ts";
import { TXTP } from "./lists/txtp.ts";
import type { Defaults } from "./pipeline/root.ts";
import { sseq } from "./sequence/sseq.ts";

const LISTS: readonly Partial<Defaults>[] = [MORE, CRI, TXTP, TXTH, ROM];

/** The built-in formats, codecs and containers. */
export const DEFAULTS: Defaults = {
  formats: [sseq, ...LISTS.flatMap(({ formats = [] }) => formats), ...STREAM_FORMATS],
  codecs: [...CODECS, ...LISTS.flatMap(({ codecs = [] }) => codecs)],
  containers: [...SOUND_ARCHIVES, ...LISTS.flatMap(({ containers = [] }) => containers)],
  annotate: TXTP.annotate,
};
