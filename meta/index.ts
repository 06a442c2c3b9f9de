import type { Container } from "../src/core/container.ts";
import type { Format } from "../src/core/format.ts";
import { adx } from "./adx.ts";
import { ast } from "./ast.ts";
import { at9 } from "./at9.ts";
import { acb, awb } from "./awb.ts";
import { brstm } from "./brstm.ts";
import { brwav } from "./brwav.ts";
import { bwav } from "./bwav.ts";
import { bcstm, bfstm } from "./bxstm.ts";
import { bcwav, bfwav } from "./bxwav.ts";
import { dsp } from "./dsp.ts";
import { genh } from "./genh.ts";
import { hca, maskedHca } from "./hca.ts";
import { hps } from "./hps.ts";
import { idsp } from "./idsp.ts";
import { sdat } from "./sdat.ts";
import { ssar } from "./ssar.ts";
import { strm } from "./strm.ts";
import { swar } from "./swar.ts";
import { swav } from "./swav.ts";
import { vag } from "./vag.ts";
import { WARE_ARCHIVES } from "./ware-archives.ts";
import { wav } from "./wav.ts";

/** The first that detects a file takes it, so ATRAC9 stands before other RIFF, and formats with no magic last. */
// biome-ignore format: a family a line
export const STREAM_FORMATS: readonly Format[] = [
  brstm, bcstm, bfstm, brwav, bcwav, bfwav, bwav, idsp, hps, ast,
  strm, swav,
  hca, maskedHca, adx,
  vag, at9,
  wav, genh,
  dsp,
];

export const SOUND_ARCHIVES: readonly Container[] = [sdat, swar, ssar, ...WARE_ARCHIVES, awb, acb];
