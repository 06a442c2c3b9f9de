import type { Defaults } from "../pipeline/root.ts";

export const CRI: Partial<Defaults> = {};
