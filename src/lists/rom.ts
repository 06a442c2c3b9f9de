import type { Defaults } from "../pipeline/root.ts";

export const ROM: Partial<Defaults> = {};
