import { adxCodec } from "../../codecs/adx.ts";
import { hcaCodec } from "../../codecs/hca/index.ts";
import { adx } from "../../meta/adx.ts";
import { acb, awb } from "../../meta/awb.ts";
import { hca, maskedHca } from "../../meta/hca.ts";
import type { Defaults } from "../pipeline/root.ts";

export const CRI: Partial<Defaults> = {
  formats: [adx, hca, maskedHca],
  codecs: [adxCodec, hcaCodec],
  containers: [awb, acb],
};
