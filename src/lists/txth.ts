import { txth } from "../../txth/format.ts";
import type { Defaults } from "../pipeline/root.ts";

export const TXTH: Partial<Defaults> = { formats: [txth] };
