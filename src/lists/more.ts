import type { Defaults } from "../pipeline/root.ts";

export const MORE: Partial<Defaults> = {};
