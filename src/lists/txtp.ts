import { addTitle } from "../../txth/tags.ts";
import { txtp } from "../../txth/txtp/format.ts";
import type { Defaults } from "../pipeline/root.ts";

export const TXTP: Partial<Defaults> = { formats: [txtp], annotate: addTitle };
