import { afc } from "../../codecs/afc.ts";
import { atrac9 } from "../../codecs/atrac9/index.ts";
import { ast } from "../../meta/ast.ts";
import { at9 } from "../../meta/at9.ts";
import { brwav } from "../../meta/brwav.ts";
import { bwav } from "../../meta/bwav.ts";
import { bcwav, bfwav } from "../../meta/bxwav.ts";
import { hps } from "../../meta/hps.ts";
import { vag } from "../../meta/vag.ts";
import { WARE_ARCHIVES } from "../../meta/ware-archives.ts";
import type { Defaults } from "../pipeline/root.ts";

export const MORE: Partial<Defaults> = {
  formats: [bcwav, bfwav, brwav, bwav, hps, ast, vag, at9],
  codecs: [afc, atrac9],
  containers: WARE_ARCHIVES,
};
