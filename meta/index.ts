import type { Container } from "../src/core/container.ts";
import type { Format } from "../src/core/format.ts";
import { brstm } from "./brstm.ts";
import { bcstm, bfstm } from "./bxstm.ts";
import { dsp } from "./dsp.ts";
import { genh } from "./genh.ts";
import { idsp } from "./idsp.ts";
import { sdat } from "./sdat.ts";
import { ssar } from "./ssar.ts";
import { strm } from "./strm.ts";
import { swar } from "./swar.ts";
import { swav } from "./swav.ts";
import { wav } from "./wav.ts";

/** Formats with no magic come last. */
export const STREAM_FORMATS: readonly Format[] = [brstm, bcstm, bfstm, idsp, genh, strm, swav, wav, dsp];

export const SOUND_ARCHIVES: readonly Container[] = [sdat, swar, ssar];
