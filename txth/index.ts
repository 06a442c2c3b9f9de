import type { Format } from "../src/core/format.ts";
import { txth } from "./format.ts";
import { txtp } from "./txtp/format.ts";

export const TEXT_FORMATS: readonly Format[] = [txtp, txth];
