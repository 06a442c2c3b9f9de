import { afc } from "../../codecs/afc.ts";
import { ast } from "../../meta/ast.ts";
import { brwav } from "../../meta/brwav.ts";
import { bwav } from "../../meta/bwav.ts";
import { bcwav, bfwav } from "../../meta/bxwav.ts";
import { hps } from "../../meta/hps.ts";
import type { Defaults } from "../pipeline/root.ts";

export const MORE: Partial<Defaults> = {
  formats: [bcwav, bfwav, brwav, bwav, hps, ast],
  codecs: [afc],
};
