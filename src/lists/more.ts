import { brwav } from "../../meta/brwav.ts";
import { bwav } from "../../meta/bwav.ts";
import { bcwav, bfwav } from "../../meta/bxwav.ts";
import { hps } from "../../meta/hps.ts";
import type { Defaults } from "../pipeline/root.ts";

export const MORE: Partial<Defaults> = {
  formats: [bcwav, bfwav, brwav, bwav, hps],
};
